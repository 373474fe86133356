// Random small models go through the parser and every engine.
#include "engine/drawn_model.hpp"
#include "support/instruction_sets.hpp"

namespace rpswave::test {
namespace {

/// In standard errors, which allow for ten realisations in states that are too rare to have come.
double distance_from_exact(const Variant& variant, const System& system, const DrawnModel& model,
                           const Expected& exact) {
    const std::uint32_t realisations = scaled(3000);
    std::vector<Moments> moments(exact.means.begin(), exact.means.end());
    const auto engine = variant.make(system);
    for (std::uint32_t realisation = 0; realisation < realisations; ++realisation) {
        engine->restart(stream_key(system, 25, variant.apart() * realisation), model.start);
        const auto state = run_span(*engine, system, exact.time);
        for (std::size_t i = 0; i < state.size(); ++i) {
            moments[i].add(state[i]);
        }
    }
    double worst = 0;
    for (std::size_t i = 0; i < moments.size(); ++i) {
        for (const auto& [found, expected] :
             {std::pair(moments[i].mean(), exact.means[i]),
              std::pair(moments[i].mean_square(), exact.variances[i])}) {
            worst = std::max(
                worst,
                distance({found.value, std::hypot(found.error, std::sqrt(10) / realisations)},
                         expected));
        }
    }
    return worst;
}

TEST(AnyModels, EveryEngineThatAcceptsOneMatchesItsMasterEquation) {
    Stream random({}, StreamId::start);
    std::map<std::string, int> runs;
    int noticed = 0;
    for (int trial = 0; trial < 60; ++trial) {
        const DrawnModel model(random);
        const Expected exact = MasterEquation(model.start, [&](const auto& state) {
                                   return model.moves_from(state);
                               }).at(1);
        const System system = model.system();
        std::vector<Variant> engines{
            {"direct", std::nullopt}, {"general", PairsLayout::general}, {"circuit", std::nullopt}};
        if (pairs_layout_for(system) != PairsLayout::general) {
            engines.push_back({"slots", PairsLayout::slots});
            engines.insert(engines.end(), model.species <= 3 ? 1 : 0,
                           {"counts", PairsLayout::counts});
        }
        engines.insert(engines.end(), engine_named("lanes").refusal(system).empty() ? 1 : 0,
                       {"lanes", std::nullopt});
        for (const Variant& variant : engines) {
            // Some 3000 numbers are compared, so the limit is one at which chance errs as rarely.
            EXPECT_LT(distance_from_exact(variant, system, model, exact), 5) << variant << " on\n"
                                                                             << model.text(1);
            ++runs[variant.name];
        }
        noticed += distance_from_exact(engines[1], model.system(1.4), model, exact) > 5 ? 1 : 0;
    }
    EXPECT_GT(noticed, 40);
    EXPECT_GT(std::min({runs["lanes"], runs["slots"], runs["counts"]}), 5);
}

TEST(AnyModels, EveryInstructionSetGivesTheSameTrajectories) {
    Stream random({}, StreamId::start);
    for (int trial = 0; trial < 60; ++trial) {
        const DrawnModel model(random);
        const System system = model.system();
        for (const EngineType& type : engine_types()) {
            if (!type.refusal(system).empty()) {
                continue;
            }
            const auto records = [&] {
                return SimulatedPack(type, system, {1, 20, 3}, 1, 0,
                                     {Start::Kind::given, model.start})
                    .records;
            };
            const auto expected = records();
            on_each_instruction_set([&] {
                EXPECT_TRUE(records() == expected) << type.name << " on\n" << model.text(1);
            });
        }
    }
}

}  // namespace
}  // namespace rpswave::test
