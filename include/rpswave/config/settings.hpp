// What the user asked for, once it is read and checked. docs/settings.md describes each setting.
#pragma once

#include <optional>

#include "rpswave/config/method.hpp"
#include "rpswave/config/model_kind.hpp"
#include "rpswave/config/observation.hpp"
#include "rpswave/config/point_plan.hpp"
#include "rpswave/config/question.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/model/point.hpp"
#include "rpswave/model/sampling.hpp"

namespace rpswave {

inline constexpr double most_realisations = 1e8;
inline constexpr double default_smoothing = 1.5;

/// One job's share of the work of a job array.
struct Shard {
    std::uint32_t index = 0;
    std::uint32_t count = 1;
};

/// Where a search ends on each curve.
struct SearchGoal {
    double tolerance = 0;      ///< the error to reach
    std::uint32_t budget = 0;  ///< the most realisations to spend
};

struct Settings {
    const Method* method = &sweep_method;  ///< of the command that they are for
    std::shared_ptr<const ModelKind> kind;
    std::shared_ptr<const Observation> observation;
    std::vector<std::vector<double>> swept;  ///< the values for each place of a point
    Lattice lattice;
    double length = 1;
    Start start;
    Model::Placer placer;    ///< the model's, unless `place` is given; unset if nothing is placed
    std::string place_text;  ///< as it is stored
    Sampling sampling;
    double smoothing = default_smoothing;
    std::uint32_t realisations = 1;
    std::uint64_t seed = 1;
    const EngineType* engine = &engine_types().front();  ///< null for `auto`
    std::uint32_t width = 0;  ///< of the packs of a wide engine; 0 if it is not given
    Plans plans;              ///< those that are settled
    SearchGoal goal;
    Question question;
    std::uint32_t trajectories = 0;
    std::any options;                  ///< of the kind's own keys
    std::optional<double> checkpoint;  ///< seconds; unset to go by what saving costs
    bool partial_result = true;        ///< whether a job that stops early writes its result
    std::optional<double> time_limit;  ///< seconds; infinite for none; unset to ask SLURM
    Shard shard;

    const std::vector<std::string>& species() const { return kind->model.species; }
    /// The command's; null unless it chooses its own points.
    const Search* search() const { return method->search; }
    bool searches() const { return search() != nullptr; }
    /// The value of the first key that has that role; empty if there is none.
    std::string criterion() const;
    /// A key's value as it is stored; empty if this kind of model has no such key.
    std::string shown(std::string_view key) const;

    /// Measures also what `other` does, which is for the same model.
    void observe_also(const Settings& other);
    /// Whether the cells may differ by design, as from a file or by placing.
    bool has_given_start() const { return start.kind == Start::Kind::given || placer; }
    /// Whether to look out for a front that reaches round the lattice.
    bool watches_fronts() const;
    /// Whether some pack holds all of its snapshots at once.
    bool keeps_record() const;

    /// The Cartesian product of the swept values, the last parameter changing fastest.
    std::vector<Point> points() const;
    /// Each is named by one point on it. Some results have none.
    std::vector<Point> curves() const;
    Point curve_of(const Point& point) const;
    /// Whether curves run along this place of a point.
    bool is_curve_axis(std::size_t place) const;
    double point_count() const;

    /// The points, or the curves of a search: those that have a plan each.
    std::vector<Point> plan_owners() const { return searches() ? curves() : points(); }
    /// The settled plan, unless the settings name another engine. Otherwise that of a new point.
    PointPlan plan_at(const Point& point) const;
    /// Settles the plan of each point or curve that has none.
    void settle_plans();
    /// For each engine in use, in the order of their table, its point or curve of the largest
    /// capacity.
    std::vector<Point> largest_of_each_engine() const;
    /// The names of those engines.
    std::string engine_names(const char* separator) const;

    Conditions conditions_at(const Point& point) const { return {point, lattice, length}; }
    System system_at(const Point& point) const;
    Measurement measurement_at(const Point& point) const;
    Row blank_row(const Point& point = {}) const { return Row(observation->point_columns, point); }

    /// As far as the observables care. The row may have measurements to go by.
    SamplingNeeds sampling_needs(const Row& row) const;
    /// Lines on the rates, which a job prints first.
    std::string description() const;

    /// The swept values that tell this point from the others, as "b = 4, capacity = 50".
    std::string label(const Point& point, bool of_curve = false) const;
    /// That of the first, followed by "and 3 more".
    std::string label_of_several(const std::vector<Point>& points, bool of_curves = false) const;
};

}  // namespace rpswave
