#include "rpswave/engine/bits/bit_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "rpswave/engine/three_cycle.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

/// With so few planes, the shared bits of a coin make a pack's number of heads vary by this much
/// more than that of independent lanes.
double coin_inflation(double chance, std::size_t planes) {
    const double rest = std::fmod(std::ldexp(chance, static_cast<int>(planes)), 1);
    return rest == 0 ? 0
                     : bit_lanes * std::ldexp(rest * (1 - rest), -2 * static_cast<int>(planes)) /
                           (chance * (1 - chance));
}

}  // namespace

std::uint64_t EventCounter::of(std::size_t lane) const {
    std::uint64_t count = 0;
    for (std::size_t digit = digit_count; digit-- > 0;) {
        count *= 2;
        for (const std::uint64_t word : digits[digit]) {
            count += word >> lane & 1;
        }
    }
    return earlier[lane] + count;
}

void EventCounter::make_room() {
    if (++blocks * bit_steps >> digit_count != 0) {
        for (std::size_t lane = 0; lane < bit_lanes; ++lane) {
            earlier[lane] = of(lane);
        }
        digits = {};
        blocks = 1;
    }
}

BitPlan::BitPlan(const System& system)
    : lattice(system.lattice),
      capacity(static_cast<std::uint32_t>(system.capacity)),
      slots(static_cast<std::uint32_t>(system.slots())),
      // At most a sixteenth of the values are surplus, unless that would leave too few bins.
      bin_bits(std::clamp(28 - static_cast<int>(std::bit_width(capacity - 1)), 5, 16)),
      first_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << 32) % slots)),
      second_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << 32) %
                                                (std::uint64_t{capacity} << bin_bits))) {
    const ThreeCycle rates = ThreeCycle::of(system).value();
    const double defeat = rates.selection + rates.replacement;
    const double most = std::max(rates.birth, defeat);
    birth_is_certain = rates.birth >= defeat;
    // A chance of 1 has no digits below the point, so it is written as 0.111…
    const std::array chances{most > 0 ? std::min(rates.birth, defeat) / most : 0,
                             most > 0 ? rates.selection / most : 0};
    while (planes < most_planes && std::max(coin_inflation(chances[0], planes),
                                            coin_inflation(chances[1], planes)) > 0.05) {
        ++planes;
    }
    std::array<double, 2> rests{};
    for (std::size_t i = 0; i < 2; ++i) {
        const double scaled = std::ldexp(chances[i], static_cast<int>(planes));
        Coin& coin = i == 0 ? rarer : selection;
        coin.digits = std::min(static_cast<std::uint32_t>(scaled), (1U << planes) - 1);
        rests[i] = scaled - coin.digits;
    }

    // Either slot of a fight can be the actor, so fights come at half the rate.
    const auto [lesser, greater] = std::minmax(rests[0], rests[1]);
    const double edges = lattice.side > 1 ? 1 : 0;
    const double across = lattice.dimensions > 1 ? edges : 0;
    const double both = std::min(rates.hop, rates.swap);
    const double lone = std::abs(rates.hop - rates.swap);
    kind_rates = {most / 2 * lesser,
                  most / 2 * (greater - lesser),
                  most / 2 * (1 - greater),
                  2 * rates.mutation,
                  edges * both,
                  edges * lone,
                  across * lone,
                  across * both};
    swaps = rates.swap > 0;
    hops_more = rates.hop >= rates.swap;
    if (std::ranges::max(kind_rates) == 0) {
        return;
    }
    const double bin_count = std::ldexp(1, bin_bits);
    bins = KindBins(kind_rates, bin_count);
    const auto end_of = [&](std::size_t kind) {
        return static_cast<std::int64_t>(16 * bins.ends[kind]) + static_cast<std::int64_t>(kind);
    };
    rarer.carry_end = end_of(rests[0] <= rests[1] ? 0 : 1);
    selection.carry_end = end_of(rests[0] <= rests[1] ? 1 : 0);
    fight_end = end_of(2);
    local_end = end_of(3);
    lone_start = end_of(4);
    first_axis_end = end_of(5);
    lone_end = end_of(6);
    end = end_of(7);
    total_rate = system.slots() * bins.rate * bin_count / (bin_count - 1) / fair_share();
}

double BitPlan::fair_share() const {
    return (1 - std::ldexp(first_surplus, -32)) * (1 - std::ldexp(second_surplus, -32));
}

BitPlan::Step BitPlan::decode(const BitBlock& block, std::size_t step) const {
    const std::uint64_t word = block.words[step];
    const std::uint64_t first = (word & 0xffffffff) * slots;
    const std::uint64_t second = (word >> 32) * (std::uint64_t{capacity} << bin_bits);
    const auto slot = static_cast<std::uint32_t>(first >> 32);
    // An idle step is a move from a slot to itself.
    const Step idle{slot, slot, end};
    if (static_cast<std::uint32_t>(first) < first_surplus ||
        static_cast<std::uint32_t>(second) < second_surplus) {
        return idle;
    }
    auto rank = static_cast<std::int64_t>((second >> 32) % (1U << bin_bits) * 16 + 15);
    if (rank >= end) {
        const std::size_t kind = bins.remainder_kind(
            block.key.bits(StreamId::attempt_remainders, block.number * bit_steps + step)[0]);
        if (kind == kind_rates.size()) {
            return idle;
        }
        rank =
            static_cast<std::int64_t>(16 * bins.ends[kind]) + static_cast<std::int64_t>(kind) - 1;
    }
    const std::size_t here = slot / capacity;
    const std::size_t there =
        rank < local_end ? here : lattice.next(here, rank < first_axis_end ? 0 : 1);
    return {slot, static_cast<std::uint32_t>(there * capacity + (second >> 32 >> bin_bits)), rank};
}

std::uint64_t BitPlan::toss(const Coin& coin, const BitBlock& block, std::size_t step,
                            std::int64_t rank) const {
    // From the last digit to the first. A plane's bit is set where the number's digit is 0.
    std::uint64_t heads = rank < coin.carry_end ? ~std::uint64_t{0} : 0;
    for (std::size_t plane = 0; plane < planes; ++plane) {
        const std::uint64_t zeros = block.plane_bits(plane, step);
        heads = (coin.digits >> plane & 1) != 0 ? heads | zeros : heads & zeros;
    }
    return heads;
}

}  // namespace rpswave
