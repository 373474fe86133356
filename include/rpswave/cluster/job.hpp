#pragma once

#include "rpswave/cluster/collective_errors.hpp"
#include "rpswave/store/locked_output.hpp"

namespace rpswave {

/// What the ranks of one command share.
struct Job {
    mpi::communicator world;
    Settings settings;
    Header header;
    std::unique_ptr<LockedOutput> locked_output;  ///< on the root alone

    double rank_bytes = 0;  ///< the memory that each rank will need

    bool is_root() const { return world.rank() == root_rank; }
    std::size_t rank() const { return static_cast<std::size_t>(world.rank()); }
    std::size_t ranks() const { return static_cast<std::size_t>(world.size()); }
};

}  // namespace rpswave
