#include "rpswave/engine/circuit/first_slots.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "rpswave/engine/circuit/plane_loops.hpp"

namespace rpswave {
namespace {

class RandomPlanes {
public:
    explicit RandomPlanes(PackRandomness& randomness) : randomness_(randomness) {}

    Plane next() {
        if (used_ == block_words) {
            randomness_.fill(block_words, words_.data());
            used_ = 0;
        }
        Plane plane;
        std::copy_n(&words_[std::exchange(used_, used_ + plane_words)], plane_words,
                    plane.words.begin());
        return plane;
    }

private:
    static constexpr std::size_t block_words = 1024;

    alignas(64) std::array<std::uint64_t, block_words + spare_words> words_{};
    std::size_t used_ = block_words;
    PackRandomness& randomness_;
};

/// Compares each lane's uniform number with a share, one binary digit at a time.
struct Comparison {
    explicit Comparison(double share) {
        // What rounding leaves of a full cell is nothing.
        if (share > 1 - 1e-14) {
            below = ~Plane{};
        } else {
            digits = static_cast<std::uint64_t>(std::ldexp(share, 64));
            open = ~Plane{};
        }
    }

    bool is_open() const {
        return digits != 0 && std::reduce(open.words.begin(), open.words.end(), std::uint64_t{0},
                                          std::bit_or()) != 0;
    }

    void take(const Plane& digit) {
        if (digits >> 63 != 0) {
            below = below | (open & ~digit);
            open = open & digit;
        } else {
            open = open & ~digit;
        }
        digits <<= 1;
    }

    Plane below, open;
    std::uint64_t digits = 0;  ///< that are left of the share
};

/// Each lane's species come in order, and then its vacancies.
void fill_in_order(const System& system, std::span<const Count> states, std::span<Plane> slots) {
    const std::size_t planes = planes_for(system.species);
    const auto capacity = static_cast<std::size_t>(system.capacity);
    const std::size_t lanes = states.size() / system.state_size();
    std::ranges::fill(slots, Plane{});
    for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
        const auto own = slots.subspan(cell * capacity * planes, capacity * planes);
        // Where a lane's code changes is marked, and the marks are then carried along the cell.
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            Plane marked = lanes == 1 ? ~Plane{} : Plane{};
            if (lanes > 1) {
                marked.flip(lane);
            }
            std::size_t slot = 0;
            for (unsigned code = 0; code <= system.species && slot < capacity; ++code) {
                const unsigned next = code == system.species ? 0 : code + 1;
                for (std::size_t plane = 0; plane < planes; ++plane) {
                    if (((code ^ next) >> plane & 1) != 0) {
                        own[slot * planes + plane] = own[slot * planes + plane] ^ marked;
                    }
                }
                slot +=
                    next == 0
                        ? 0
                        : static_cast<std::size_t>(
                              states[lane * system.state_size() + cell * system.species + code]);
            }
        }
        for (std::size_t at = planes; at < own.size(); ++at) {
            own[at] = own[at] ^ own[at - planes];
        }
    }
}

/// Any order of a cell's slots is exact. But lanes that hold the same in the same slots would react
/// alike, so each slot is swapped with some others, in half of the lanes each time.
void shuffle_cells(const System& system, const Coins& coins, PackRandomness& randomness,
                   std::span<Plane> slots) {
    constexpr int passes = 4;
    const std::size_t planes = planes_for(system.species);
    const auto capacity = static_cast<std::uint64_t>(system.capacity);
    const std::size_t count = slots.size() / planes;
    alignas(64) std::array<std::uint64_t, block_steps + spare_words> random{};
    std::array<std::uint32_t, block_steps> words{};
    std::array<StepRow, 2> rows;
    for (int pass = 0; pass < passes && capacity > 1; ++pass) {
        for (std::size_t first = 0; first < count; first += block_steps) {
            const std::size_t steps = std::min(block_steps, count - first);
            randomness.fill(steps, random.data());
            for (std::size_t step = 0; step < steps; ++step) {
                const std::size_t slot = first + step;
                const std::size_t other =
                    slot - slot % capacity + ((random[step] >> 32) * capacity >> 32);
                rows[first_slot].at[step] = static_cast<std::uint32_t>(slot * planes * plane_words);
                rows[second_slot].at[step] =
                    static_cast<std::uint32_t>(other * planes * plane_words);
                words[step] = static_cast<std::uint32_t>(random[step]);
            }
            swap_slots({rows.data(), words.data(), coins.fair(), steps, 1, planes}, slots.data());
        }
    }
}

}  // namespace

void fill_at_random(const System& system, PackRandomness& randomness, std::span<Plane> slots) {
    const std::size_t planes = planes_for(system.species);
    std::vector<Comparison> fresh;
    double share = 0;
    for (const double density : system.start_densities) {
        fresh.emplace_back(share += density);
    }
    RandomPlanes random(randomness);
    std::vector<Comparison> comparisons;
    std::ranges::fill(slots, Plane{});
    for (std::size_t first = 0; first < slots.size(); first += planes) {
        comparisons = fresh;
        while (std::ranges::any_of(comparisons, &Comparison::is_open)) {
            const Plane digit = random.next();
            for (Comparison& comparison : comparisons) {
                comparison.take(digit);
            }
        }
        Plane taken;
        for (Content species = 0; species < static_cast<Content>(system.species); ++species) {
            const Plane own = comparisons[species].below & ~taken;
            taken = taken | own;
            for (std::size_t plane = 0; plane < planes; ++plane) {
                if ((code_of(species) >> plane & 1) != 0) {
                    slots[first + plane] = slots[first + plane] | own;
                }
            }
        }
    }
}

void fill_from_counts(const System& system, std::span<const Count> states, const Coins& coins,
                      PackRandomness& randomness, std::span<Plane> slots) {
    fill_in_order(system, states, slots);
    shuffle_cells(system, coins, randomness, slots);
}

}  // namespace rpswave
