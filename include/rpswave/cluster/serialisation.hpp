#pragma once

#include <boost/mpi/collectives.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

#include "rpswave/cluster/large_messages.hpp"
#include "rpswave/measure/table.hpp"
#include "rpswave/schedule/realisation_runner.hpp"
#include "rpswave/store/saved_work.hpp"

// How our types travel between ranks. Nothing here reaches a file.
namespace rpswave {

template <class Archive>
void serialize(Archive& archive, Point& point, unsigned /*version*/) {
    archive& point.values;
}

template <class Archive>
void serialize(Archive& archive, Entry& entry, unsigned /*version*/) {
    archive& entry.point& entry.part& entry.realisation& entry.offset& entry.size& entry.checksum;
}

template <class Archive>
void serialize(Archive& archive, Assignment& packs, unsigned /*version*/) {
    archive& packs.point& packs.first& packs.stride& packs.count& packs.lanes;
}

template <class Archive>
void serialize(Archive& archive, WorkDone& done, unsigned /*version*/) {
    archive& done.realisations& done.events& done.effort& done.resumed_effort& done.busy_seconds;
}

template <class Archive>
void serialize(Archive& archive, Source& source, unsigned /*version*/) {
    archive& source.path& source.entry& source.realisations;
}

template <class Archive>
void serialize(Archive& archive, RealisationSet& set, unsigned /*version*/) {
    Bytes bytes = set.encode();
    archive& bytes;
    if constexpr (Archive::is_loading::value) {
        set = RealisationSet::decode(bytes);
    }
}

template <class Archive>
void serialize(Archive& archive, PointSources& sources, unsigned /*version*/) {
    archive& sources.done& sources.summary_sums& sources.bin_sums;
    archive& sources.trajectories& sources.paused;
}

/// The root deals items to the ranks like cards: rank r gets items r, r + size, …
template <class T>
std::vector<T> deal(const boost::mpi::communicator& world, const std::vector<T>& items) {
    std::vector<std::vector<T>> hands(
        static_cast<std::size_t>(world.rank() == 0 ? world.size() : 0));
    for (std::size_t i = 0; i < items.size(); ++i) {
        hands[i % hands.size()].push_back(items[i]);
    }
    return scatter_values(world, std::move(hands));
}

/// The reverse of `deal`: the root gets every rank's first item, then every second, and so on.
template <class T>
std::vector<T> collect(const boost::mpi::communicator& world, const std::vector<T>& mine) {
    auto hands = gather_values(world, mine);
    std::vector<T> items;
    for (std::size_t turn = 0; !hands.empty(); ++turn) {
        std::erase_if(hands, [turn](const auto& hand) { return hand.size() <= turn; });
        for (auto& hand : hands) {
            items.push_back(std::move(hand[turn]));
        }
    }
    return items;
}

/// The largest of the ranks' counts, which is how often all must enter a collective call.
inline std::size_t most_of(const boost::mpi::communicator& world, std::size_t count) {
    return boost::mpi::all_reduce(world, count, boost::mpi::maximum<std::size_t>());
}

}  // namespace rpswave
