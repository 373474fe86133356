#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/engine/recorder.hpp"
#include "rpswave/engine/start.hpp"

// tools/deep-check compares what this prints between compilers and processors.
namespace rpswave::test {

void print_trajectories() {
    const Rates rates{1.3, 0.7, 0.45, 0.09, 0.8, 0.3};
    for (const auto kind : {EngineKind::pairs, EngineKind::direct}) {
        for (const System& system : {System{rates, {9, 1}, 50}, System{rates, {12, 2}, 5000},
                                     System{rates, {2, 1}, 70'000}}) {
            Recorder recorder(kind, system, {0.02, 0.01, 3});
            const StreamKey key = stream_key(system, 7, 3);
            recorder.restart(key, Start{}.state(system, key));
            std::int64_t effort = std::numeric_limits<std::int64_t>::max();
            recorder.advance(effort);
            fmt::print("{} {}\n", recorder.events(), fmt::join(recorder.record(), " "));
        }
    }
}

}  // namespace rpswave::test

#ifndef RPSWAVE_ONE_UNIT
int main() {
    rpswave::test::print_trajectories();
}
#endif
