#pragma once

#include <optional>
#include <string>
#include <vector>

// Text as people save and type it.
namespace rpswave {

std::vector<std::string> split_lines(const std::string& text);

/// Without the spaces at either end, the invisible and non-breaking ones too.
std::string trimmed(std::string_view text);

/// The length of the quoted string that `text` starts with, quotes included; 0 if there is none.
std::size_t quoted_length(std::string_view text);

/// Trimmed, and without a pair of straight or curly quotes around it.
std::string unquoted(std::string_view text);

/// Unquoted, and with plain spaces and hyphens for their look-alikes.
std::string plainly_spelt(std::string_view text);

/// The same, in lower case.
std::string simplified(std::string_view text);

/// Short and without control characters, for a message.
std::string excerpt(std::string_view text);

inline bool all_digits(std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

/// The candidate that `word` is a slip for or a start of, if there is one.
std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates);

}  // namespace rpswave
