#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

namespace rpswave {

class Search;

/// A way to make a result, and what that implies. A file names its own in the attribute `command`.
struct Method {
    std::string_view name;
    bool resumes = false;    ///< it saves sums, so it can be stopped, extended, sharded and merged
    bool measures = true;    ///< its result has more than theory
    bool stochastic = true;  ///< otherwise its records are densities, with no noise to compare
    const Search* search = nullptr;  ///< if it chooses the points and the realisations itself
    bool has_question = false;       ///< its search is for the settings' `Question`
};

inline constexpr Method sweep_method{.name = "run", .resumes = true};
inline constexpr Method theory_method{.name = "theory", .measures = false};
inline constexpr Method mean_field_method{.name = "meanfield", .stochastic = false};
inline constexpr Method reanalysis_method{.name = "spectrum"};

/// A program adds those that search before it reads its arguments. Each becomes a command, a table
/// for `export`, and the name of a section in a config.
inline std::vector<const Method*>& search_methods() {
    static std::vector<const Method*> methods;
    return methods;
}

/// Null if this program has none of that name.
inline const Method* method_named(std::string_view name) {
    std::vector methods{&sweep_method, &theory_method, &mean_field_method, &reanalysis_method};
    methods.insert(methods.end(), search_methods().begin(), search_methods().end());
    const auto found = std::ranges::find(methods, name, &Method::name);
    return found != methods.end() ? *found : nullptr;
}

}  // namespace rpswave
