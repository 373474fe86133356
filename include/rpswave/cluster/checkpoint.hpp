#pragma once

#include "rpswave/cluster/job.hpp"
#include "rpswave/schedule/realisation_runner.hpp"

// All of these are collective.
namespace rpswave {

/// A checkpoint with the settings and no work, so that `status` has something to read.
void save_settings(const Job& job);

/// Moves the finished work of all ranks from memory into a new checkpoint.
void save_finished(const Job& job, RealisationRunner& runner);

/// Saves the realisations in progress. They are a file of their own, which later ones replace;
/// being older or newer than the sums does no harm, as each depends on nothing but its number.
void save_paused(const Job& job, RealisationRunner& runner, bool stopping);

/// Replaces the finished checkpoints by their sum, if that frees enough room.
void fold_checkpoints(const Job& job);

/// Reads all that the root's saved work lists, so that damage shows before any time is spent.
void verify_saved_work(const Job& job, const SavedWork& saved);

}  // namespace rpswave
