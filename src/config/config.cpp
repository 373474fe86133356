#include "rpswave/config/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/algorithm/string/replace.hpp>
#include <utility>

#include "rpswave/config/limits.hpp"
#include "rpswave/config/model_file/file_kind.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

/// A comment starts at # or ; after a space. It needs no space in a value that cannot be a path,
/// unless a digit follows: "0.05;0.06" is a mistaken list, and must not be read as 0.05.
std::string without_comment(const std::string& raw, bool may_be_path) {
    // A program that quotes every value may have taken its comment for a part of it.
    const std::string text = may_be_path ? trimmed(raw) : unquoted(raw);
    const std::size_t quoted = quoted_length(text);
    int depth = 0;
    for (std::size_t i = quoted; i < text.size(); ++i) {
        const char c = text[i];
        depth += may_be_path ? 0 : c == '[' || c == '(' ? 1 : c == ']' || c == ')' ? -1 : 0;
        if (c == '#' || (c == ';' && depth <= 0)) {
            const bool spaced = i == quoted || text[i - 1] == ' ' || text[i - 1] == '\t';
            const bool digit_follows = text[i + 1] >= '0' && text[i + 1] <= '9';
            if (spaced || (!may_be_path && !digit_follows)) {
                return trimmed(text.substr(0, i));
            }
        }
    }
    return trimmed(text);
}

bool is_section(const std::string& line) {
    const std::string bare = without_comment(line, false);
    return bare.starts_with('[') && bare.ends_with(']') &&
           bare.find_first_of("0123456789=") == std::string::npos;
}

const Key* key_at(const std::string& spelling, const std::string& value,
                  const std::string& origin) {
    const Key* key = find_key(spelling);
    if (key == nullptr) {
        const auto meant = suggested_key(spelling);
        throw InputError(fmt::format("{}: {} = {}: unknown key; {}", origin,
                                     excerpt(trimmed(spelling)), excerpt(trimmed(value)),
                                     meant ? fmt::format("did you mean '{}'?", *meant)
                                           : "rpswave run --help lists the keys, and a model "
                                             "file's parameters go under [parameters]"));
    }
    return key;
}

/// Leaves only keys that this kind of model has. What was given as a parameter and is none may
/// still be a setting, since sections are optional.
GivenSettings keys_of_kind(const ModelKind& kind, const GivenSettings& given) {
    const auto is_known = [&](const std::string& name) {
        return std::ranges::count(kind.keys, name, &Key::name) > 0;
    };
    GivenSettings known;
    for (const auto& [name, value] : given) {
        const std::string spelt = spelt_name(name);
        const std::string key = is_known(name) ? name : canonical_name(spelt);
        if (!is_known(key)) {
            const std::span names(kind.parameter_names.begin(), kind.parameter_names.end() - 1);
            throw InputError(fmt::format(
                "{}: {} = {}: {}", value.origin, excerpt(spelt), excerpt(value.text),
                name == spelt
                    ? "that is a setting of the built-in model; a model file's parameters go under "
                      "[parameters], or after --set"
                    : fmt::format(
                          "the model has no such parameter; it has {}",
                          names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", ")))));
        }
        if (const auto [earlier, is_new] = known.emplace(key, value); !is_new) {
            if ((earlier->second.origin == "command line") == (value.origin == "command line")) {
                throw InputError(fmt::format("{}: {} is given twice, also at {}; keep one",
                                             value.origin, key, earlier->second.origin));
            }
            earlier->second = value.origin == "command line" ? value : earlier->second;
        }
    }
    return known;
}

}  // namespace

GivenSettings parse_ini(TextLines lines) {
    GivenSettings given;
    const std::filesystem::path path = lines.name();
    bool in_parameters = false;
    while (const auto raw = lines.next()) {
        const std::string line = trimmed(*raw);
        if (is_section(line)) {
            in_parameters = simplified(line.substr(1, line.find(']') - 1)) == "parameters";
        }
        if (line.empty() || line[0] == '#' || line[0] == ';' || is_section(line)) {
            continue;
        }
        const std::string origin = lines.place();
        const std::size_t mark = line.find_first_of("=:");
        if (mark == std::string::npos) {
            throw InputError(
                fmt::format("{}: '{}' is not 'key = value', a [section] or a # comment", origin,
                            excerpt(line)));
        }
        const std::string spelt = trimmed(line.substr(0, mark));
        const Key* setting =
            in_parameters ? find_key(spelt) : key_at(spelt, line.substr(mark + 1), origin);
        const std::string name =
            in_parameters ? parameter_mark + boost::replace_all_copy(spelt, "\u00b5", "μ")
                          : setting->name;
        std::string raw_value = line.substr(mark + 1);
        // There a semicolon may also stand between two items.
        if (const std::string bare = raw_value.substr(0, raw_value.find('#'));
            name == "place" && bare.find(" at ", bare.find(';')) != std::string::npos) {
            raw_value = boost::replace_all_copy(bare, ";", ",");
        }
        std::string value =
            without_comment(raw_value, setting != nullptr &&
                                           (setting->name == "start" || setting->name == "model"));
        // A list may run over several lines.
        for (std::string part = value;
             (in_parameters || setting->role == Role::swept || name == "observables" ||
              name == "cells") &&
             value.starts_with('[') && part.find(']') == std::string::npos &&
             lines.peek() != nullptr && lines.peek()->find('=') == std::string::npos;) {
            part = without_comment("[" + *lines.next(), false).substr(1);
            value += " " + part;
        }
        const auto [earlier, is_new] =
            given.emplace(name, Given{value, origin, path.parent_path()});
        if (!is_new) {
            throw InputError(
                fmt::format("{}: {} = {}: the key is given twice, first as {} at {}; keep one",
                            origin, spelt_name(name), excerpt(value), excerpt(earlier->second.text),
                            earlier->second.origin));
        }
    }
    return given;
}

Settings resolve_settings(const GivenSettings& all_given, const Method& method) {
    Settings settings;
    settings.method = &method;
    const auto model = all_given.find("model");
    settings.kind = model != all_given.end() ? kind_from_setting(model->second) : default_kind();
    const GivenSettings given = keys_of_kind(*settings.kind, all_given);
    if (given.contains("model") && model == all_given.end()) {
        throw InputError(given.at("model").origin +
                         ": model is not a parameter; move it above [parameters]");
    }
    settings.swept.resize(settings.kind->parameter_names.size());
    settings.placer = settings.kind->model.placer;
    settings.options = settings.kind->own.options;
    settings.observation = std::make_shared<Observation>(*settings.kind);
    for (const Key& key : settings.kind->keys) {
        const auto found = given.find(key.name);
        if (found == given.end() && key.default_text.empty()) {
            continue;
        }
        const Given value =
            found != given.end() ? found->second : Given{key.default_text, "default", {}};
        try {
            key.read(settings, value);
        } catch (const ValueError& error) {
            throw InputError(fmt::format("{}: {} = {}: {}", value.origin, spelt_name(key.name),
                                         excerpt(value.text), error.what()));
        }
    }
    if (method.has_question) {
        method.search->take_question(settings, given.contains("observables"));
    }
    check_limits(settings);
    return settings;
}

std::string format_config(const Settings& settings) {
    std::string text;
    std::string section;
    for (const Key& key : settings.kind->keys) {
        if (key.role == Role::job || key.show(settings).empty()) {
            continue;
        }
        if (std::exchange(section, key.section) != key.section) {
            text += fmt::format("{}[{}]\n", text.empty() ? "" : "\n", section);
        }
        text += fmt::format("{} = {}\n", spelt_name(key.name), key.show(settings));
    }
    return text;
}

}  // namespace rpswave
