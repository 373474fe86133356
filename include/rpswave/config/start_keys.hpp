// The settings that say how a realisation begins.
#pragma once

#include "rpswave/config/keys.hpp"
#include "rpswave/model/model.hpp"

namespace rpswave {

Key start_key(const Model& model);
Key place_key();

}  // namespace rpswave
