#pragma once

#include "rpswave/config/keys.hpp"
#include "rpswave/store/locked_output.hpp"

// Whether saved work and new settings belong together.
namespace rpswave {

/// Each key with one of these roles whose values differ, as "seed is 1 there and 2 here".
std::vector<std::string> differences(const Settings& there, const Settings& here,
                                     const std::vector<Role>& roles);

/// Whether they differ at most in their points, their engines, and how much of the work they do.
bool is_same_ensemble(Settings there, const Settings& here);

/// The first point of `there` whose plan differs, if any. Either may have `auto`.
std::vector<std::string> plan_differences(const Settings& there, const Settings& here);

/// Throws an InputError unless the settings only add to the work of the file with this header.
void require_continuable(const std::filesystem::path& path, const Header& header,
                         const Settings& settings);

/// Loads what earlier jobs left at the output, and refuses it unless the settings only
/// add to it. Settings that ask for less than every point has are raised to that. Every
/// point or curve then has its plan; `source` is as for `settle_plans_for`.
/// Returns whether the result file already has these very settings and all the saved work.
bool continue_saved_work(LockedOutput& locked_output, Settings& settings,
                         const std::filesystem::path& source = {});

}  // namespace rpswave
