#include "rpswave/engine/engine.hpp"

#include <algorithm>

#include "rpswave/engine/direct/direct.hpp"
#include "rpswave/engine/lanes/lanes.hpp"
#include "rpswave/engine/pairs/pairs.hpp"
#include "rpswave/engine/recorder.hpp"

namespace rpswave {

std::deque<EngineType>& engine_types() {
    static std::deque<EngineType> types{
        {.name = "pairs",
         .make = [](const System& system, const Sampling& sampling) -> std::unique_ptr<Engine> {
             return std::make_unique<Recorder>(make_pairs_stepper(system, pairs_layout_for(system)),
                                               system, sampling);
         }},
        {.name = "direct",
         .make = [](const System& system, const Sampling& sampling) -> std::unique_ptr<Engine> {
             return std::make_unique<Recorder>(make_direct_stepper(system), system, sampling);
         },
         .attempt_effort = direct_event_effort / 2.0},  // about half of the attempts are events
        lanes_engine_type(),
    };
    return types;
}

const EngineType& engine_named(std::string_view name) {
    return *std::ranges::find(engine_types(), name, &EngineType::name);
}

StreamKey stream_key(const System& system, std::uint64_t seed, std::uint32_t realisation) {
    const auto& rates = system.rates;
    const std::array values{rates.beta,
                            rates.sigma,
                            rates.zeta,
                            rates.mu,
                            rates.hop,
                            rates.swap,
                            static_cast<double>(system.capacity),
                            static_cast<double>(system.lattice.side),
                            static_cast<double>(system.lattice.dimensions)};
    return StreamKey::of(seed, values, realisation);
}

}  // namespace rpswave
