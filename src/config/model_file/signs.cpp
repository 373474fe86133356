#include "rpswave/config/model_file/signs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string.hpp>
#include <boost/locale/utf.hpp>
#include <charconv>

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

void respell(std::string& text, std::initializer_list<const char*> typed, const char* plain) {
    for (const char* spelling : typed) {
        boost::replace_all(text, spelling, plain);
    }
}

void respell_spaces(std::string& text) {
    respell(text,
            {"\t", "\u00a0", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006", "\u2007", "\u2008",
             "\u2009", "\u200a", "\u202f", "\u205f", "\u3000"},
            " ");
    respell(text, {"\u200b"}, "");
}

/// Removes the first of these that a text starts with, and says whether there was one.
bool skip_any(std::string_view& text, std::initializer_list<std::string_view> starts) {
    const auto found = std::ranges::find_if(starts, [&](auto s) { return text.starts_with(s); });
    if (found != starts.end()) {
        text.remove_prefix(found->size());
    }
    return found != starts.end();
}

std::string_view past_spaces(std::string_view text) {
    return text.substr(std::min(text.size(), text.find_first_not_of(' ')));
}

bool starts_with_digit(std::string_view text) {
    return all_digits(text.substr(0, 1));
}

/// A number of a line, with its surroundings.
struct TypedNumber {
    /// Whether it is what remains of 10⁻³ or 10³ without the superscript.
    bool has_lost_power() const {
        const bool follows_times = before.ends_with("×") || before.ends_with("·");
        if (digits != "10") {
            return follows_times && digits.size() <= 4 && all_digits(digits) &&
                   digits.starts_with("10") && digits[2] != '0';
        }
        std::string_view rest = past_spaces(after);
        const bool is_pasted = skip_any(rest, {"−", "–"});
        const bool is_plus = !is_pasted && skip_any(rest, {"+"});
        if (!is_pasted && !is_plus && !skip_any(rest, {"-"})) {
            return false;
        }
        if (follows_times || before.ends_with('*')) {
            // Results store a true difference as "2*10 - 3".
            return starts_with_digit(follows_times || is_pasted ? past_spaces(rest) : rest);
        }
        const std::size_t end = std::min(rest.size(), rest.find_first_not_of("0123456789"));
        const bool is_term = rest.substr(end).starts_with('*') && !is_pasted;
        return end > 0 && !is_plus && !is_term && !rest.substr(end).starts_with('.');
    }

    /// As in 0·5, but not in 2·10⁻³.
    bool has_raised_point() const {
        std::string_view rest = after;
        return skip_any(rest, {"·"}) && starts_with_digit(rest) &&
               !(skip_any(rest, {"10"}) &&
                 (Superscript(rest).length > 0 || skip_any(rest, {"^", "**", "-", "−", "–"})));
    }

    bool starts_range() const {
        std::string_view rest = after;
        double last = value;
        if (skip_any(rest, {"–"}) && starts_with_digit(rest)) {
            std::from_chars(rest.data(), rest.data() + rest.size(), last);
        }
        return last > value;
    }

    std::string_view before, digits, after;
    double value;
};

void refuse_if_garbled(const TypedNumber& number) {
    const char* fault =
        number.has_lost_power()
            ? "looks like a power of ten that has lost its superscript; write 2.5e-3 or "
              "2.5*10^-3, or for plain arithmetic 2.5*10 - 3"
        : number.has_raised_point() ? "has a raised dot; write 0.5 for a decimal point, or * for "
                                      "a product"
        : number.starts_range()     ? "looks like a range; give one value, and sweep it with --set"
                                    : nullptr;
    if (fault != nullptr) {
        throw ValueError(fmt::format(
            "'{}' {}", excerpt(trimmed(fmt::format("{}{}", number.digits, number.after))), fault));
    }
}

}  // namespace

std::string plain_signs(std::string text) {
    respell_spaces(text);
    respell(text, {"\u2212", "\u2010", "\u2011", "\u2013", "\u2014"}, "-");
    respell(text, {"×", "·", "⋅"}, "*");
    respell(text, {"∅"}, "0");
    respell(text, {"\u00b5"}, "μ");
    respell(text, {"\uff1a"}, ":");
    respell(text, {"↔", "⟷", "⇌", "⇄", "⇋", "⇆", "⇔", "<=>"}, "<->");
    respell(text, {"→", "⟶", "⇒", "=>", "-->"}, "->");
    return text;
}

void refuse_garbled_numbers(std::string typed) {
    respell_spaces(typed);
    respell(typed, {"\u2010", "\u2011", "\u2014"}, "−");
    respell(typed, {"⋅"}, "×");
    const std::string_view text = typed;
    for (std::size_t at = 0; at < text.size();) {
        const std::string_view rest = text.substr(at);
        if (!starts_with_digit(rest)) {
            const std::size_t name = name_length(rest.substr(0, 1)) > 0 && (rest[0] & 0x80) == 0
                                         ? rest.find_first_not_of("0123456789_", 1)
                                         : 1;
            at += std::min(name, rest.size());
            continue;
        }
        double value = 0;
        const auto length = static_cast<std::size_t>(
            std::from_chars(rest.data(), rest.data() + rest.size(), value).ptr - rest.data());
        const std::string_view before = text.substr(0, at);
        refuse_if_garbled({before.substr(0, before.find_last_not_of(' ') + 1),
                           rest.substr(0, length), rest.substr(length), value});
        at += length;
    }
    if (text.find(" -- ") != std::string::npos) {
        throw ValueError("-- could be two signs or a comment; write + or #");
    }
}

std::size_t length_before_symbol(std::string_view text) {
    // Unicode's blocks of signs, fractions, superscripts and other scripts' digits.
    constexpr std::array<std::array<char32_t, 2>, 10> symbols{{{0x80, 0xbf},
                                                               {0xf7, 0xf7},
                                                               {0x660, 0x66c},
                                                               {0x6f0, 0x6f9},
                                                               {0x966, 0x96f},
                                                               {0x2000, 0x2031},
                                                               {0x2035, 0x207f},
                                                               {0x2150, 0x303f},
                                                               {0xfe50, 0xff20},
                                                               {0x1d7ce, 0x1d7ff}}};
    for (auto next = text.begin(); next != text.end();) {
        const auto length = static_cast<std::size_t>(next - text.begin());
        const char32_t code = boost::locale::utf::utf_traits<char>::decode(next, text.end());
        if (std::ranges::any_of(symbols, [&](auto in) { return code >= in[0] && code <= in[1]; })) {
            return length;
        }
    }
    return text.size();
}

Superscript::Superscript(std::string_view text) {
    constexpr std::array<std::string_view, 10> digits{"⁰", "¹", "²", "³", "⁴",
                                                      "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string_view rest = text;
    if (!skip_any(rest, {"⁺"}) && skip_any(rest, {"⁻"})) {
        plain = "-";
    }
    while (true) {
        const auto digit =
            std::ranges::find_if(digits, [&](auto d) { return rest.starts_with(d); });
        if (digit == digits.end()) {
            break;
        }
        plain += static_cast<char>('0' + (digit - digits.begin()));
        rest.remove_prefix(digit->size());
        length = text.size() - rest.size();
    }
}

}  // namespace rpswave
