// The snapshots of a realisation, kept so that they can be read again.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rpswave/measure/snapshots.hpp"
#include "rpswave/model/system.hpp"
#include "rpswave/support/huge_pages.hpp"

namespace rpswave {

class Record {
public:
    virtual ~Record() = default;
    /// Writes the block that begins at sample `first` as [place][time]. The places of a state that
    /// it takes are `place`, `place + step`, and so on. `centre` is taken from each count.
    virtual void read(std::size_t first, std::size_t place, std::size_t step, double centre,
                      double* out) const = 0;
};

/// Values [time][cell][species] that are held elsewhere. Times `unit`, they are counts.
class PlainRecord final : public Record {
public:
    PlainRecord(std::span<const double> values, std::size_t state_size, double unit = 1)
        : values_(values), state_size_(state_size), unit_(unit) {}
    void read(std::size_t first, std::size_t place, std::size_t step, double centre,
              double* out) const override;

private:
    std::span<const double> values_;
    std::size_t state_size_;
    double unit_;
};

/// The snapshots of a pack, in as few bytes as the capacity allows. A word holds one count at
/// several consecutive times.
class PackRecord {
public:
    class Lane final : public Record {
    public:
        Lane(const PackRecord& pack, std::size_t lane) : pack_(pack), lane_(lane) {}
        void read(std::size_t first, std::size_t place, std::size_t step, double centre,
                  double* out) const override;

    private:
        const PackRecord& pack_;
        std::size_t lane_;
    };

    /// With room for so many snapshots. Later ones take the places of the first.
    PackRecord(const System& system, std::size_t lanes, std::size_t room);

    /// Takes the counts [cell][species][lane] of each sample in turn.
    void put(std::size_t sample, std::span<const Count> counts) { put(sample, 0, counts); }
    /// The same in parts, in order. A part begins at a place [cell][species] of the state.
    void put(std::size_t sample, std::size_t place, std::span<const Count> counts);
    /// Must follow the last `put` before anything is read, unless that ended a block.
    void settle(std::size_t last_sample);
    /// One lane's counts [cell][species].
    void get(std::size_t lane, std::size_t sample, std::span<Count> state) const;

private:
    std::size_t index_of(std::size_t lane, std::size_t sample) const {
        return lane * lane_words_ + sample % room_ / times_per_word_ * state_size_;
    }

    /// From one time of `newest_` to the next. At a power of two, all would share a cache set.
    std::size_t time_bytes() const { return state_size_ * lanes_ * bytes_ + 64; }

    std::size_t lanes_, state_size_, room_, bytes_, times_per_word_, lane_words_;
    HugeVector<std::uint8_t> newest_;  ///< [time][cell][species][lane], until a word is full
    HugeVector<std::uint64_t> tile_;   ///< some of those as words
    HugeVector<std::uint64_t> words_;  ///< [lane][time][cell][species]
};

}  // namespace rpswave
