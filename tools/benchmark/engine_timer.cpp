#include <fmt/format.h>

#include "rpswave/engine/attempt_kinds.hpp"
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
std::pair<double, double> time_engine(EngineKind kind, const System& system, double seconds) {
    const StreamKey key = stream_key(system, 1, 0);
    auto state = Start{}.state(system, key);
    const auto engine = make_engine(kind, system);
    engine->restart(key, state);
    engine->begin_span(1e12);
    const auto work_for = [&](double duration) {
        const std::uint64_t before = engine->events();
        const Stopwatch watch;
        while (watch.seconds() < duration) {
            std::int64_t effort = slice;
            engine->advance(effort);
        }
        return static_cast<double>(engine->events() - before) / watch.seconds();
    };
    work_for(seconds / 5);
    const double speed = work_for(seconds);
    engine->snapshot(state);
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
    const auto [speed, density] =
        time_engine(words[0] == "direct" ? EngineKind::direct : EngineKind::pairs, system, seconds);
    fmt::print("{{\"speed\": {}, \"density\": {}}}\n", speed, density);
}

}  // namespace rpswave
