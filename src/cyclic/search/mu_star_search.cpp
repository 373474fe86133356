#include "rpswave/cyclic/search/mu_star_search.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "rpswave/config/search.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/older/older_work.hpp"
#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/search/mu_star_curves.hpp"
#include "rpswave/cyclic/search/search.hpp"

namespace rpswave {
namespace {

/// It remembers each reading, which costs a fit.
class MuStarPath final : public SearchPath {
public:
    explicit MuStarPath(const Settings& settings) : settings_(settings) {}

    Stage follow(const SavedSums& saved) override {
        date_curves(saved);
        const auto [curves, next] = follow_search(
            settings_, plain_curves_, [&](const Target& target) { return read(saved, target); });
        return {rows_of_curves(settings_, curves), next};
    }

private:
    void date_curves(const SavedSums& saved) {
        for (const Point& point : saved.points) {
            if (!dated_.insert(point).second) {
                continue;
            }
            const Point curve = settings_.curve_of(point);
            Vintage& oldest = vintages_[curve];
            oldest =
                std::max(oldest, vintage_of(settings_.measurement_at(point), saved.load(point)));
            if (oldest == Vintage::plain_sums) {
                plain_curves_.insert(curve);
            }
        }
    }

    std::optional<Reading> read(const SavedSums& saved, const Target& target) {
        const Point& point = target.point;
        if (!readings_.contains(point)) {
            if (!saved.is_reached(target)) {
                return std::nullopt;
            }
            const PointStudy study(settings_, point);
            const PointSums sums = saved.load(point);
            readings_[point] = vintages_[settings_.curve_of(point)] != Vintage::today
                                   ? early_reading(study, sums)
                                   : reading_of(study.measure(sums));
        }
        return readings_[point];
    }

    const Settings& settings_;
    std::map<Point, Reading> readings_;
    std::set<Point> dated_;              ///< the points whose sums have been looked at
    std::map<Point, Vintage> vintages_;  ///< of each curve
    std::set<Point> plain_curves_;
};

class MuStarSearch final : public Search {
public:
    Help help() const override {
        return {"Find mu*, where the patterns vanish, by simulation",
                "mpirun rpswave mustar --capacity 50 --zeta '[0, 0.6]' --burn-in 50 -o map.h5",
                "The search chooses mu and the realisations itself; a swept mu only bounds it."};
    }
    const CurveStudy* curves(const Settings& /*settings*/) const override {
        return &mu_star_curves();
    }
    void check(const Settings& settings) const override;
    bool affords(const Settings& settings, const PointPlan& plan) const override {
        // Ties can flag points, and the search must have the budget to steer round those.
        constexpr double room_for_ties = 8;
        return settings.goal.budget >=
               least_budget(plan) * (plan.ties == Ties::none ? 1 : room_for_ties);
    }
    std::unique_ptr<SearchPath> begin(const Settings& settings) const override;
    Point expected_point(const Settings& settings, const Point& curve) const override;
    std::vector<double> expected_stages(const Settings& settings,
                                        const Point& curve) const override;
    std::vector<Row> points_in_the_way(const Settings& settings,
                                       const Tables& tables) const override;
    std::string flags_to_go_on(const Settings& settings,
                               const std::vector<Row>& rows) const override;
};

void MuStarSearch::check(const Settings& settings) const {
    const std::uint32_t budget = settings.goal.budget;
    for (const Point& curve : settings.largest_of_each_engine()) {
        const PointPlan plan = settings.plan_at(curve);
        if (const double least = least_budget(plan); budget < least) {
            throw InputError(
                fmt::format("budget = {} is too small: with the packs of the engine {}, the "
                            "shortest search takes "
                            "{} realisations on a curve; raise the budget, or use engine = pairs",
                            budget, plan.engine->name, least));
        }
    }
}

std::unique_ptr<SearchPath> MuStarSearch::begin(const Settings& settings) const {
    return std::make_unique<MuStarPath>(settings);
}

Point MuStarSearch::expected_point(const Settings& settings, const Point& curve) const {
    return curve.with(mu_at, std::fmax(0, options_of(settings).criterion.theory_mu_star(
                                              rates_at(settings.conditions_at(curve)))));
}

std::vector<double> MuStarSearch::expected_stages(const Settings& settings,
                                                  const Point& curve) const {
    return rpswave::expected_stages(settings, curve);
}

std::vector<Row> MuStarSearch::points_in_the_way(const Settings& /*settings*/,
                                                 const Tables& tables) const {
    std::map<Point, CurveSummary> curves;
    for (const CurveSummary& curve : curve_summaries(tables.curves)) {
        curves[curve.curve] = curve;
    }
    std::map<Point, const Row*> nearest;
    for (const Row& point : tables.points) {
        const CurveSummary& curve = curves.at(point.point().with(mu_at, 0));
        const auto offset = [&](const Row& of) { return std::abs(of["mu"] - curve.linear); };
        if (const Flags flags = reading_of(point).flags; flags != 0 && flags == curve.flags) {
            const Row*& best = nearest.try_emplace(curve.curve, &point).first->second;
            best = offset(point) < offset(*best) ? &point : best;
        }
    }
    std::vector<Row> points;
    points.reserve(nearest.size());
    for (const auto& [curve, point] : nearest) {
        points.push_back(*point);
    }
    return points;
}

std::string MuStarSearch::flags_to_go_on(const Settings& settings,
                                         const std::vector<Row>& rows) const {
    const auto needs_budget = [](const CurveSummary& curve) {
        return curve.status == CurveStatus::budget_spent && curve.flags == 0;
    };
    return std::ranges::any_of(curve_summaries(rows), needs_budget)
               ? fmt::format("--budget {:.0f}",
                             std::min(most_realisations, 4.0 * settings.goal.budget))
               : "";
}

}  // namespace

const Method& mu_star_method() {
    static const MuStarSearch search;
    static const Method method{.name = "mustar", .resumes = true, .search = &search};
    return method;
}

}  // namespace rpswave
