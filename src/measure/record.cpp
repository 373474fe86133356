#include "rpswave/measure/record.hpp"

#include <algorithm>

#include "rpswave/measure/vector_loops.hpp"

namespace rpswave {

void PlainRecord::read(std::size_t first, std::size_t place, std::size_t step, double* out) const {
    const std::size_t last = values_.size() / state_size_ - 1;
    for (; place < state_size_; place += step) {
        for (std::size_t time = first; time < first + block_times; ++time) {
            *out++ = values_[std::min(time, last) * state_size_ + place] * unit_;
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
      newest_(state_size_ * lanes),
      words_(lanes * lane_words_) {}

void PackRecord::put(std::size_t sample, std::span<const Count> counts) {
    const std::size_t place = sample % times_per_word_;
    shift_into_words(counts, static_cast<int>(8 * bytes_ * place), newest_.data());
    if (place + 1 == times_per_word_) {
        settle(sample);
    }
}

void PackRecord::settle(std::size_t last_sample) {
    constexpr std::size_t tile = 32;  // places whose words stay in the nearest cache
    std::uint64_t* const out = &words_[index_of(0, last_sample)];
    const std::uint64_t* const newest = newest_.data();
    const std::size_t lanes = lanes_;
    for (std::size_t first = 0; first < state_size_; first += tile) {
        const std::size_t end = std::min(state_size_, first + tile);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            std::uint64_t* const row = out + lane * lane_words_;
            for (std::size_t place = first; place < end; ++place) {
                row[place] = newest[place * lanes + lane];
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

void PackRecord::Lane::read(std::size_t first, std::size_t place, std::size_t step,
                            double* out) const {
    widen_words({&pack_.words_[pack_.index_of(lane_, first)], pack_.state_size_, pack_.bytes_},
                place, step, out);
}

}  // namespace rpswave
