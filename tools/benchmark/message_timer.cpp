#include <fmt/format.h>

#include <boost/mpi/environment.hpp>

#include "rpswave/cluster/messages.hpp"
#include "rpswave/cluster/reduction.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/support/stopwatch.hpp"
#include "timers.hpp"

namespace rpswave {
namespace {

/// A round trip, which bounds the root's share of it.
double dispatch_seconds(const mpi::communicator& world) {
    constexpr std::uint32_t requests = 100'000;
    WorkQueue queue;
    queue.add({{}, requests}, {}, {}, 1);
    const Stopwatch watch;
    for (std::uint32_t i = 0; i < requests; ++i) {
        WorkerStatus report;
        WorkOrder order;
        if (world.rank() == root_rank) {
            world.recv(1, status_tag, report);
            order.assignments = queue.take(1);
            world.send(1, order_tag, order);
        } else {
            world.send(root_rank, status_tag, report);
            world.recv(root_rank, order_tag, order);
        }
    }
    return watch.seconds() / requests;
}

double reduction_seconds_per_byte(const mpi::communicator& world) {
    constexpr double rounds = 20;
    std::vector<ExactSum> sums(400'000);
    const Stopwatch watch;
    for (int round = 0; round < rounds; ++round) {
        reduce_sums(world.split(0), sums);
    }
    return watch.seconds() / rounds / static_cast<double>(sums.size() * sizeof(ExactSum));
}

}  // namespace

void print_message_times() {
    const mpi::environment environment;
    const mpi::communicator world;
    if (world.size() != 2) {
        throw InputError("timing messages takes 2 ranks");
    }
    const double dispatch = dispatch_seconds(world);
    const double reduction = reduction_seconds_per_byte(world);
    if (world.rank() == root_rank) {
        fmt::print("{{\"dispatch\": {}, \"reduction_per_byte\": {}}}\n", dispatch, reduction);
    }
}

}  // namespace rpswave
