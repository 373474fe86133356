#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace rpswave {

/// Why a point's measurements cannot be trusted. The bits are stored in result files.
enum Flag : std::uint32_t {
    empty_lattice = 1,
    extinct = 2,
    drifting = 4,
    aliased = 8,
    short_burn_in = 16,
    short_record = 32,
    few_realisations = 64,
    fit_failed = 128,
    grown_from_rounding = 256,
    estimators_disagree = 512,
    few_lags = 1024,
    no_margin = 2048,  ///< only curves have it: the point's other numbers are sound
    tied_packs = 4096,
    outliers = 8192,
    unfinished = 16384,
    wrapped = 32768,
};

/// Any number of those bits.
using Flags = std::uint32_t;

constexpr Flags flag_if(bool condition, Flag flag) {
    return condition ? flag : 0U;
}

// Which numbers a flag condemns.
inline constexpr Flags spoil_any = unfinished | few_realisations | tied_packs | grown_from_rounding;
inline constexpr Flags spoil_steady =
    spoil_any | outliers | empty_lattice | extinct | drifting | short_burn_in | short_record;
inline constexpr Flags spoil_frequencies = spoil_steady | aliased;

/// With fewer, an error is itself so uncertain that its bar misleads.
inline constexpr double least_for_an_error = 8;

struct FlagText {
    Flag flag;
    const char* name;
    const char* meaning;
    const char* remedy;
    const char* count = nullptr;  ///< the column that says how many realisations it concerns
};

inline constexpr std::array<FlagText, 16> flag_texts{{
    {empty_lattice, "empty", "the lattice is empty", "use a larger capacity, or another start",
     "empty_realisations"},
    {extinct, "extinct", "a species died out",
     "use a larger capacity or lattice, or measure the losses with --observables extinction",
     "extinct_realisations"},
    {drifting, "drift", "the record has not settled",
     "use a longer burn-in, or follow the change with --observables series"},
    {aliased, "aliased", "the samples are too far apart", "use a shorter interval"},
    {short_burn_in, "short_burn_in", "the burn-in is too short", "use a longer burn-in"},
    {short_record, "short_record", "the record is too short", "use more samples"},
    {few_realisations, "few_realisations", "there are too few realisations for an error",
     "use 8 or more"},
    {fit_failed, "fit_failed", "the autocovariances could not be fitted",
     "use a shorter interval or more data"},
    {grown_from_rounding, "rounding",
     "the species start alike, so any cycle grows from rounding alone", "use start = random"},
    {estimators_disagree, "estimators_disagree", "the plain and refined estimators disagree",
     "use a longer burn-in or a shorter interval"},
    {few_lags, "few_lags", "an older rpswave kept too few lags for so slow a mode",
     "simulate into a new file"},
    {no_margin, "no_margin", "the criterion needs a mode that could not be measured",
     "use a shorter interval"},
    {tied_packs, "tied_packs",
     "the realisations of a pack are correlated, so the errors may be too small",
     "use enough realisations for 16 packs, or engine = pairs"},
    {outliers, "outliers", "the record is far from the others', as if in another state,",
     "start all in one state, or follow them with --observables series", "outlier_realisations"},
    {unfinished, "unfinished", "the stop left out the slowest work, whose outcome may differ,",
     "finish the job", "unfinished_realisations"},
    {wrapped, "wrapped",
     "what was placed has reached round the lattice, which spoils its spread, exponents and slope,",
     "use more cells or a shorter record, unless it is meant to", "wrapped_realisations"},
}};

/// The names of these bits, with spaces between them.
inline std::string flag_names(std::uint32_t flags) {
    std::string names;
    for (const FlagText& text : flag_texts) {
        if ((flags & text.flag) != 0) {
            names.append(names.empty() ? "" : " ").append(text.name);
        }
    }
    return names;
}

}  // namespace rpswave
