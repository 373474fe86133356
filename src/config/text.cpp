#include "rpswave/config/text.hpp"

#include <algorithm>
#include <array>
#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <numeric>
#include <span>
#include <utility>

namespace rpswave {
namespace {

using namespace std::string_view_literals;
namespace conv = boost::locale::conv;

constexpr std::array blanks{" "sv,      "\t"sv,     "\f"sv,     "\x1a"sv,   "\u00a0"sv,
                            "\u2009"sv, "\u202f"sv, "\u200b"sv, "\u3000"sv, "\ufeff"sv};
constexpr std::array dashes{"\u2212"sv, "\u2010"sv, "\u2011"sv, "\u2013"sv};
constexpr std::array<std::array<std::string_view, 2>, 4> quotes{
    {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}}};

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

std::string plainly_spelt(std::string_view text) {
    std::string plain = trimmed(unquoted(text));
    for (const auto blank : std::span(blanks).subspan(1)) {
        boost::replace_all(plain, blank, " ");
    }
    for (const auto dash : dashes) {
        boost::replace_all(plain, dash, "-");
    }
    return plain;
}

std::string simplified(std::string_view text) {
    return boost::to_lower_copy(plainly_spelt(text), std::locale::classic());
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 120;
    // The conversion drops a character that the cut has split.
    std::string shown = conv::utf_to_utf<char>(std::string(text.substr(0, longest)));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
    return text.size() > longest ? shown + "…" : shown;
}

std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates) {
    word = word.substr(0, 64);
    const auto cost = [word](const std::string& candidate) {
        const bool abbreviates = word.size() > 1 && candidate.starts_with(word);
        const bool reorders = word.size() > 2 && std::ranges::is_permutation(word, candidate);
        return abbreviates ? 0 : reorders ? 1 : edit_distance(word, candidate);
    };
    const std::string best = std::ranges::min(candidates, {}, cost);
    return 3 * cost(best) <= std::max(word.size(), best.size()) ? std::optional(best)
                                                                : std::nullopt;
}

}  // namespace rpswave
