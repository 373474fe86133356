#pragma once

#include <filesystem>
#include <functional>

#include "rpswave/config/settings.hpp"

namespace rpswave {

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
};

/// In the order in which they must be read.
const std::vector<Key>& all_keys();

/// The key that a spelling means: any case, `_` or a space for `-`, Greek letters. Else null.
const Key* find_key(std::string_view spelling);

/// A spelling in the form that key and flag names have.
std::string canonical_name(std::string_view spelling);

/// The key that an unknown spelling was probably meant for.
std::optional<std::string> suggested_key(std::string_view spelling);

}  // namespace rpswave
