#include "rpswave/config/point_plan.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/config/search.hpp"
#include "rpswave/config/sizes.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {
namespace {

/// Costs are known to about a third. Idle lanes count against a pack only beyond that.
constexpr double cost_uncertainty = 4.0 / 3;
/// What `auto` lets a rank spend on the slots of a pack.
constexpr double most_slot_bytes = 1024e6;

bool has_ties_on(const Lattice& lattice, const PointPlan& plan) {
    return lattice.cells() > 1 || plan.engine->ties.ties_one_cell;
}

/// The work at a point, as far as the choice of a plan depends on it.
class Workload {
public:
    Workload(const Settings& settings, const Point& point)
        : settings_(settings),
          point_(settings.searches()
                     ? settings.search()->expected_point(settings, settings.curve_of(point))
                     : point),
          system_(settings.system_at(point_)),
          outlook_(settings.kind->checks->outlook(settings, point_)) {
        // Rounding keeps the processor's last digits out of the choice.
        outlook_.event_rate = round_to_digits(outlook_.event_rate, 6);
        outlook_.variance = round_to_digits(outlook_.variance, 6);
    }

    bool allows(const PointPlan& plan) const {
        const EngineType& engine = *plan.engine;
        return engine.refusal(system_).empty() &&
               held_values(settings_) < engine.most_held_counts(system_) &&
               engine.slot_bytes * system_.slots() < most_slot_bytes &&
               (plan.width == 1 || allows_packs(plan));
    }

    double cost(const PointPlan& plan, double overhead) const {
        const double width = plan.width;
        const double of_pack = plan.engine->effort(system_, outlook_.event_rate) * system_.slots() *
                               settings_.sampling.end_time();
        // A search fills its packs.
        const double wanted = settings_.searches() ? width : settings_.realisations;
        const double waste =
            std::max(1.0, std::ceil(wanted / width) * width / wanted / cost_uncertainty);
        const bool is_tied = plan.ties == Ties::unbounded || plan.engine->ties.reaches_bound;
        return (of_pack / width * waste + overhead) * (is_tied ? std::min(width, bound(plan)) : 1);
    }

private:
    /// On the inflation.
    double bound(const PointPlan& plan) const {
        if (plan.ties == Ties::none) {
            return 1;
        }
        if (plan.ties == Ties::unbounded || std::isnan(outlook_.variance)) {
            return infinity;
        }
        const bool is_transient = outlook_.is_transient && has_ties_on(system_.lattice, plan);
        return plan.engine->ties.bound(
            std::max(outlook_.variance, is_transient ? Tie::transient_variance : 0),
            point_.capacity());
    }

    /// Whether the errors would be trusted.
    bool allows_packs(const PointPlan& plan) const {
        const TieRule& rule = plan.engine->ties;
        if (settings_.searches()) {
            return settings_.search()->affords(settings_, plan) &&
                   bound(plan) <= rule.most_with_few_packs;
        }
        const bool has_many = settings_.realisations >= least_packs_for_errors * plan.width;
        // Fewer are asked for to see some patterns, which should owe nothing to each other.
        return settings_.realisations >= least_for_an_error &&
               bound(plan) <= (has_many ? rule.most_with_many_packs : rule.most_with_few_packs);
    }

    const Settings& settings_;
    Point point_;
    System system_;
    Outlook outlook_;
};

}  // namespace

PointPlan plan_with(const EngineType& engine, const Settings& settings, const Point& point) {
    PointPlan plan{&engine, engine.width, Ties::none, engine.stream_version};
    if (plan.width > 1 && settings.start.kind == Start::Kind::given) {
        plan.ties = Ties::unbounded;
    } else if (plan.width > 1 && engine.ties.applies(settings.system_at(point))) {
        plan.ties = Ties::bounded;
    }
    return plan;
}

Tie tie_of(const PointPlan& plan, const Settings& settings, const Point& point) {
    if (plan.ties != Ties::bounded) {
        return {plan.ties == Ties::none ? 1 : plan.width};
    }
    if (!has_ties_on(settings.lattice, plan)) {
        return {plan.width, [](double, double) { return 1.0; }};
    }
    return {plan.width, plan.engine->ties.bound,
            settings.kind->checks->outlook(settings, point).is_transient};
}

PointPlan cheapest_plan(const Settings& settings, const Point& point) {
    const Workload work(settings, point);
    // The default engine runs anything.
    PointPlan best = plan_with(engine_types().front(), settings, point);
    double least = work.cost(best, 0);
    for (const EngineType& engine : engine_types()) {
        const PointPlan plan = plan_with(engine, settings, point);
        if (const double cost = work.allows(plan) ? work.cost(plan, 0) : infinity; cost < least) {
            best = plan;
            least = cost;
        }
    }
    return best;
}

double realisation_cost(const PointPlan& plan, const Settings& settings, const Point& point,
                        double overhead) {
    return Workload(settings, point).cost(plan, overhead);
}

}  // namespace rpswave
