#include <fmt/format.h>

#include <ctime>

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/random/instruction_set.hpp"
#include "support/simulated_pack.hpp"
#include "timers.hpp"

namespace rpswave {
namespace {

constexpr std::int64_t slice = 400'000;

/// Events per second of CPU time, and the mean density afterwards.
std::pair<double, double> time_engine(const EngineType& type, const CyclicSystem& system,
                                      double seconds) {
    const auto engine = test::begun_pack(type, system, 1, 0);
    engine->begin_span(1e9);
    const auto events = [&] {
        std::uint64_t sum = 0;
        for (std::size_t lane = 0; lane < type.width; ++lane) {
            sum += engine->events(lane);
        }
        return sum;
    };
    const auto work_for = [&](double duration) {
        const std::uint64_t before = events();
        const std::clock_t start = std::clock();
        const auto spent = [start] {
            return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        };
        while (spent() < duration) {
            std::int64_t effort = slice;
            engine->advance(effort);
        }
        return static_cast<double>(events() - before) / spent();
    };
    work_for(seconds / 5);
    const double speed = work_for(seconds);
    const test::SimulatedPack brief(type, system, {std::min(20.0, 3e5 / system.slots()), 1, 1}, 1,
                                    0);
    double individuals = 0;
    for (const Count count : brief.records[0]) {
        individuals += count;
    }
    return {speed, individuals / cyclic_species / system.slots()};
}

}  // namespace

void print_engine_speed(const std::vector<std::string>& words) {
    if (words.size() != 7) {
        throw InputError(
            "usage: rpswave_bench ENGINE ISA|best CAPACITY CELLS DIMENSIONS MU "
            "SECONDS");
    }
    use_instruction_set(words[1] == "best" ? instruction_sets().front() : words[1]);
    const CyclicSystem system{{1, 1, 0.6, std::stod(words[5]), 0.5, 0},
                              {std::stoul(words[3]), std::stoul(words[4])},
                              std::stoi(words[2])};
    const double seconds = std::stod(words[6]);
    const auto [speed, density] = time_engine(engine_named(words[0]), system, seconds);
    fmt::print("{{\"speed\": {}, \"density\": {}}}\n", speed, density);
}

}  // namespace rpswave
