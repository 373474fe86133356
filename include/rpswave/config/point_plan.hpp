// How a point is run. It is decided once, from the settings alone and never from the machine, and
// is stored with the point's work. All the points of a search's curve have one plan.
#pragma once

#include <cstdint>
#include <map>

#include "rpswave/engine/engine.hpp"
#include "rpswave/measure/tie.hpp"
#include "rpswave/model/point.hpp"

namespace rpswave {

struct Settings;

/// How far the realisations of a pack are taken to be tied. The numbers are stored in files.
enum class Ties : std::uint8_t {
    none = 0,
    bounded = 1,    ///< by the engine's rule
    unbounded = 2,  ///< nothing is known, as when all leave the same given state
    measured = 3,   ///< by each pack
};

struct PointPlan {
    const EngineType* engine = nullptr;
    std::uint32_t width = 1;  ///< realisations in a pack
    Ties ties = Ties::none;
    int stream_version = 1;

    bool operator==(const PointPlan&) const = default;
};

/// By point, or by curve for a search.
using Plans = std::map<Point, PointPlan>;

/// The plan with this engine.
PointPlan plan_with(const EngineType& engine, const Settings& settings, const Point& point);

/// What the errors of a point must allow for.
Tie tie_of(const PointPlan& plan, const Settings& settings, const Point& point);

/// What `engine = auto` means: the plan with the least cost for each realisation that is both
/// wanted and independent.
PointPlan cheapest_plan(const Settings& settings, const Point& point);

/// Whether the engine takes the census itself, so that no snapshots are made.
bool takes_census(const Settings& settings, const PointPlan& plan);

/// What a wide pack holds for each of its lanes.
double lane_bytes(const Settings& settings, const PointPlan& plan, const Point& point);

// Efforts are in the units of `Engine::advance`.
/// For one realisation.
double analysis_effort(const Settings& settings, const PointPlan& plan);
/// What a pack spends on its start and its samples.
double sampling_effort(const Settings& settings, const PointPlan& plan, const System& system);
/// The whole effort for each realisation that is wanted and independent.
double realisation_cost(const PointPlan& plan, const Settings& settings, const Point& point);

/// False if the engine's packs are known to be untied on this lattice.
bool has_ties_on(const Lattice& lattice, const PointPlan& plan);

}  // namespace rpswave
