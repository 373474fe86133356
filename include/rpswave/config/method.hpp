#pragma once

#include <array>
#include <string_view>

namespace rpswave {

/// A way to make a result, and what that implies. A file names its own in the attribute `command`.
struct Method {
    std::string_view name;
    bool resumes = false;    ///< it saves sums, so it can be stopped, extended, sharded and merged
    bool searches = false;   ///< it chooses μ and the realisations itself
    bool measures = true;    ///< its result has more than theory
    bool stochastic = true;  ///< otherwise its records are densities, with no noise to compare
};

inline constexpr Method sweep_method{.name = "run", .resumes = true};
inline constexpr Method search_method{.name = "mustar", .resumes = true, .searches = true};
inline constexpr Method theory_method{.name = "theory", .measures = false};
inline constexpr Method mean_field_method{.name = "meanfield", .stochastic = false};
inline constexpr Method reanalysis_method{.name = "spectrum"};

inline constexpr std::array all_methods{&sweep_method, &search_method, &theory_method,
                                        &mean_field_method, &reanalysis_method};

}  // namespace rpswave
