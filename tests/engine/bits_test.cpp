#include <map>
#include <set>

#include "engine/ensembles.hpp"
#include "rpswave/engine/bits/circuit-inl.hpp"

namespace rpswave::test {
namespace {

/// The rate per slot of each change to an ordered pair, within a cell or across an edge.
using PairRates = std::map<std::tuple<bool, ContentPair, ContentPair>, double>;

constexpr std::array<Content, 4> bit_contents{vacancy, 0, 1, 2};

PairRates rates_of_table(const System& system) {
    PairRates rates;
    for (const auto& [reach, before, after, rate] : system.reactions) {
        if (reach == Reach::slot) {
            for (const Content other : bit_contents) {
                rates[{false, {before[0], other}, {after[0], other}}] += rate;
            }
        } else if (reach == Reach::cell) {
            rates[{false, {before[0], before[1]}, {after[0], after[1]}}] += rate / 2;
            rates[{false, {before[1], before[0]}, {after[1], after[0]}}] += rate / 2;
        } else {
            rates[{true, {before[0], before[1]}, {after[0], after[1]}}] +=
                rate * static_cast<double>(system.lattice.dimensions);
        }
    }
    return rates;
}

/// Puts all 16 pairs through the circuit, one in each lane.
void add_outcomes(const HWY_NAMESPACE::Chances<std::uint64_t>& may, bool across, double rate,
                  PairRates& rates) {
    BitSlot a{0xf0f0, 0xff00};
    BitSlot b{0xaaaa, 0xcccc};
    const std::uint64_t changed = HWY_NAMESPACE::attempt<true>(may, a.low, a.high, b.low, b.high);
    for (std::size_t lane = 0; lane < 16; ++lane) {
        const auto content = [lane](const BitSlot& slot) {
            return bit_contents[(slot.low >> lane & 1) + 2 * (slot.high >> lane & 1)];
        };
        const ContentPair before{bit_contents[lane / 4], bit_contents[lane % 4]};
        const ContentPair after{content(a), content(b)};
        EXPECT_EQ((changed >> lane & 1) != 0, after != before);
        if (after != before && rate > 0) {
            rates[{across, before, after}] += rate;
        }
    }
}

/// From the bins of each kind, and every value of a coin's own bits.
PairRates rates_of_plan(const BitPlan& plan) {
    const auto lanes_if = [](bool condition) { return condition ? ~std::uint64_t{0} : 0; };
    const double bins = std::ldexp(1, plan.bin_bits);
    PairRates rates;
    for (const auto& [fraction, kind] : plan.bins.fractions) {
        const double share = (plan.bins.ends[kind] - (kind == 0 ? 0 : plan.bins.ends[kind - 1]) +
                              fraction * (bins - plan.bins.ends.back())) /
                             bins;
        const double rate = std::ldexp(share * plan.fair_share() * plan.total_rate / plan.slots,
                                       -static_cast<int>(plan.planes));
        const auto rank = static_cast<std::int64_t>(16 * plan.bins.ends[kind]) + kind - 1;
        const bool fight = rank < plan.fight_end;
        const bool move = rank >= plan.local_end;
        const bool lone = rank >= plan.lone_start && rank < plan.lone_end;
        for (std::uint32_t own = 0; own < 1U << plan.planes; ++own) {
            const auto heads = [&](const BitPlan::Coin& coin) {
                return own < coin.digits + (rank < coin.carry_end ? 1 : 0);
            };
            add_outcomes({lanes_if(fight && (plan.birth_is_certain || heads(plan.rarer))),
                          lanes_if(fight && (!plan.birth_is_certain || heads(plan.rarer))),
                          lanes_if(!fight && !move), lanes_if(move && (plan.hops_more || !lone)),
                          lanes_if(move && (!plan.hops_more || !lone)),
                          lanes_if(fight ? heads(plan.selection) : own % 2 == 0)},
                         move, rate, rates);
        }
    }
    return rates;
}

TEST(Bits, TheCircuitHasTheTablesRatesOnAllPairsHoweverSmall) {
    for (const Rates& rates :
         {unequal_rates, Rates{1, 1, 0.6, 0.043, 0.5, 0}, Rates{0.2, 0.07, 2.1, 0.05, 0.1, 3},
          Rates{1e-13, 1e-7, 2, 3, 1e-11, 1}, Rates{1, 1e-15, 1e-14, 1e-16, 0.5, 1e-9},
          Rates{1, 1, 0, 0, 0, 1}}) {
        for (const Count capacity : {50, 50'000'000}) {
            const System system = CyclicSystem{rates, {6, 2}, capacity};
            const PairRates expected = rates_of_table(system);
            const PairRates found = rates_of_plan(BitPlan(system));
            ASSERT_EQ(found.size(), expected.size());
            for (const auto& [change, rate] : expected) {
                // Up to 2¹⁴ equal terms are added.
                EXPECT_NEAR(found.at(change) / rate, 1, 1e-12);
            }
        }
    }
}

TEST(Bits, ACoinComparesALanesOwnNumberWithItsChance) {
    const BitPlan plan(CyclicSystem{{0.2, 0.07, 2.1}, {}, 10});
    BitBlock block;
    block.steps = 70;
    fill_words({}, 0, block.plane_at(plan.planes), block.words.data());
    for (std::size_t at = 0; at < block.steps * bit_lanes; ++at) {
        std::uint32_t own = 0;
        for (std::size_t plane = 0; plane < plan.planes; ++plane) {
            own |= static_cast<std::uint32_t>(
                       ~block.plane_bits(plane, at / bit_lanes) >> at % bit_lanes & 1)
                   << plane;
        }
        for (const std::uint32_t carry : {0U, 1U}) {
            const std::uint64_t heads =
                plan.toss(plan.selection, block, at / bit_lanes, plan.selection.carry_end - carry);
            ASSERT_EQ((heads >> at % bit_lanes & 1) != 0, own < plan.selection.digits + carry);
        }
    }
}

TEST(Bits, ALaneReadsEachRandomBitOfAPlaneAtMostOnce) {
    BitBlock block;
    block.steps = bit_steps;
    std::set<const std::uint8_t*> first_bytes;
    for (std::size_t plane = 0; plane < most_planes; ++plane) {
        for (std::size_t step = 0; step < bit_steps; ++step) {
            const std::uint8_t* bytes = block.plane_bytes(plane, step);
            ASSERT_TRUE(first_bytes.insert(bytes).second);
            ASSERT_LE(bytes + 8, reinterpret_cast<const std::uint8_t*>(
                                     &block.words[block.plane_at(plane + 1)]));
        }
    }
}

TEST(Bits, RefusesAnyOtherModel) {
    System system = CyclicSystem{unequal_rates, {3, 1}, 5};
    EXPECT_EQ(engine_named("bits").refusal(system), "");
    for (Reaction& reaction : system.reactions) {
        const double rate = std::exchange(reaction.rate, 7);
        EXPECT_NE(engine_named("bits").refusal(system), "");
        reaction.rate = rate;
    }
    system.reactions.push_back({Reach::slot, {0}, {vacancy}, 1});
    EXPECT_NE(engine_named("bits").refusal(system), "");
}

TEST(Bits, RatesAMillionthOfTheOthersComeOutRight) {
    // A pack shares the times of its mutations, so each pack is one measurement.
    const auto mean_events = [](const CyclicSystem& system, const std::vector<Count>& start,
                                double time, std::uint32_t packs, const auto& count_of) {
        Moments moments;
        for (std::uint32_t pack = 0; pack < packs; ++pack) {
            const SimulatedPack done(engine_named("bits"), system, {time, 1, 1}, 5, pack,
                                     {Start::Kind::given, start});
            double sum = 0;
            for (std::size_t lane = 0; lane < bit_lanes; ++lane) {
                sum += count_of(done, lane) / bit_lanes;
            }
            moments.add(sum);
        }
        return moments.mean();
    };
    const Estimate mutants =
        mean_events({{.mu = 1e-6, .hop = 1}, {2, 1}, 1000}, {1000, 0, 0, 1000, 0, 0}, 250, 400,
                    [](const auto& done, std::size_t lane) {
                        return 2000.0 - done.records[lane][0] - done.records[lane][3];
                    });
    const double expected = 2000 * 2 * (1 - std::exp(-3e-6 * 250)) / 3;
    EXPECT_LT(distance(mutants, expected), sigmas);
    EXPECT_GT(distance(mutants, 1.4 * expected), sigmas);

    // A birth soon follows each death, which is left to a coin.
    const Estimate deaths =
        mean_events({{.beta = 1, .sigma = 1e-6}, {}, 1000}, {500, 500, 0}, 4000, 30,
                    [](const auto& done, std::size_t lane) {
                        return static_cast<double>(done.engine->events(lane)) / 2;
                    });
    EXPECT_LT(distance(deaths, 1), sigmas);
    EXPECT_GT(distance(deaths, 1.25), sigmas);
}

TEST(Bits, CountsEventsPastTheDigitsOfItsCounter) {
    const CyclicSystem system{{.sigma = 1}, {}, 400'000};
    const SimulatedPack done(engine_named("bits"), system, {4, 1, 1}, 5, 0,
                             {Start::Kind::given, {200'000, 200'000, 0}});
    for (std::size_t lane = 0; lane < bit_lanes; ++lane) {
        EXPECT_EQ(static_cast<Count>(done.engine->events(lane)), 200'000 - done.records[lane][1]);
        EXPECT_LT(done.records[lane][1], 30'000);
    }
}

}  // namespace
}  // namespace rpswave::test
