#include "rpswave/config/where.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>

#include "rpswave/config/text.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

/// Tables and messages round values to about seven digits.
constexpr double same_value_share = 1e-6;

/// At the commas that no bracket encloses.
std::vector<std::string> split_conditions(std::string_view text) {
    std::vector<std::string> parts(1);
    int depth = 0;
    for (const char letter : text) {
        depth += letter == '[' || letter == '(' ? 1 : letter == ']' || letter == ')' ? -1 : 0;
        if (letter == ',' && depth == 0) {
            parts.emplace_back();
        } else {
            parts.back() += letter;
        }
    }
    return parts;
}

/// A model's own parameters come first, and may have any name.
const Key& key_in_where(const Settings& settings, const std::string& name) {
    const auto& keys = settings.kind->keys;
    std::vector<std::string> known;
    for (const std::string& spelling : {parameter_mark + name, canonical_name(name)}) {
        const auto found = std::ranges::find(keys, spelling, &Key::name);
        if (found != keys.end() && found->show) {
            return *found;
        }
    }
    for (const Key& key : keys) {
        if (key.show) {
            known.push_back(spelt_name(key.name));
        }
    }
    const auto meant = nearest(name, known);
    throw InputError(fmt::format("where: there is no setting '{}'; {}", excerpt(name),
                                 meant ? fmt::format("did you mean '{}'?", *meant)
                                       : fmt::format("choose from {}", fmt::join(known, ", "))));
}

}  // namespace

Where::Where(std::string_view text) {
    for (const std::string& part : split_conditions(plainly_spelt(text))) {
        const std::size_t sign = part.find('=');
        const std::string name = trimmed(part.substr(0, sign));
        const std::string value = sign == std::string::npos ? "" : trimmed(part.substr(sign + 1));
        if (name.empty() || value.empty() || part.find_first_of("<>!") != std::string::npos ||
            value.find('=') != std::string::npos) {
            throw ValueError(
                "write each condition as SETTING=VALUE or SETTING=[VALUE, VALUE], with commas "
                "between them");
        }
        Condition& condition = conditions_.emplace_back(Condition{name, {}, {}});
        boost::split(condition.words, simplified(value), boost::is_any_of("[], '\""));
        std::erase(condition.words, "");
        if (value.find_first_of("0123456789") != std::string::npos) {
            condition.numbers = parse_sweep(value, {-1e300, 1e300});
        }
    }
}

bool Where::takes(const Settings& settings, const Point& point, bool is_curve) const {
    bool meets_all = true;
    for (const auto& [name, words, numbers] : conditions_) {
        const Key& key = key_in_where(settings, name);
        std::string value = key.show(settings);
        if (key.role == Role::swept) {
            const auto& names = settings.kind->parameter_names;
            const auto place = static_cast<std::size_t>(
                key.name == "capacity"
                    ? std::ssize(names) - 1
                    : std::ranges::find(names, spelt_name(key.name)) - names.begin());
            if (is_curve && settings.is_curve_axis(place)) {
                throw InputError(fmt::format(
                    "where: each curve runs along {}; choose by the other settings", name));
            }
            value = fmt::format("{}", point[place]);
        }
        const auto is_it = [&](double wanted) {
            return std::abs(std::stod(value) - wanted) <= same_value_share * std::abs(wanted);
        };
        meets_all &= is_number(value) ? std::ranges::any_of(numbers, is_it)
                                      : std::ranges::count(words, value) > 0;
    }
    return meets_all;
}

std::string Where::offered_by(const Settings& settings) const {
    std::vector<std::string> parts;
    parts.reserve(conditions_.size());
    for (const Condition& condition : conditions_) {
        parts.push_back(
            fmt::format("{} = {}", condition.name,
                        excerpt(key_in_where(settings, condition.name).show(settings))));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace rpswave
