#include "rpswave/cluster/collective_errors.hpp"

#include <fmt/format.h>

#include <boost/mpi/collectives.hpp>
#include <boost/serialization/string.hpp>

#include "rpswave/platform/machine.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {

namespace {

void share_failure(const mpi::communicator& world, const std::function<void()>& step,
                   bool name_host) {
    std::string message;
    int status = done;
    int culprit = world.size();
    try {
        step();
    } catch (const std::exception& error) {
        message = message_of(error);
        status = exit_status_of(error);
        culprit = world.rank();
    }
    culprit = mpi::all_reduce(world, culprit, mpi::minimum<int>());
    if (culprit < world.size()) {
        if (name_host && mpi::all_reduce(world, status == done ? 1 : 0, mpi::maximum<int>()) > 0) {
            message = fmt::format("on {} (rank {}): {}", host_name(), world.rank(), message);
        }
        mpi::broadcast(world, message, culprit);
        mpi::broadcast(world, status, culprit);
        throw SharedFailure(message, static_cast<ExitStatus>(status));
    }
}

}  // namespace

void together(const mpi::communicator& world, const std::function<void()>& step) {
    share_failure(world, step, true);
}

void on_root(const mpi::communicator& world, const std::function<void()>& step) {
    share_failure(
        world, world.rank() == root_rank ? step : [] {}, false);
}

void or_abort(const mpi::communicator& world, const std::function<void()>& step,
              const std::string& litter) {
    try {
        step();
    } catch (const SharedFailure&) {
        throw;
    } catch (const std::exception& error) {
        if (world.size() == 1) {
            throw;
        }
        fmt::print(stderr, "rpswave: error on {} (rank {}): {}\n", host_name(), world.rank(),
                   message_of(error));
        std::remove(litter.c_str());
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
