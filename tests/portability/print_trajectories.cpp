#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/engine/engine.hpp"
#include "support/simulated_pack.hpp"

// tools/deep-check compares what this prints between compilers and processors.
namespace rpswave::test {

void print_trajectories() {
    const Rates rates{1.3, 0.7, 0.45, 0.09, 0.8, 0.3};
    for (const EngineType& type : engine_types()) {
        for (const CyclicSystem& system :
             {CyclicSystem{rates, {9, 1}, 50}, CyclicSystem{rates, {12, 2}, 5000},
              CyclicSystem{rates, {2, 1}, type.name == "lanes" ? 32'767 : 70'000}}) {
            const auto [engine, records] = SimulatedPack(type, system, {0.02, 0.01, 3}, 7, 3);
            for (std::size_t lane = 0; lane < type.width; ++lane) {
                fmt::print("{} {}\n", engine->events(lane), fmt::join(records[lane], " "));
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
