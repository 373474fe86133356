#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// `pairs` for any system, one attempt at a time: like reactants, triples, and any number of kinds.
std::unique_ptr<Engine> make_general_pairs_engine(const System& system);

}  // namespace rpswave
