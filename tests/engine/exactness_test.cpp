// Each test that an engine is right also shows that it would notice a wrong rate.
#include <cmath>

#include "engine/master_equation.hpp"
#include "rpswave/engine/start.hpp"

namespace rpswave::test {
namespace {

class Exactness : public testing::TestWithParam<Variant> {};

const CyclicSystem ring_of_three{unequal_rates, {3, 1}, 3};
const std::vector<Count> ring_start{2, 1, 0, 0, 0, 0, 0, 1, 1};

/// From a separate solution of the master equation.
const std::vector<Expected> ring_reference{
    {0.5,
     {1.28843774509, 0.662755652159, 0.22238054566, 0.548172707063, 0.517495429571, 0.290228876919,
      0.406185930892, 0.904238562204, 0.653480152792},
     {0.649114601608, 0.458395265586, 0.22387692203, 0.50182894787, 0.481909341599, 0.29850342196,
      0.376430121972, 0.564042331172, 0.447850290864}},
    {2,
     {1.01594414006, 0.758715374755, 0.565696394476, 0.952268563545, 0.790688700728, 0.585060715338,
      0.902611526284, 0.82570186688, 0.607997287864},
     {0.865179771578, 0.728720688448, 0.59449442796, 0.843219134279, 0.760301550846, 0.61664176761,
      0.809221381065, 0.780681216275, 0.633311377739}},
    {8,
     {0.935213544374, 0.822630083657, 0.880950469663, 0.935198647356, 0.822655818133,
      0.880939618689, 0.935185287227, 0.822677355039, 0.880931341091},
     {0.914122311125, 0.839447771846, 0.875024740522, 0.914110173834, 0.839469663957,
      0.875019324881, 0.914099083822, 0.839487261601, 0.875015220517}}};

TEST(MasterEquationSolver, GivesTheReferenceValues) {
    const Expected solved = MasterEquation(ring_of_three, ring_start).at(0.5);
    for (std::size_t i = 0; i < solved.means.size(); ++i) {
        EXPECT_NEAR(solved.means[i], ring_reference[0].means[i], 1e-9);
        EXPECT_NEAR(solved.variances[i], ring_reference[0].variances[i], 1e-9);
    }
}

TEST_P(Exactness, MatchesTheMasterEquationCellByCell) {
    EXPECT_LT(
        worst_distance(GetParam(), ring_of_three, ring_start, ring_reference, scaled(100'000)),
        sigmas);
}

TEST_P(Exactness, EveryWrongRateIsNoticed) {
    for (const auto rate :
         {&Rates::beta, &Rates::sigma, &Rates::zeta, &Rates::mu, &Rates::hop, &Rates::swap}) {
        CyclicSystem wrong = ring_of_three;
        wrong.rates.*rate *= 1.4;
        EXPECT_GT(worst_distance(GetParam(), wrong, ring_start, {ring_reference[0]}, 50'000),
                  sigmas);
    }
}

TEST_P(Exactness, SmallestLatticesMatchTheMasterEquation) {
    struct Case {
        Lattice lattice;
        Count capacity;
        std::vector<Count> start;
    };
    const std::vector<Case> cases{
        {{1, 1}, 5, {2, 1, 0}},
        {{1, 2}, 1, {1, 0, 0}},
        {{2, 1}, 3, {2, 1, 0, 0, 0, 1}},
        {{2, 1}, 2, {1, 1, 0, 0, 0, 2}},  // full
        {{4, 1}, 1, {1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1}},
        {{2, 2}, 1, {1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1}},
    };
    for (const auto& [lattice, capacity, start] : cases) {
        CyclicSystem system{unequal_rates, lattice, capacity};
        const Expected expected = MasterEquation(system, start).at(1.5);
        EXPECT_LT(worst_distance(GetParam(), system, start, {expected}, scaled(20'000)), sigmas);
        system.rates.mu *= 3;
        EXPECT_GT(worst_distance(GetParam(), system, start, {expected}, 20'000), sigmas);
    }
}

TEST_P(Exactness, MutationAloneIsMultinomial) {
    CyclicSystem system{{.mu = 0.2}, {1, 1}, 300};
    const double stays = (1 + 2 * std::exp(-3 * 0.2 * 1.5)) / 3;
    Expected expected{1.5, {}, {}};
    for (const double chance : {stays, (1 - stays) / 2, (1 - stays) / 2}) {
        expected.means.push_back(200 * chance);
        expected.variances.push_back(200 * chance * (1 - chance));
    }
    EXPECT_LT(worst_distance(GetParam(), system, {200, 0, 0}, {expected}, scaled(10'000)), sigmas);
    system.rates.mu *= 1.02;
    EXPECT_GT(worst_distance(GetParam(), system, {200, 0, 0}, {expected}, 10'000), sigmas);
}

TEST_P(Exactness, SelectionAloneIsPureDeath) {
    // At this capacity a twelfth of the 16-bit values are surplus, which the rate must make up for.
    CyclicSystem system{{.sigma = 0.9}, {1, 1}, 6000};
    const double survives = std::exp(-0.9 * 2000 / 6000);
    const Expected expected{
        1, {2000, 1000 * survives, 0}, {0, 1000 * survives * (1 - survives), 0}};
    EXPECT_LT(worst_distance(GetParam(), system, {2000, 1000, 0}, {expected}, scaled(3000)),
              sigmas);
    system.rates.sigma *= 1.02;
    EXPECT_GT(worst_distance(GetParam(), system, {2000, 1000, 0}, {expected}, 3000), sigmas);
}

TEST_P(Exactness, HopsAloneDiffuseOnTheSquare) {
    constexpr std::size_t side = 5;
    CyclicSystem system{{.hop = 0.7}, {side, 2}, 40};
    std::vector<Count> start(system.state_size());
    start[3 * (1 * side + 4)] = 40;
    // For one species the exclusion cancels in the mean, which obeys the lattice heat equation.
    const auto kernel = [](std::size_t offset) {
        double sum = 0;
        for (std::size_t n = 0; n < side; ++n) {
            const double k = two_pi * static_cast<double>(n) / side;
            sum +=
                std::cos(k * static_cast<double>(offset)) * std::exp(-0.7 * (2 - 2 * std::cos(k)));
        }
        return sum / side;
    };
    Expected expected{1, std::vector<double>(start.size()), {}};
    for (std::size_t cell = 0; cell < side * side; ++cell) {
        expected.means[3 * cell] = 40 * kernel(cell / side + side - 1) * kernel(cell % side + 1);
    }
    EXPECT_LT(worst_distance(GetParam(), system, start, {expected}, scaled(4000)), sigmas);
    system.rates.hop *= 1.1;
    EXPECT_GT(worst_distance(GetParam(), system, start, {expected}, 4000), sigmas);
}

TEST_P(Exactness, NothingHappensWithoutIndividualsOrRates) {
    const CyclicSystem frozen{{}, {3, 1}, 3};
    for (const auto& [system, start] :
         {std::pair{ring_of_three, std::vector<Count>(9)}, std::pair{frozen, ring_start}}) {
        const auto engine = GetParam().make(system);
        engine->restart({}, start);
        EXPECT_EQ(run_span(*engine, system, 100), start);
        EXPECT_EQ(engine->events(0), 0U);
    }
}

TEST_P(Exactness, CountsOnlyRealEvents) {
    const CyclicSystem system{{.sigma = 1}, {1, 1}, 100};
    const auto engine = GetParam().make(system);
    engine->restart({}, std::vector<Count>{40, 50, 0});
    const auto state = run_span(*engine, system, 30);
    EXPECT_EQ(static_cast<Count>(engine->events(0)), 50 - state[1]);
    EXPECT_LT(state[1], 5);
}

TEST_P(Exactness, RealisationsAreUncorrelated) {
    const auto engine = GetParam().make(ring_of_three);
    const auto deviation = [&](std::uint64_t seed, std::uint32_t realisation) {
        engine->restart(stream_key(ring_of_three, seed, GetParam().apart() * realisation),
                        ring_start);
        return run_span(*engine, ring_of_three, 2)[0] - ring_reference[1].means[0];
    };
    Moments with_next;
    Moments with_other_seed;
    Moments with_itself;
    for (std::uint32_t realisation = 0; realisation < 20'000; realisation += 2) {
        const double own = deviation(1, realisation);
        with_next.add(own * deviation(1, realisation + 1));
        with_other_seed.add(own * deviation(2, realisation));
        with_itself.add(own * deviation(1, realisation));
    }
    EXPECT_LT(distance(with_next.mean(), 0), sigmas);
    EXPECT_LT(distance(with_other_seed.mean(), 0), sigmas);
    EXPECT_GT(distance(with_itself.mean(), 0), sigmas);
}

INSTANTIATE_TEST_SUITE_P(Engines, Exactness, testing::ValuesIn(variants),
                         testing::PrintToStringParamName());

/// The greatest difference in a mean count between another engine and `direct`, in standard errors.
double distance_from_direct(const CyclicSystem& system, std::unique_ptr<Engine> other,
                            std::uint32_t realisations, std::uint32_t apart = 1) {
    const Count tenth = system.capacity / 10;
    const std::vector<Count> start{5 * tenth, 2 * tenth, tenth, 0, tenth, 3 * tenth, tenth, 0, 0};
    std::array<std::vector<Moments>, 2> moments{std::vector<Moments>(9), std::vector<Moments>(9)};
    const std::array engines{make_direct_engine(system), std::move(other)};
    for (std::uint32_t i = 0; i < 2 * realisations; ++i) {
        engines[i % 2]->restart(stream_key(system, 3, i * apart), start);
        const auto state = run_span(*engines[i % 2], system, 4000.0 / system.capacity);
        for (std::size_t at = 0; at < state.size(); ++at) {
            moments[i % 2][at].add(state[at] - start[at]);
        }
    }
    double worst = 0;
    for (std::size_t at = 0; at < start.size(); ++at) {
        const Estimate direct = moments[0][at].mean();
        const Estimate pairs = moments[1][at].mean();
        worst = std::max(
            worst, distance({pairs.value, std::hypot(pairs.error, direct.error)}, direct.value));
    }
    return reported(worst, realisations);
}

TEST(LargeCapacity, PairsAgreesWithDirect) {
    for (const Count capacity : {5000, 1'000'000, 100'000'000}) {
        const CyclicSystem system{unequal_rates, {3, 1}, capacity};
        CyclicSystem wrong = system;
        wrong.rates.zeta *= 1.3;
        EXPECT_LT(distance_from_direct(system, make_pairs(system), scaled(200)), sigmas);
        EXPECT_GT(distance_from_direct(system, make_pairs(wrong), 200), sigmas);
    }
}

TEST(LargeCapacity, LanesAgreesWithDirect) {
    const Variant lanes{"lanes", std::nullopt};
    for (const Count capacity : {100, 256, 21846, 32767}) {
        const CyclicSystem system{unequal_rates, {3, 1}, capacity};
        CyclicSystem wrong = system;
        wrong.rates.mu *= 1.5;
        const auto distance_of = [&](const CyclicSystem& for_lanes, std::uint32_t realisations) {
            return distance_from_direct(system, lanes.make(for_lanes), realisations, lanes.apart());
        };
        EXPECT_LT(distance_of(system, scaled(200)), sigmas);
        if (capacity > 1000) {  // the smaller ones have reached the fixed point, whatever μ is
            EXPECT_GT(distance_of(wrong, 200), sigmas);
        }
    }
}

void expect_agreement_with_direct(const Variant& variant) {
    for (const Count capacity : {100, 5000, 40'000}) {
        const CyclicSystem system{unequal_rates, {3, 1}, capacity};
        CyclicSystem wrong = system;
        wrong.rates.mu *= 1.5;
        EXPECT_LT(distance_from_direct(system, variant.make(system), scaled(200), variant.apart()),
                  sigmas);
        if (capacity > 1000) {
            EXPECT_GT(distance_from_direct(system, variant.make(wrong), 200, variant.apart()),
                      sigmas);
        }
    }
}

TEST(LargeCapacity, BitsAgreesWithDirect) {
    expect_agreement_with_direct({"bits", std::nullopt});
}

TEST(LargeCapacity, CircuitAgreesWithDirect) {
    expect_agreement_with_direct({"circuit", std::nullopt});
}

TEST(RandomStart, DrawsEachSlotAtTheFixedPoint) {
    const CyclicSystem system{unequal_rates, {20'000, 1}, 50};
    const double density = 1.3 / (3 * 1.3 + 0.7);
    const auto state = Start{}.state(system, stream_key(system, 1, 0));
    for (std::size_t species = 0; species < 3; ++species) {
        Moments counts(50 * density);
        for (std::size_t at = species; at < state.size(); at += 3) {
            counts.add(state[at]);
        }
        EXPECT_LT(distance(counts.mean(), 50 * density), sigmas);
        EXPECT_LT(distance(counts.mean_square(), 50 * density * (1 - density)), sigmas);
        EXPECT_GT(distance(counts.mean_square(), 50 * density), sigmas);  // not Poisson
    }
}

TEST(UniformStart, NeverOverfillsACell) {
    const Start start{Start::Kind::uniform, {}};
    EXPECT_EQ(start.state(CyclicSystem{{1, 1}, {}, 2}, {}), (std::vector<Count>{0, 0, 0}));
    EXPECT_EQ(start.state(CyclicSystem{{1, 1}, {}, 51}, {}), (std::vector<Count>{13, 13, 13}));
}

}  // namespace
}  // namespace rpswave::test
