#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// What an attempt costs in the units of `Engine::advance`.
inline constexpr std::int64_t general_attempt_effort = 8;

/// `pairs` for any system, one attempt at a time: like reactants, triples, and any number of kinds.
std::unique_ptr<Engine> make_general_pairs_engine(const System& system);

}  // namespace rpswave
