// The settings that only the built-in model has. They are the section [mustar] of a config.
#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/cyclic/theory/criterion.hpp"

namespace rpswave {

/// `refined` means the better of the two at each point.
enum class Estimator { refined, plain };

struct CyclicOptions {
    Criterion criterion;
    Estimator estimator = Estimator::refined;
};

/// Of `Settings`, or of a `Measurement`.
inline const CyclicOptions& options_of(const auto& owner) {
    return std::any_cast<const CyclicOptions&>(owner.options);
}
inline CyclicOptions& options_of(Settings& settings) {
    return std::any_cast<CyclicOptions&>(settings.options);
}

std::vector<Key> cyclic_keys();

}  // namespace rpswave
