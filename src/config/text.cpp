#include "rpswave/config/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <fstream>
#include <numeric>
#include <span>
#include <utility>

#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

using namespace std::string_view_literals;
namespace conv = boost::locale::conv;

constexpr std::array blanks{" "sv,      "\t"sv,     "\f"sv,     "\x1a"sv,   "\u00a0"sv,
                            "\u2009"sv, "\u202f"sv, "\u200b"sv, "\u3000"sv, "\ufeff"sv};
constexpr std::array dashes{"\u2212"sv, "\u2010"sv, "\u2011"sv, "\u2013"sv};
constexpr std::array<std::array<std::string_view, 2>, 4> quotes{
    {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}}};

template <class Unit>
std::string from_units(std::string_view bytes, bool big_endian) {
    std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
    for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
        const std::size_t place =
            big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
        units[i / sizeof(Unit)] |=
            static_cast<Unit>(std::uint32_t{static_cast<unsigned char>(bytes[i])} << 8 * place);
    }
    return conv::utf_to_utf<char>(units);
}

std::string to_utf8(std::string_view bytes) {
    if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
        return from_units<char32_t>(bytes, bytes[0] == 0);
    }
    // Without a mark, UTF-16 shows in the zero half of its first plain character.
    const std::size_t zero = bytes.substr(0, 8).find('\0');
    if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ||
        zero != std::string::npos) {
        return from_units<char16_t>(bytes,
                                    bytes[0] == '\xfe' || (bytes[0] != '\xff' && zero % 2 == 0));
    }
    try {
        return conv::utf_to_utf<char>(std::string(bytes), conv::stop);
    } catch (const conv::conversion_error&) {
        std::u32string latin;
        for (const char byte : bytes) {
            latin += static_cast<unsigned char>(byte);
        }
        return conv::utf_to_utf<char>(latin);
    }
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
    std::string text = to_utf8(bytes);
    if (text.find('\0') != std::string::npos || bytes.starts_with("\x89HDF")) {
        throw InputError(fmt::format("'{}' is not a text file; save it as plain text", name));
    }
    boost::replace_all(text, "\r\n", "\n");
    std::replace(text.begin(), text.end(), '\r', '\n');
    return text.starts_with("\ufeff") ? text.substr(3) : text;
}

std::string read_text_file(const std::filesystem::path& path) {
    constexpr std::size_t chunk_size = 1 << 16;
    constexpr std::size_t largest = 1 << 29;
    std::ifstream in(path, std::ios::binary);
    std::string bytes;
    std::string chunk(chunk_size, '\0');
    while (in.read(chunk.data(), chunk_size) || in.gcount() > 0) {
        bytes.append(chunk, 0, static_cast<std::size_t>(in.gcount()));
        if (bytes.size() == chunk_size) {
            decode_text(bytes, path.string());  // refuses a large binary file before it is read
        }
        if (bytes.size() > largest) {
            throw InputError(fmt::format("'{}' is over the limit of 512 MiB", path.string()));
        }
    }
    if (!in.eof()) {
        throw InputError(fmt::format("cannot read '{}': {}", path.string(),
                                     std::generic_category().message(errno)));
    }
    return decode_text(bytes, path.string());
}

std::vector<std::string> split_lines(const std::string& text) {
    std::vector<std::string> lines;
    return boost::split(lines, text, [](char c) { return c == '\n'; });
}

std::string trimmed(std::string_view text) {
    for (std::size_t before = 0; std::exchange(before, text.size()) != text.size();) {
        for (const auto blank : blanks) {
            text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
            text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
        }
    }
    return std::string(text);
}

std::size_t quoted_length(std::string_view text) {
    for (const auto& [open, close] : quotes) {
        if (const auto end = text.find(close, open.size());
            text.starts_with(open) && end != std::string::npos) {
            return end + close.size();
        }
    }
    return 0;
}

std::string unquoted(std::string_view text) {
    std::string inner = trimmed(text);
    if (!inner.empty() && quoted_length(inner) == inner.size()) {
        const std::size_t width = inner[0] == '"' || inner[0] == '\'' ? 1 : 3;
        return inner.substr(width, inner.size() - 2 * width);
    }
    return inner;
}

std::string simplified(std::string_view text) {
    std::string plain = boost::to_lower_copy(trimmed(unquoted(text)), std::locale::classic());
    for (const auto blank : std::span(blanks).subspan(1)) {
        boost::replace_all(plain, blank, " ");
    }
    for (const auto dash : dashes) {
        boost::replace_all(plain, dash, "-");
    }
    return plain;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 120;
    // The conversion drops a character that the cut has split.
    std::string shown = conv::utf_to_utf<char>(std::string(text.substr(0, longest)));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
    return text.size() > longest ? shown + "…" : shown;
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
    word = word.substr(0, 64);
    const auto cost = [word](const std::string& candidate) {
        const bool abbreviates = word.size() > 1 && candidate.starts_with(word);
        return abbreviates ? 0 : edit_distance(word, candidate);
    };
    return *std::min_element(candidates.begin(), candidates.end(),
                             [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
}

}  // namespace rpswave
