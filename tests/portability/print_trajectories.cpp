#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/engine/engine.hpp"

// tools/deep-check compares what this prints between compilers and processors.
namespace rpswave::test {

void print_trajectories() {
    const Rates rates{1.3, 0.7, 0.45, 0.09, 0.8, 0.3};
    for (const EngineType& type : engine_types()) {
        for (const System& system :
             {System{rates, {9, 1}, 50}, System{rates, {12, 2}, 5000},
              System{rates, {2, 1}, std::min(70'000, type.largest_capacity)}}) {
            const auto engine = type.make(system, {0.02, 0.01, 3});
            engine->restart(7, 3 * type.width, {});
            std::int64_t effort = std::numeric_limits<std::int64_t>::max();
            engine->advance(effort);
            for (std::size_t lane = 0; lane < type.width; ++lane) {
                fmt::print("{} {}\n", engine->events(lane), fmt::join(engine->record(lane), " "));
            }
        }
    }
}

}  // namespace rpswave::test

#ifndef RPSWAVE_ONE_UNIT
int main() {
    rpswave::test::print_trajectories();
}
#endif
