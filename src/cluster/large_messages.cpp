#include "rpswave/cluster/large_messages.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "rpswave/cluster/collective_errors.hpp"
#include "rpswave/cluster/serialisation.hpp"

namespace rpswave {
namespace {

/// The bytes of one rank in a round: those of all ranks must fit an int.
std::size_t round_bytes(const mpi::communicator& world) {
    constexpr int enough_to_hide_latency = 1 << 16;
    return static_cast<std::size_t>(
        std::min(enough_to_hide_latency, std::numeric_limits<int>::max() / world.size()));
}

std::string_view part_of(std::string_view message, std::size_t at, std::size_t size) {
    return message.substr(std::min(at, message.size()), size);
}

/// The root's side of a round, with the ranks' parts end to end.
struct MessageRound {
    std::vector<int> counts, offsets;
    std::string bytes;

    void add(std::string_view part) {
        counts.push_back(static_cast<int>(part.size()));
        offsets.push_back(static_cast<int>(bytes.size()));
        bytes += part;
    }
};

MessageRound round_of(const std::vector<std::string>& all, std::size_t at, std::size_t size) {
    MessageRound round;
    for (const std::string& message : all) {
        round.add(part_of(message, at, size));
    }
    return round;
}

}  // namespace

std::vector<std::string> gather_bytes(const mpi::communicator& world, const std::string& mine) {
    std::vector<std::size_t> sizes;
    mpi::gather(world, mine.size(), sizes, root_rank);
    std::vector<std::string> all;
    all.reserve(sizes.size());
    for (const std::size_t size : sizes) {
        all.emplace_back(size, '\0');
    }
    const std::size_t longest = most_of(world, mine.size());
    const std::size_t step = round_bytes(world);
    for (std::size_t at = 0; at < longest; at += step) {
        MessageRound round = round_of(all, at, step);
        const std::string_view part = part_of(mine, at, step);
        MPI_Gatherv(part.data(), static_cast<int>(part.size()), MPI_BYTE, round.bytes.data(),
                    round.counts.data(), round.offsets.data(), MPI_BYTE, root_rank, world);
        for (std::size_t rank = 0; rank < all.size(); ++rank) {
            std::copy_n(round.bytes.data() + round.offsets[rank], round.counts[rank],
                        all[rank].data() + std::min(at, sizes[rank]));
        }
    }
    return all;
}

std::string scatter_bytes(const mpi::communicator& world, const std::vector<std::string>& all) {
    // Boost takes a reference to the first size on every rank, although only the root has messages.
    std::vector<std::size_t> sizes(static_cast<std::size_t>(world.size()));
    std::ranges::transform(all, sizes.begin(), [](const auto& message) { return message.size(); });
    std::size_t size = 0;
    mpi::scatter(world, std::as_const(sizes).data(), size, root_rank);
    std::string mine(size, '\0');
    const std::size_t longest = most_of(world, size);
    const std::size_t step = round_bytes(world);
    for (std::size_t at = 0; at < longest; at += step) {
        const MessageRound round = round_of(all, at, step);
        MPI_Scatterv(round.bytes.data(), round.counts.data(), round.offsets.data(), MPI_BYTE,
                     mine.data() + std::min(at, size),
                     static_cast<int>(part_of(mine, at, step).size()), MPI_BYTE, root_rank, world);
    }
    return mine;
}

}  // namespace rpswave
