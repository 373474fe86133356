#include "rpswave/find/find_method.hpp"

#include <algorithm>
#include <map>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/find/asked_number.hpp"
#include "rpswave/find/crossing_curves.hpp"
#include "rpswave/find/crossing_theory.hpp"
#include "rpswave/stats/jackknife.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

/// At a point: one for each group of the jackknife, and enough packs if their ties are not known.
double least_at_a_point(const Settings& settings, const PointPlan& plan) {
    const bool needs_packs = plan.ties == Ties::unbounded ||
                             (plan.ties == Ties::bounded && has_ties_on(settings.lattice, plan));
    return std::max<double>(jackknife_groups,
                            plan.width * (needs_packs ? least_packs_for_errors : 1));
}

/// For the scan, and for two stages of three points.
double least_find_budget(const Settings& settings, const PointPlan& plan) {
    return (scanned_values + 6) * least_at_a_point(settings, plan);
}

SearchTask task_of(const Settings& settings, const Point& curve) {
    const Question& question = settings.question;
    const PointPlan plan = settings.plan_at(curve);
    return {{question.between[0], question.between[1]},
            question.level.value(),
            settings.goal.tolerance,
            static_cast<double>(settings.goal.budget),
            static_cast<double>(plan.width),
            least_at_a_point(settings, plan)};
}

/// It remembers each outcome, and each curve's theory.
class FindPath final : public SearchPath {
public:
    explicit FindPath(const Settings& settings)
        : settings_(settings), axis_(settings.question.axis.value()) {}

    Stage follow(const SavedSums& saved) override {
        Stage stage;
        const auto curves = settings_.curves();
        for (std::size_t index = 0; index < curves.size(); ++index) {
            const Point& curve = curves[index];
            SearchAnswer answer;
            if (index % settings_.shard.count == settings_.shard.index) {
                answer = follow_brackets(task_of(settings_, curve), [&](const Trial& trial) {
                    return read(saved, target_of(curve, trial));
                });
            }
            for (const Trial& trial : answer.next) {
                if (const Target target = target_of(curve, trial); has_rates(target.point)) {
                    stage.next.push_back(target);
                }
            }
            const bool is_wanted = answer.status != CurveStatus::not_simulated;
            stage.curves.push_back(
                crossing_row(settings_, curve, answer,
                             is_wanted ? by_theory(curve, answer.crossing.value) : not_a_number));
        }
        return stage;
    }

private:
    Target target_of(const Point& curve, const Trial& trial) const {
        return {curve.with(axis_, trial.value), trial.realisations};
    }

    /// A formula that is sound at both ends may fail between them, as 1/k does at 0.
    bool has_rates(const Point& point) const try {
        settings_.system_at(point);
        return true;
    } catch (const InputError&) {
        return false;
    }

    std::optional<TrialOutcome> read(const SavedSums& saved, const Target& target) {
        const Point& point = target.point;
        if (!outcomes_.contains(point)) {
            if (!has_rates(point)) {
                return TrialOutcome{};
            }
            if (!saved.is_reached(target)) {
                return std::nullopt;
            }
            outcomes_[point] =
                outcome_of(settings_, PointStudy(settings_, point).measure(saved.load(point)));
        }
        return outcomes_[point];
    }

    /// Of several, the one nearest to the simulation's.
    double by_theory(const Point& curve, double simulated) {
        if (!theory_.contains(curve)) {
            theory_[curve] = theory_crossings(settings_, curve);
        }
        const std::vector<double>& roots = theory_[curve];
        if (roots.empty() || (roots.size() > 1 && std::isnan(simulated))) {
            return not_a_number;
        }
        return std::ranges::min(roots, {}, [&](double root) { return std::abs(root - simulated); });
    }

    const Settings& settings_;
    std::size_t axis_;
    std::map<Point, TrialOutcome> outcomes_;
    std::map<Point, std::vector<double>> theory_;
};

class FindSearch final : public Search {
public:
    Help help() const override {
        return {"Find where a measured number crosses a level, for any model",
                "mpirun rpswave find moran.ini --vary s --between '[-0.2, 0.3]' --measure "
                "final_survival --species A --level 0.5 -o s.h5",
                "The search chooses the values of vary and the realisations itself."};
    }
    const CurveStudy* curves(const Settings& settings) const override {
        return settings.observation->asked_curves.get();
    }
    void take_question(Settings& settings, bool lists_observables) const override {
        fit_to_question(settings, lists_observables);
    }

    void check(const Settings& settings) const override {
        for (const Point& curve : settings.curves()) {
            const PointPlan plan = settings.plan_at(curve);
            if (const double least = least_find_budget(settings, plan);
                settings.goal.budget < least) {
                throw InputError(
                    fmt::format("budget = {} is too small: with the engine {}, a short search "
                                "takes {} realisations on a curve; raise the budget{}",
                                settings.goal.budget, plan.engine->name, least,
                                plan.width > 1 ? ", or use engine = auto" : ""));
            }
        }
    }
    bool affords(const Settings& settings, const PointPlan& plan) const override {
        // Half of the budget must be left for the stages that lower the error.
        return settings.goal.budget >= 2 * least_find_budget(settings, plan);
    }
    std::unique_ptr<SearchPath> begin(const Settings& settings) const override {
        return std::make_unique<FindPath>(settings);
    }

    /// Near the middle, but not at it, where a formula may fail.
    Point expected_point(const Settings& settings, const Point& curve) const override {
        constexpr double place = 0.45;
        const Question& question = settings.question;
        return curve.with(
            question.axis.value(),
            round_to_digits(value_between({question.between[0], question.between[1]}, place), 9));
    }

    /// Nothing tells beforehand how the number scatters. This is for a share that goes from 0 to 1
    /// over half of the range.
    std::vector<double> expected_stages(const Settings& settings,
                                        const Point& curve) const override {
        const SearchTask task = task_of(settings, curve);
        const double wanted = std::min(
            task.budget,
            std::max(least_find_budget(settings, settings.plan_at(curve)),
                     0.125 * square((task.between.high - task.between.low) / task.tolerance)));
        std::vector<double> stages{scanned_values * task.least / task.pack};
        for (double spent = stages[0] * task.pack; spent < wanted;
             spent += stages.back() * task.pack) {
            stages.push_back(std::ceil(
                std::min(wanted - spent, std::max(3 * task.least, 0.4 * spent)) / task.pack));
        }
        return stages;
    }
    double points_per_stage() const override { return 4; }

    std::vector<Row> points_in_the_way(const Settings& settings,
                                       const Tables& tables) const override {
        std::map<Point, CurveStatus> statuses;
        for (const Row& curve : tables.curves) {
            statuses[curve.point()] = curve.code<CurveStatus>("crossing_status");
        }
        std::vector<Row> points;
        for (Row point : tables.points) {
            const auto [number, bias, flags] = outcome_of(settings, point);
            if (statuses[settings.curve_of(point.point())] == CurveStatus::unreliable &&
                (flags != 0 || std::isnan(number.error))) {
                point.set_code("flags", flags);
                points.push_back(point);
            }
        }
        return points;
    }

    std::string flags_to_go_on(const Settings& settings,
                               const std::vector<Row>& rows) const override {
        const auto needs_budget = [](const Row& curve) {
            return curve.code<CurveStatus>("crossing_status") == CurveStatus::budget_spent;
        };
        return std::ranges::any_of(rows, needs_budget)
                   ? fmt::format("--budget {:.0f}",
                                 std::min(most_realisations, 4.0 * settings.goal.budget))
                   : "";
    }
};

}  // namespace

const Method& find_method() {
    static const FindSearch search;
    static const Method method{
        .name = question_section, .resumes = true, .search = &search, .has_question = true};
    return method;
}

}  // namespace rpswave
