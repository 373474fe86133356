#include "rpswave/config/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>
#include <optional>
#include <set>

#include "rpswave/config/limits.hpp"
#include "rpswave/config/text.hpp"

namespace rpswave {
namespace {

template <class Number>
std::optional<Number> read_all(std::string_view text) {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc{} && end == text.data() + text.size() ? std::optional(value)
                                                                    : std::nullopt;
}

std::optional<double> read_decimal(std::string_view part) {
    const std::string text = trimmed(part);
    return read_all<double>(std::string_view(text).substr(text.starts_with('+') ? 1 : 0));
}

/// As in 5.000, which is five thousand in much of Europe.
bool looks_grouped(std::string_view text) {
    const std::size_t point = text.find('.');
    return point >= 1 && point <= 3 && text.size() == point + 4 && text[0] != '0' &&
           all_digits(text.substr(0, point)) && all_digits(text.substr(point + 1));
}

std::vector<std::string> split_at(const std::string& text, const char* separators) {
    std::vector<std::string> parts;
    return boost::split(parts, text, boost::is_any_of(separators));
}

/// The items of a list, unless its commas might be inside numbers.
std::vector<std::string> list_items(const std::string& text) {
    auto items = split_at(text, ",");
    if (items.size() > 1 && trimmed(items.back()).empty()) {
        items.pop_back();
    }
    const auto spaced = [](const std::string& item) { return item.starts_with(' '); };
    const bool some_spaced = std::any_of(items.begin() + 1, items.end(), spaced);
    for (std::size_t i = 1; i < items.size(); ++i) {
        const std::string item = trimmed(items[i]);
        const bool leading_zero =
            item.size() > 1 && item[0] == '0' && all_digits(item.substr(1, 1));
        const bool joined = all_digits(trimmed(items[i - 1])) && all_digits(items[i]);
        if (leading_zero || (joined && some_spaced) || text.find(';') != std::string::npos) {
            throw ValueError(fmt::format(
                "the comma in '{}' could be inside a number; write numbers with a decimal point "
                "and no thousands mark, and put a comma and a space between them",
                excerpt(trimmed(items[i - 1]) + "," + item)));
        }
    }
    return items;
}

std::vector<double> parse_range(bool geometric, const std::string& arguments,
                                const Bounds& bounds) {
    const auto items = list_items(arguments);
    if (items.size() != 3) {
        throw ValueError("a range takes a first value, a last value and a count");
    }
    const double first = parse_number(items[0], bounds);
    const double last = parse_number(items[1], bounds);
    const std::size_t named = trimmed(items[2]).starts_with("num") ? items[2].find('=') + 1 : 0;
    const double count = parse_number(items[2].substr(named), {1, most_points, true});
    if (geometric && (first == 0 || last == 0)) {
        throw ValueError("geomspace cannot start or end at 0; use linspace or a list");
    }
    std::vector<double> values{first};
    for (int i = 1; i < count; ++i) {
        const double part = i / (count - 1);
        const double value = geometric ? std::exp(std::lerp(std::log(first), std::log(last), part))
                                       : std::lerp(first, last, part);
        // Rounded, so that a finer range, or a typed 0.15, meets the very same points.
        const double rounded = round_to_digits(value, 12);
        values.push_back(part == 1 ? last : bounds.whole ? std::round(rounded) : rounded);
    }
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

/// Whether commas can only be between numbers: a space follows each, or a decimal point is beside
/// it.
bool is_bare_list(const std::string& text) {
    const auto items = split_at(text, ",");
    const auto could_be_one = [](const std::string& left, const std::string& right) {
        const bool left_is_whole =
            left.find('.') == std::string::npos || looks_grouped(trimmed(left));
        const std::size_t point = right.find('.');
        return !right.starts_with(' ') && left_is_whole &&
               (point == std::string::npos || point == 3);
    };
    return items.size() > 1 && std::ranges::adjacent_find(items, could_be_one) == items.end() &&
           !text.ends_with(',');
}

/// NumPy's and Python's spellings of a sweep, as ours.
std::string without_python(std::string text) {
    for (const std::string_view module : {"np.", "numpy."}) {
        text.erase(0, text.starts_with(module) ? module.size() : 0);
    }
    if (text.starts_with("array(") && text.ends_with(')')) {
        return trimmed(text.substr(6, text.size() - 7));
    }
    if (text.starts_with('(') && text.ends_with(')')) {
        return "[" + text.substr(1, text.size() - 2) + "]";
    }
    return text.find_first_of("[(") == std::string::npos && is_bare_list(text) ? "[" + text + "]"
                                                                               : text;
}

}  // namespace

std::string Bounds::describe() const {
    return whole ? fmt::format("a whole number from {:.0f} to {:.0f}", least, most)
                 : fmt::format("a number from {:g} to {:g}", least, most);
}

double parse_number(std::string_view text, const Bounds& bounds) {
    const std::string plain = simplified(text);
    if (plain.find(',') != std::string::npos && plain.find_first_of("[(") == std::string::npos) {
        throw ValueError(
            "the comma could be a decimal mark, a thousands mark or a list; write 0.043, 5000, or "
            "for a sweep [0.05, 0.06]");
    }
    if (bounds.whole && looks_grouped(plain)) {
        throw ValueError(
            "the point could be a decimal or a thousands mark; write the digits alone");
    }
    const std::size_t slash = plain.find('/');
    const auto above = read_decimal(plain.substr(0, slash));
    const auto below = slash == std::string::npos ? 1 : read_decimal(plain.substr(slash + 1));
    if (!above || !below || !std::isfinite(*below) || !std::isfinite(*above / *below)) {
        throw ValueError(fmt::format("'{}' is not a finite number; allowed: {}", excerpt(plain),
                                     bounds.describe()));
    }
    const double value = *above / *below + 0.0;
    if (value < bounds.least || value > bounds.most ||
        (bounds.whole && value != std::floor(value))) {
        throw ValueError(fmt::format("{} is not allowed; it must be {}", value, bounds.describe()));
    }
    return value;
}

bool is_number(std::string_view text) {
    const std::string plain = simplified(text);
    const auto number = read_decimal(plain.substr(0, plain.find('/')));
    return number && std::isfinite(*number);
}

std::uint64_t parse_seed(std::string_view text) {
    if (const auto exact = read_all<std::uint64_t>(simplified(text))) {
        return *exact;
    }
    if (all_digits(simplified(text))) {
        throw ValueError("it is too large; allowed: a whole number from 0 to 2^64 - 1");
    }
    const double value = is_number(text) ? parse_number(text, {-infinity, infinity}) : -1;
    if (value < 0 || value != std::floor(value) || value >= 0x1p64) {
        throw ValueError("it must be a whole number from 0 to 2^64 - 1");
    }
    if (value > 0x1p53) {
        throw ValueError("in this form so large a seed would be rounded; write out its digits");
    }
    return static_cast<std::uint64_t>(value);
}

std::vector<double> parse_sweep(std::string_view text, const Bounds& bounds) {
    const std::string plain = without_python(simplified(text));
    const std::size_t open = plain.find_first_of("[(");
    if (open == std::string::npos) {
        return {parse_number(plain, bounds)};
    }
    const std::string form = trimmed(plain.substr(0, open)) + plain[open] + plain.back();
    const std::string inside = plain.substr(open + 1, plain.size() - open - 2);
    if (form == "linspace()" || form == "geomspace()") {
        return parse_range(form == "geomspace()", inside, bounds);
    }
    if (form != "[]") {
        throw ValueError("a sweep is [a, b, c], linspace(a, b, count) or geomspace(a, b, count)");
    }
    std::vector<double> values;
    std::set<double> seen;
    for (const auto& item : list_items(inside)) {
        values.push_back(parse_number(item, bounds));
        if (!seen.insert(values.back()).second) {
            throw ValueError(fmt::format("{} is in the list twice; remove one", values.back()));
        }
    }
    return values;
}

std::size_t parse_choice(std::string_view text, std::span<const std::string_view> words) {
    const auto found = std::find(words.begin(), words.end(), simplified(text));
    if (found == words.end()) {
        throw ValueError(fmt::format("it must be one of {}", fmt::join(words, ", ")));
    }
    return static_cast<std::size_t>(found - words.begin());
}

double parse_slurm_time(std::string_view text) {
    const std::string plain = simplified(text);
    if (plain == "unlimited" || plain == "infinite" || plain == "none") {
        return infinity;
    }
    const std::size_t dash = plain.find('-');
    const bool has_days = dash != std::string::npos;
    auto fields = split_at(has_days ? plain.substr(dash + 1) : plain, ":");
    // Days are followed by hours; otherwise only three fields begin with hours.
    if (!has_days && fields.size() != 3) {
        fields.insert(fields.begin(), "0");
    }
    fields.insert(fields.begin(), has_days ? plain.substr(0, dash) : "0");
    constexpr std::array<double, 4> units{86400, 3600, 60, 1};
    double seconds = 0;
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const auto value = read_all<std::uint32_t>(fields[i]);
        if (!value || i >= units.size()) {
            throw ValueError(
                "it must be a time as SLURM spells it: minutes, minutes:seconds, "
                "hours:minutes:seconds, days-hours, days-hours:minutes[:seconds], or unlimited");
        }
        seconds += *value * units[i];
    }
    if (seconds == 0) {
        return infinity;
    }
    return seconds;
}

std::string format_slurm_time(double seconds) {
    if (seconds >= 86400.0 * 1e9) {
        return "unlimited";
    }
    const auto whole = static_cast<std::uint64_t>(std::ceil(seconds));
    return fmt::format("{}-{:02}:{:02}:{:02}", whole / 86400, whole / 3600 % 24, whole / 60 % 60,
                       whole % 60);
}

}  // namespace rpswave
