#include "rpswave/cluster/team.hpp"

#include <fmt/format.h>

#include <boost/mpi/collectives.hpp>
#include <boost/serialization/string.hpp>

#include "rpswave/support/errors.hpp"

namespace rpswave {

void together(const mpi::communicator& world, const std::function<void()>& step) {
    std::string message;
    bool bad_input = false;
    int failed = world.size();
    try {
        step();
    } catch (const std::exception& error) {
        message = message_of(error);
        bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
        failed = world.rank();
    }
    failed = mpi::all_reduce(world, failed, mpi::minimum<int>());
    if (failed < world.size()) {
        mpi::broadcast(world, message, failed);
        mpi::broadcast(world, bad_input, failed);
        throw SharedFailure(message, bad_input);
    }
}

void on_root(const mpi::communicator& world, const std::function<void()>& step) {
    together(
        world, world.rank() == root_rank ? step : [] {});
}

void or_abort(const mpi::communicator& world, const std::function<void()>& step) {
    try {
        step();
    } catch (const SharedFailure&) {
        throw;
    } catch (const std::exception& error) {
        if (world.size() == 1) {
            throw;
        }
        fmt::print(stderr, "rpswave: error on rank {}: {}\n", world.rank(), message_of(error));
        world.abort(1);
    }
}

std::string message_of(const std::exception& error) {
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
        return "out of memory; `rpswave plan` tells how much each rank needs";
    }
    return error.what();
}

}  // namespace rpswave
