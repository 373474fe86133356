#include "rpswave/cluster/reduction.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "rpswave/cluster/serialisation.hpp"

namespace rpswave {

template <class Archive>
void serialize(Archive& archive, ExactSum& sum, unsigned /*version*/) {
    for (auto& limb : sum.limbs) {
        archive& limb;
    }
}

struct AddExactly {
    ExactSum operator()(ExactSum a, const ExactSum& b) const { return a += b; }
};

}  // namespace rpswave

BOOST_IS_MPI_DATATYPE(rpswave::ExactSum)

template <>
struct boost::mpi::is_commutative<rpswave::AddExactly, rpswave::ExactSum> : boost::mpl::true_ {};

namespace rpswave {
namespace {

/// A rank's part in one pass of reductions.
struct Meeting {
    int group = MPI_UNDEFINED;
    bool hosts = false;  ///< the sum ends up here
    Point point;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
        archive& group& hosts& point;
    }
};

/// For each rank, its meeting in each pass. Points whose holders differ share a pass.
std::vector<std::vector<Meeting>> schedule(const std::vector<std::vector<Point>>& held) {
    std::map<Point, std::vector<std::size_t>> holders;
    for (std::size_t rank = 0; rank < held.size(); ++rank) {
        for (const Point& point : held[rank]) {
            holders[point].push_back(rank);
        }
    }
    std::vector<std::vector<Meeting>> meetings(held.size());
    int group = 0;
    for (const auto& [point, ranks] : holders) {
        if (ranks.size() == 1) {
            continue;
        }
        std::size_t pass = 0;
        const auto busy = [&](std::size_t rank) {
            return pass < meetings[rank].size() && meetings[rank][pass].group != MPI_UNDEFINED;
        };
        while (std::any_of(ranks.begin(), ranks.end(), busy)) {
            ++pass;
        }
        const std::size_t host = ranks[static_cast<std::size_t>(group) % ranks.size()];
        for (const std::size_t rank : ranks) {
            meetings[rank].resize(std::max(meetings[rank].size(), pass + 1));
            meetings[rank][pass] = {group, rank == host, point};
        }
        ++group;
    }
    return meetings;
}

void reduce_point(const mpi::communicator& group, FinishedWork& work) {
    // Every rank has the same observables, and so the same sums in the same order.
    for (auto& [schema, sums] : work.sums) {
        reduce_sums(group, sums.values);
        sums.realisations = mpi::all_reduce(group, sums.realisations, std::plus<std::uint64_t>());
    }
    // Along a tree, since the sets of all ranks together could fill the memory.
    const auto unite = [](RealisationSet all, const RealisationSet& more) {
        all.insert(more);
        return all;
    };
    const RealisationSet mine = std::exchange(work.done, {});
    mpi::reduce(group, mine, work.done, unite, 0);
}

}  // namespace

void reduce_sums(const mpi::communicator& group, std::span<ExactSum> sums) {
    constexpr std::size_t chunk = 1 << 15;  // bounds MPI's buffers, and its counts are ints
    std::vector<ExactSum> total(std::min(chunk, sums.size()));
    for (std::size_t first = 0; first < sums.size(); first += chunk) {
        const std::size_t count = std::min(chunk, sums.size() - first);
        mpi::reduce(group, &sums[first], static_cast<int>(count), total.data(), AddExactly(), 0);
        if (group.rank() == 0) {
            std::copy_n(total.begin(), count, &sums[first]);
        }
    }
}

void reduce_finished_work(const mpi::communicator& world, std::map<Point, FinishedWork>& work) {
    std::vector<Point> mine;
    mine.reserve(work.size());
    for (const auto& [point, finished] : work) {
        mine.push_back(point);
    }
    auto meetings = scatter_values(world, schedule(gather_values(world, mine)));
    meetings.resize(most_of(world, meetings.size()));
    for (const Meeting& meeting : meetings) {
        const mpi::communicator group = world.split(meeting.group, meeting.hosts ? 0 : 1);
        if (meeting.group != MPI_UNDEFINED) {
            reduce_point(group, work.at(meeting.point));
        }
    }
}

}  // namespace rpswave
