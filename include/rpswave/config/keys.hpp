#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rpswave/config/values.hpp"

namespace rpswave {

struct ModelKind;
struct Settings;

/// The key of a model file's parameter is its name after this, since any name will do for one.
inline const std::string parameter_mark = "parameters.";

/// A setting as the user gave it.
struct Given {
    std::string text;
    std::string origin;            ///< "file:line" or "command line"
    std::filesystem::path folder;  ///< that a path in it is relative to
};

/// What a change to a setting means for a file that is being continued.
enum class Role {
    fixed,      ///< other results
    swept,      ///< values may be added
    extends,    ///< more or less of the same work
    criterion,  ///< fixed for a search; a sweep is only judged again
    job,        ///< nothing: it is not stored
};

/// One setting: its name, its help, and how it is read and written.
struct Key {
    std::string section;
    std::string name;
    std::string default_text;  ///< empty if the default depends on other things
    std::string help;
    Role role;
    std::function<void(Settings&, const Given&)> read;
    std::function<std::string(const Settings&)> show;
    std::vector<std::string> symbols{};  ///< that a user may type for its name
    /// Other programs' names. They are only suggested, as their definitions may differ from ours.
    std::vector<std::string> other_names{};
    /// The value that files of format 1 imply, if they had no such key and that is not its default.
    std::string format_1_text{};
};

/// A key's name as a config spells it.
inline std::string spelt_name(const std::string& key) {
    return key.substr(key.starts_with(parameter_mark) ? parameter_mark.size() : 0);
}

/// A key for a number. `field` gives a reference into settings that may or may not be const.
template <class Field>
Key number_key(const char* section, const char* name, const char* default_text, const char* help,
               Role role, Bounds bounds, Field field) {
    return {section,
            name,
            default_text,
            help,
            role,
            [=](Settings& s, const Given& given) {
                field(s) =
                    static_cast<std::decay_t<decltype(field(s))>>(parse_number(given.text, bounds));
            },
            [=](const Settings& s) { return fmt::format("{}", field(s)); }};
}

/// The same for an enum, whose first word is the default.
template <class Field>
Key choice_key(const char* section, const char* name, const char* help, Role role,
               std::span<const std::string_view> words, Field field) {
    return {
        section,
        name,
        std::string(words[0]),
        help,
        role,
        [=](Settings& s, const Given& given) {
            field(s) =
                static_cast<std::decay_t<decltype(field(s))>>(parse_choice(given.text, words));
        },
        [=](const Settings& s) { return std::string(words[static_cast<std::size_t>(field(s))]); }};
}

/// `tolerance` and `budget`, in the section of a search.
std::vector<Key> goal_keys(const char* section);

/// The keys of a model's parameters, those that every model has, and its own.
std::vector<Key> keys_for(const ModelKind& kind);

/// Those of the program's default model.
const std::vector<Key>& all_keys();

/// The key that a spelling means: any case, `_` or a space for `-`, Greek letters. Else null.
const Key* find_key(std::string_view spelling);

/// A spelling in the form that key and flag names have.
std::string canonical_name(std::string_view spelling);

/// The key that an unknown spelling was probably meant for.
std::optional<std::string> suggested_key(std::string_view spelling);

}  // namespace rpswave
