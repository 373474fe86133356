#pragma once

#include <filesystem>
#include <string>
#include <vector>

// Text as people save and type it.
namespace rpswave {

/// Turns a file's bytes into UTF-8 with "\n" line ends: from UTF-8, UTF-16 or UTF-32, with or
/// without a byte-order mark, or else from Latin-1. `name` is for the message if it is not text.
std::string decode_text(std::string_view bytes, const std::string& name);

std::string read_text_file(const std::filesystem::path& path);

std::vector<std::string> split_lines(const std::string& text);

/// Without the spaces at either end, the invisible and non-breaking ones too.
std::string trimmed(std::string_view text);

/// The length of the quoted string that `text` starts with, quotes included; 0 if there is none.
std::size_t quoted_length(std::string_view text);

/// Trimmed, and without a pair of straight or curly quotes around it.
std::string unquoted(std::string_view text);

/// Unquoted, in lower case, and with plain spaces and hyphens for their look-alikes.
std::string simplified(std::string_view text);

/// Short and without control characters, for a message.
std::string excerpt(std::string_view text);

/// The candidate that takes the fewest edits to reach.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace rpswave
