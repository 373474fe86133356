// How a command chooses its own points, stage by stage. The command's `Method` holds it.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "rpswave/config/curve_study.hpp"

namespace rpswave {

/// What a search may ask of the saved work.
struct SavedSums {
    std::vector<Point> points;  ///< those that have any sums
    std::function<bool(const Target&)> is_reached;
    std::function<PointSums(const Point&)> load;  ///< without the sums per bin
};

/// One job's way through a search.
class SearchPath {
public:
    struct Stage {
        std::vector<Row> curves;
        std::vector<Target> next;  ///< empty once every curve has ended
    };

    virtual ~SearchPath() = default;
    /// Goes as far as the saved work allows, which may have grown since the last call.
    virtual Stage follow(const SavedSums& saved) = 0;
};

class Search {
public:
    /// For `--help`.
    struct Help {
        std::string summary, example, note;
    };

    virtual ~Search() = default;

    virtual Help help() const = 0;
    /// What it finds; null if that depends on the question, which a result of another command
    /// lacks.
    virtual const CurveStudy* curves(const Settings& settings) const = 0;
    /// Completes the settings from their question. Throws an InputError if that is not whole.
    virtual void take_question(Settings& /*settings*/, bool /*lists_observables*/) const {}

    /// Throws an InputError if no search with these settings could end.
    virtual void check(const Settings& settings) const = 0;
    /// Whether the budget leaves room for stages of such packs.
    virtual bool affords(const Settings& settings, const PointPlan& plan) const = 0;
    /// The settings must outlast the path.
    virtual std::unique_ptr<SearchPath> begin(const Settings& settings) const = 0;

    /// Near which point a curve will be searched, and about how many packs each stage will take.
    virtual Point expected_point(const Settings& settings, const Point& curve) const = 0;
    virtual std::vector<double> expected_stages(const Settings& settings,
                                                const Point& curve) const = 0;
    virtual double points_per_stage() const { return 2; }

    /// A search steers round flagged points, so only those that hide an answer need mending.
    virtual std::vector<Row> points_in_the_way(const Settings& settings,
                                               const Tables& tables) const = 0;
    /// The flags with which running again would give more answers; empty if none would.
    virtual std::string flags_to_go_on(const Settings& settings,
                                       const std::vector<Row>& curves) const = 0;
};

}  // namespace rpswave
