// What is peculiar to `circuit`. The tests of exactness that all engines share are elsewhere.
#include <sys/prctl.h>

#include <cstring>

#include "engine/drawn_model.hpp"
#include "rpswave/engine/circuit/circuit.hpp"
#include "rpswave/engine/circuit/step_draws.hpp"
#include "support/instruction_sets.hpp"

namespace rpswave::test {
namespace {

/// The slots and the masks after one block of steps, from random contents and random masks.
std::vector<std::uint8_t> after_a_block(const System& system, StepLoop& loop) {
    const IntervalTable table(system);
    const Coins coins(table.thresholds);
    const std::size_t planes = planes_for(system.species);
    const auto slots = static_cast<std::size_t>(system.slots());
    constexpr std::size_t lanes = 8 * sizeof(Plane);
    std::vector<std::uint8_t> bytes((slots * planes + block_steps) * sizeof(Plane));
    Stream random({}, StreamId::start);
    std::ranges::generate(std::span(bytes).last(block_steps * sizeof(Plane)),
                          [&] { return static_cast<std::uint8_t>(random()); });
    for (std::size_t place = 0; place < slots * lanes; ++place) {
        const std::size_t code = random() % (system.species + 1);
        for (std::size_t plane = 0; plane < planes; ++plane) {
            bytes[(place / lanes * planes + plane) * sizeof(Plane) + place % lanes / 8] |=
                static_cast<std::uint8_t>((code >> plane & 1) << place % 8);
        }
    }
    std::vector<Plane> state(slots * planes + block_steps);
    std::memcpy(static_cast<void*>(state.data()), bytes.data(), bytes.size());
    std::vector<StepRow> rows(step_slots + table.thresholds.size());
    PackRandomness randomness{stream_key(system, 1, 0)};
    StepDraws(system, table).draw(randomness, block_steps, rows.data());
    loop.run({state.data(), rows.data(), coins.strips(), block_steps, &state[slots * planes]});
    const auto before = bytes;
    std::memcpy(bytes.data(), state.data(), bytes.size());
    EXPECT_TRUE(bytes != before);
    return bytes;
}

TEST(CircuitLoops, GiveTheSameBitsForEveryMachine) {
    Stream random({}, StreamId::start);
    for (int trial = 0; trial < 100; ++trial) {
        const DrawnModel model(random);
        SCOPED_TRACE(model.text(1));
        const System system = model.system();
        const StepLogic step(IntervalTable(system), system.species, trial % 2 == 0);
        const auto expected = after_a_block(system, *interpreted_loop(step));
        // Those of AVX2 and AVX-512, and one so small that it must spill.
        for (const Machine machine : {Machine{16, false}, {32, true}, {6, false}}) {
            EXPECT_TRUE(after_a_block(system, *interpreted_loop(step, machine)) == expected);
        }
        on_each_instruction_set([&] {
            if (const auto loop = generated_loop(step, 2)) {
                EXPECT_TRUE(after_a_block(system, *loop) == expected);
            }
        });
    }
}

TEST(CircuitLoops, GiveTheSameBitsWhereNoMemoryMayBecomeExecutable) {
    // From <linux/prctl.h> of Linux 6.3.
    constexpr int set_mdwe = 65;
    constexpr int get_mdwe = 66;
    if (!can_generate_loops() || prctl(get_mdwe, 0L, 0L, 0L, 0L) != 0) {
        GTEST_SKIP() << "this needs a generated loop, and a kernel that can forbid one";
    }
    const auto records = [] {
        return SimulatedPack(engine_named("circuit"), CyclicSystem{unequal_rates, {4, 2}, 20},
                             {1, 5, 3}, 1, 0)
            .records;
    };
    const auto expected = records();
    const auto forbid_and_compare = [&] {
        prctl(set_mdwe, 1L, 0L, 0L, 0L);
        std::_Exit(!can_generate_loops() && records() == expected ? 0 : 1);
    };
    EXPECT_EXIT(forbid_and_compare(), testing::ExitedWithCode(0), "");
}

TEST(Circuit, ARateAMillionthOfTheOthersHappensAtItsRate) {
    const System system =
        ModelFile({"species: A B C\nA <-> B : 1, 1\nA -> C : 1e-6\nB -> C : 1e-6", "slow"})
            .model()
            .at({{{100.0}}, {1, 1}});
    constexpr double time = 2000;
    const double expected = 100 * -std::expm1(-1e-6 * time);
    const EngineType& type = engine_named("circuit");
    // Only the packs are independent.
    Moments converted;
    for (std::uint32_t pack = 0; pack < 100; ++pack) {
        const SimulatedPack lanes(type, system, {.burn_in = time, .samples = 1}, 1, pack,
                                  {Start::Kind::given, {100, 0, 0}});
        double sum = 0;
        for (const auto& record : lanes.records) {
            sum += record[2];
        }
        converted.add(sum / type.width);
    }
    EXPECT_LT(distance(converted.mean(), expected), sigmas);
    EXPECT_GT(distance(converted.mean(), 1.1 * expected), sigmas);
}

}  // namespace
}  // namespace rpswave::test
