#pragma once

#include <map>

#include "rpswave/cluster/collective_errors.hpp"
#include "rpswave/schedule/realisation_runner.hpp"

namespace rpswave {

/// Adds each point's sums onto one of the ranks that hold it. The others are left with its
/// trajectories and an empty `done`. A point's reduction involves only its holders, so the cost
/// to a rank depends on what it holds and not on the size of the job.
void reduce_finished_work(const mpi::communicator& world, std::map<Point, FinishedWork>& work);

/// Adds the sums of all ranks into those of rank 0.
void reduce_sums(const mpi::communicator& group, std::span<ExactSum> sums);

}  // namespace rpswave
