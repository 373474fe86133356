#include "rpswave/measure/record.hpp"

#include <algorithm>

#include "rpswave/measure/vector_loops.hpp"

namespace rpswave {
namespace {

/// A lane's words of so many places fill a few cache lines, and those of all lanes a near cache.
constexpr std::size_t tile_places = 32;

}  // namespace

void PlainRecord::read(std::size_t first, std::size_t place, std::size_t step, double centre,
                       double* out) const {
    const std::size_t last = values_.size() / state_size_ - 1;
    for (; place < state_size_; place += step) {
        for (std::size_t time = first; time < first + block_times; ++time) {
            *out++ = values_[std::min(time, last) * state_size_ + place] * unit_ - centre;
        }
    }
}

PackRecord::PackRecord(const System& system, std::size_t lanes, std::size_t room)
    : lanes_(lanes),
      state_size_(system.state_size()),
      room_(in_whole_blocks(room)),
      bytes_(count_bytes(system.capacity)),
      times_per_word_(sizeof(std::uint64_t) / bytes_),
      // Lanes a power of two apart would all fall in the same cache set.
      lane_words_(room_ / times_per_word_ * state_size_ + 24),
      newest_(times_per_word_ * time_bytes()),
      tile_(tile_places * lanes),
      // A block to spare, since the one after the last is prefetched.
      words_(lanes * lane_words_ + bytes_ * state_size_) {}

void PackRecord::put(std::size_t sample, std::size_t place, std::span<const Count> counts) {
    const std::size_t time = sample % times_per_word_;
    narrow_counts(counts, bytes_, &newest_[time * time_bytes() + place * lanes_ * bytes_]);
    if (time + 1 == times_per_word_ && place * lanes_ + counts.size() == state_size_ * lanes_) {
        settle(sample);
    }
}

void PackRecord::settle(std::size_t last_sample) {
    constexpr std::size_t line_words = 8;
    constexpr std::size_t lanes_ahead = 4;
    std::uint64_t* const out = &words_[index_of(0, last_sample)];
    const std::size_t lanes = lanes_;
    if (lanes == 1) {
        join_times({newest_.data(), time_bytes(), bytes_}, {out, state_size_});
        return;
    }
    const std::uint64_t* const tile = tile_.data();
    for (std::size_t first = 0; first < state_size_; first += tile_places) {
        const std::size_t places = std::min(tile_places, state_size_ - first);
        join_times({&newest_[first * lanes * bytes_], time_bytes(), bytes_},
                   std::span(tile_).first(places * lanes));
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            std::uint64_t* const row = out + lane * lane_words_ + first;
            for (std::size_t at = 0; lane + lanes_ahead < lanes && at < places; at += line_words) {
                __builtin_prefetch(row + lanes_ahead * lane_words_ + at, 1);
            }
            for (std::size_t place = 0; place < places; ++place) {
                row[place] = tile[place * lanes + lane];
            }
        }
    }
}

void PackRecord::get(std::size_t lane, std::size_t sample, std::span<Count> state) const {
    const std::uint64_t* words = &words_[index_of(lane, sample)];
    const std::size_t shift = 8 * bytes_ * (sample % times_per_word_);
    const std::uint64_t mask = (std::uint64_t{1} << 8 * bytes_) - 1;
    for (Count& count : state) {
        count = static_cast<Count>(*words++ >> shift & mask);
    }
}

void PackRecord::Lane::read(std::size_t first, std::size_t place, std::size_t step, double centre,
                            double* out) const {
    widen_words({&pack_.words_[pack_.index_of(lane_, first)], pack_.state_size_, pack_.bytes_},
                place, step, centre, out);
}

}  // namespace rpswave
