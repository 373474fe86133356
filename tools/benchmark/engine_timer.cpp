#include <fmt/format.h>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/pairs/pairs.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/engine/stepper.hpp"
#include "rpswave/random/fill.hpp"
#include "rpswave/random/instruction_set.hpp"
#include "rpswave/support/stopwatch.hpp"
#include "timers.hpp"

namespace rpswave {
namespace {

constexpr std::int64_t slice = 400'000;

/// Events per second, and the mean density afterwards.
std::pair<double, double> time_engine(const EngineType& type, const System& system,
                                      double seconds) {
    const auto engine = type.make(system, {1e12, 1, 1});
    engine->restart(1, 0, {});
    const auto events = [&] {
        std::uint64_t sum = 0;
        for (std::size_t lane = 0; lane < type.width; ++lane) {
            sum += engine->events(lane);
        }
        return sum;
    };
    const auto work_for = [&](double duration) {
        const std::uint64_t before = events();
        const Stopwatch watch;
        while (watch.seconds() < duration) {
            std::int64_t effort = slice;
            engine->advance(effort);
        }
        return static_cast<double>(events() - before) / watch.seconds();
    };
    work_for(seconds / 5);
    const double speed = work_for(seconds);
    const auto brief = type.make(system, {std::min(20.0, 3e5 / system.slots()), 1, 1});
    brief->restart(1, 0, {});
    std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
    brief->advance(unlimited);
    const auto state = brief->record(0);
    double individuals = 0;
    for (const Count count : state) {
        individuals += count;
    }
    return {speed, individuals / species_count / system.slots()};
}

/// The events per second that `pairs` would reach if it had nothing to do but make its random bits.
double time_random_words(const System& system, double seconds) {
    const Rates& rates = system.rates;
    const double s = rates.fixed_point();
    const double e = 1 - 3 * s;
    const double edges = static_cast<double>(system.lattice.edges_per_cell());
    const double events = 3 * s *
                          (rates.beta * e + (rates.sigma + rates.zeta) * s + 2 * rates.mu +
                           2 * edges * (rates.hop * e + rates.swap * s));
    const double attempts_per_position =
        pairs_layout_for(system) == PairsLayout::wide_counts ? 1 : 2;

    std::array<std::uint64_t, 1024> first{};
    std::array<std::uint64_t, 1024> second{};
    std::uint64_t positions = 0;
    const Stopwatch watch;
    for (; watch.seconds() < seconds; positions += first.size()) {
        fill_random({}, StreamId::attempt_slots, positions, first, second);
    }
    return static_cast<double>(positions) * attempts_per_position * events / attempt_rate(system) /
           watch.seconds();
}

}  // namespace

void print_engine_speed(const std::vector<std::string>& words) {
    if (words.size() != 7) {
        throw InputError(
            "usage: rpswave_bench pairs|direct|words ISA|best CAPACITY CELLS DIMENSIONS MU "
            "SECONDS");
    }
    use_instruction_set(words[1] == "best" ? instruction_sets().front() : words[1]);
    const System system{{1, 1, 0.6, std::stod(words[5]), 0.5, 0},
                        {std::stoul(words[3]), std::stoul(words[4])},
                        std::stoi(words[2])};
    const double seconds = std::stod(words[6]);
    if (words[0] == "words") {
        fmt::print("{{\"speed\": {}}}\n", time_random_words(system, seconds));
        return;
    }
    const auto [speed, density] = time_engine(engine_named(words[0]), system, seconds);
    fmt::print("{{\"speed\": {}, \"density\": {}}}\n", speed, density);
}

}  // namespace rpswave
