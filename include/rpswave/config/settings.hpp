#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rpswave/config/method.hpp"
#include "rpswave/config/point.hpp"
#include "rpswave/cyclic/theory/criterion.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/model/sampling.hpp"

namespace rpswave {

/// One job's share of the work of a job array.
struct Shard {
    std::uint32_t index = 0;
    std::uint32_t count = 1;
};

/// `refined` means the better of the two at each point.
enum class Estimator { refined, plain };

/// Resolved and checked settings; docs/settings.md describes each.
struct Settings {
    PerParameter<std::vector<double>> swept;
    Lattice lattice;
    double length = 1;
    Start start;
    Sampling sampling;
    std::uint32_t realisations = 1;
    std::uint64_t seed = 1;
    const EngineType* engine = &engine_types().front();
    bool engine_was_auto = false;  ///< so that a file keeps the engine it has
    std::uint32_t trajectories = 0;
    Criterion criterion;
    Estimator estimator = Estimator::refined;
    double tolerance = 0;
    std::uint32_t budget = 0;
    double checkpoint = 0;
    std::optional<double> time_limit;  ///< seconds; infinite for none; unset to ask SLURM
    Shard shard;

    /// The Cartesian product of the swept values, the last parameter changing fastest.
    std::vector<Point> points() const;
    std::vector<Point> curves() const;
    double point_count() const;

    System system_at(const Point& point) const;
    Measurement measurement_at(const Point& point) const;

    /// The swept values that tell this point from the others, as "zeta = 0.6, mu = 0.05".
    std::string label(const Point& point, bool with_mu = true) const;
};

}  // namespace rpswave
