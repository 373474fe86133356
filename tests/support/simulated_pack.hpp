#pragma once

#include <limits>
#include <vector>

#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/model/sampling.hpp"

namespace rpswave::test {

inline void finish_span(Engine& engine, double duration) {
    std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
    engine.begin_span(duration);
    engine.advance(unlimited);
}

inline std::unique_ptr<Engine> begun_pack(const EngineType& type, const System& system,
                                          std::uint64_t seed, std::uint32_t pack,
                                          const Start& start = {}) {
    std::vector<Count> states;
    for (std::uint32_t lane = 0; lane < type.width; ++lane) {
        const auto state = start.state(system, stream_key(system, seed, pack * type.width + lane));
        states.insert(states.end(), state.begin(), state.end());
    }
    auto engine = type.make(system);
    engine->restart(stream_key(system, seed, pack * type.width), states);
    return engine;
}

/// One pack, taken through all its samples.
struct SimulatedPack {
    SimulatedPack(const EngineType& type, const System& system, const Sampling& sampling,
                  std::uint64_t seed, std::uint32_t pack, const Start& start = {})
        : engine(begun_pack(type, system, seed, pack, start)), records(type.width) {
        std::vector<Count> counts(system.state_size() * type.width);
        for (std::size_t sample = 0; sample < sampling.samples; ++sample) {
            finish_span(*engine, sample == 0 ? sampling.burn_in : sampling.interval);
            engine->snapshot(counts);
            for (std::size_t i = 0; i < counts.size(); ++i) {
                records[i % type.width].push_back(counts[i]);
            }
        }
    }

    std::unique_ptr<Engine> engine;
    std::vector<std::vector<Count>> records;  ///< [lane][time][cell][species]
};

}  // namespace rpswave::test
