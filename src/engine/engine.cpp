#include "rpswave/engine/engine.hpp"

#include <algorithm>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/bits/bits.hpp"
#include "rpswave/engine/circuit/circuit.hpp"
#include "rpswave/engine/direct/direct.hpp"
#include "rpswave/engine/lanes/lanes.hpp"
#include "rpswave/engine/pairs/general_pairs.hpp"
#include "rpswave/engine/pairs/pairs.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {

std::deque<EngineType>& engine_types() {
    static std::deque<EngineType> types{
        {.name = "pairs",
         .make =
             [](const System& system) {
                 return make_pairs_engine(system, pairs_layout_for(system));
             },
         .effort =
             [](const System& system, double) {
                 const bool is_general = pairs_layout_for(system) == PairsLayout::general;
                 return attempt_rate(system) *
                        static_cast<double>(is_general ? general_attempt_effort : 1);
             }},
        {.name = "direct",
         .make = make_direct_engine,
         .effort = [](const System&,
                      double event_rate) { return direct_event_effort * event_rate; },
         .cell_bytes = 220},
        lanes_engine_type(),
        bits_engine_type(),
        circuit_engine_type(),
    };
    return types;
}

const EngineType& engine_named(std::string_view name) {
    const auto found = std::ranges::find(engine_types(), name, &EngineType::name);
    precondition(found != engine_types().end(), "the engine is in the table");
    return *found;
}

std::size_t engine_number(const EngineType& engine) {
    return static_cast<std::size_t>(
        std::ranges::find(engine_types(), engine.name, &EngineType::name) - engine_types().begin());
}

StreamKey stream_key(const System& system, std::uint64_t seed, std::uint32_t realisation) {
    std::vector<double> values = system.signature;
    values.insert(values.end(),
                  {static_cast<double>(system.capacity), static_cast<double>(system.lattice.side),
                   static_cast<double>(system.lattice.dimensions)});
    return StreamKey::of(seed, values, realisation);
}

}  // namespace rpswave
