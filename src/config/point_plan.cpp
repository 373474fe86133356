#include "rpswave/config/point_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "rpswave/config/search.hpp"
#include "rpswave/config/sizes.hpp"
#include "rpswave/config/tie_pilot.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {
namespace {

/// Costs are known to about a third. Idle lanes count against a pack only beyond that.
constexpr double cost_uncertainty = 4.0 / 3;
/// A wide engine must gain this much to displace the choice of earlier releases, since the costs of
/// both are uncertain.
constexpr double least_wide_gain = 1.5;
/// What `auto` lets a rank spend on the slots of a pack, and on what a wide one keeps of its lanes.
constexpr double most_slot_bytes = 1024e6;
constexpr double most_wide_bytes = 256e6;
/// In smaller cells a pack may miss its own ties, and a shorter record has too few frequencies.
constexpr double least_capacity_to_measure = 10;
constexpr std::size_t least_samples_to_measure = 32;
/// A pilot is run only for work that is this many times as long.
constexpr double pilots_in_work = 10;
/// About half a second. Less work is mostly the program's start, and may end early.
constexpr double least_wide_work = 2e8;
/// The search for a question is planned as a sweep with so many realisations at each point.
constexpr std::uint32_t realisations_of_a_question = 512;

/// The point itself, or where its curve will be searched.
Point typical_point(const Settings& settings, const Point& point) {
    return settings.searches()
               ? settings.search()->expected_point(settings, settings.curve_of(point))
               : point;
}

/// The work at a point, as far as the choice of a plan depends on it.
class Workload {
public:
    Workload(const Settings& settings, const Point& point)
        : settings_(settings),
          point_(typical_point(settings, point)),
          system_(settings.system_at(point_)),
          outlook_(settings.kind->checks->outlook(settings, point_)),
          wanted_(settings.method->has_question ? realisations_of_a_question
                                                : settings.realisations) {
        // Rounding keeps the processor's last digits out of the choice.
        outlook_.event_rate = round_to_digits(outlook_.event_rate, 6);
        outlook_.variance = round_to_digits(outlook_.variance, 6);
    }

    /// A wide pack is narrowed until its lanes are wanted and fit in memory, and until its ties can
    /// be known: unless it measures them itself, that takes enough packs.
    PointPlan narrowed(PointPlan plan) const {
        if (plan.engine->is_wide && settings_.width == 0) {
            const std::uint32_t most =
                plan.ties == Ties::measured
                    ? std::bit_ceil(wanted_)
                    : std::bit_floor(wanted_ / static_cast<std::uint32_t>(least_packs_for_errors));
            plan.width = std::clamp(most, 1U, plan.width);
            while (plan.width > 1 &&
                   plan.width * lane_bytes(settings_, plan, point_) > most_wide_bytes) {
                plan.width /= 2;
            }
            plan.ties = plan.width > 1 ? plan.ties : Ties::none;
        }
        return plan;
    }

    bool allows(const PointPlan& plan) const {
        const EngineType& engine = *plan.engine;
        return engine.refusal(system_).empty() &&
               held_values(settings_) < engine.most_held_counts(system_) &&
               engine.slot_bytes(system_) * system_.slots() < most_slot_bytes &&
               (plan.width == 1 ? !engine.is_wide : allows_packs(plan));
    }

    /// Of simulating a realisation that is wanted.
    double simulation_cost(const PointPlan& plan) const {
        const double of_pack = plan.engine->effort(system_, outlook_.event_rate) * system_.slots() *
                               settings_.sampling.end_time();
        return of_pack * packs_per_realisation(plan);
    }

    double whole_cost(const PointPlan& plan) const {
        return simulation_cost(plan) +
               sampling_effort(settings_, plan, system_) * packs_per_realisation(plan) +
               analysis_effort(settings_, plan);
    }

    /// The inflation to expect. `rival` is the plan that would otherwise be taken.
    double inflation(const PointPlan& plan, const PointPlan& rival) const {
        const TieRule& rule = plan.engine->ties;
        const double work = whole_cost(rival) * wanted_;
        const bool is_brief = work < pilots_in_work * pilot_effort;
        if (work < least_wide_work && rule.is_measured) {
            return plan.width;  // too little is to be gained for the risk of a flag
        }
        if (plan.ties == Ties::none || plan.ties == Ties::measured) {
            return 1;
        }
        if (!rule.is_measured && (plan.ties == Ties::unbounded || rule.reaches_bound)) {
            return std::min<double>(plan.width, bound(plan));
        }
        const bool may_be_tied =
            (outlook_.is_transient || rule.is_measured) && has_ties_on(system_.lattice, plan);
        if (!may_be_tied || is_brief) {
            return 1;
        }
        System started = system_;
        started.placements.clear();
        started.start_densities = settings_.start.mean_densities(system_);
        return 1 + (plan.width - 1) * pilot_correlation(*plan.engine, started, settings_.start.kind,
                                                        settings_.sampling);
    }

private:
    double packs_per_realisation(const PointPlan& plan) const {
        const double width = plan.width;
        // A search fills its packs.
        const double wanted = settings_.searches() ? width : wanted_;
        return std::max(1 / width, std::ceil(wanted / width) / wanted / cost_uncertainty);
    }

    /// On the inflation.
    double bound(const PointPlan& plan) const {
        if (plan.ties == Ties::none || plan.ties == Ties::measured) {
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
        if (settings_.searches() && !settings_.search()->affords(settings_, plan)) {
            return false;
        }
        if (settings_.searches() && !settings_.method->has_question) {
            // Its stages want a few dozen realisations, whose analysis is most of their cost.
            return !plan.engine->is_wide && bound(plan) <= rule.most_with_few_packs;
        }
        const bool has_many = wanted_ >= least_packs_for_errors * plan.width;
        // Fewer are asked for to see some patterns, which should owe nothing to each other.
        return wanted_ >= least_for_an_error &&
               bound(plan) <= (has_many ? rule.most_with_many_packs : rule.most_with_few_packs);
    }

    const Settings& settings_;
    Point point_;
    System system_;
    Outlook outlook_;
    std::uint32_t wanted_;  ///< realisations at a point
};

bool can_measure_ties(const Settings& settings, const Point& point) {
    // One plan serves a whole curve.
    std::vector<Point> points{typical_point(settings, point)};
    if (settings.method->has_question) {
        for (const double end : settings.question.between) {
            points.push_back(point.with(settings.observation->curves->axis(), end));
        }
    }
    return point.capacity() >= least_capacity_to_measure &&
           settings.sampling.samples >= least_samples_to_measure &&
           std::ranges::none_of(points, [&](const Point& at) {
               return settings.kind->checks->outlook(settings, at).is_transient;
           });
}

}  // namespace

bool has_ties_on(const Lattice& lattice, const PointPlan& plan) {
    return lattice.cells() > 1 || plan.engine->ties.ties_one_cell;
}

PointPlan plan_with(const EngineType& engine, const Settings& settings, const Point& point) {
    PointPlan plan{&engine, engine.is_wide && settings.width > 0 ? settings.width : engine.width,
                   Ties::none, engine.stream_version};
    if (plan.width == 1) {
        return plan;
    }
    if (settings.has_given_start()) {
        plan.ties = Ties::unbounded;
    } else if (engine.ties.is_measured) {
        plan.ties = can_measure_ties(settings, point) ? Ties::measured : Ties::unbounded;
    } else if (engine.ties.applies(settings.system_at(point))) {
        plan.ties = Ties::bounded;
    }
    return plan;
}

Tie tie_of(const PointPlan& plan, const Settings& settings, const Point& point) {
    if (plan.ties != Ties::bounded) {
        return {.lanes = plan.ties == Ties::none ? 1 : plan.width,
                .is_measured = plan.ties == Ties::measured};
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
    double best_inflation = 1;
    for (const EngineType& engine : engine_types()) {
        const PointPlan plan = work.narrowed(plan_with(engine, settings, point));
        // The narrow engines all analyse a realisation alike, so only their simulations differ.
        const bool is_whole = engine.is_wide || best.engine->is_wide;
        const auto cost = [&](const PointPlan& of) {
            return is_whole ? work.whole_cost(of) * (of.engine->is_wide ? least_wide_gain : 1)
                            : work.simulation_cost(of);
        };
        // Ties only add to a cost, and may take a pilot to find.
        const double least = cost(best) * best_inflation;
        if (!work.allows(plan) || cost(plan) >= least) {
            continue;
        }
        if (const double inflation = work.inflation(plan, best); cost(plan) * inflation < least) {
            best = plan;
            best_inflation = inflation;
        }
    }
    return best;
}

bool takes_census(const Settings& settings, const PointPlan& plan) {
    return plan.engine->is_wide && !settings.observation->needs_cells() &&
           !settings.watches_fronts();
}

double lane_bytes(const Settings& settings, const PointPlan& plan, const Point& point) {
    const auto species = static_cast<double>(settings.species().size());
    double series = 2 * species;
    for (const ObservableType& type : settings.observation->observables) {
        series += type.keeps_each_x ? species * static_cast<double>(settings.lattice.side) : 0;
    }
    const double census = series * sizeof(double) *
                          static_cast<double>(Series::stride_for(settings.sampling.samples));
    if (takes_census(settings, plan)) {
        return census;
    }
    // The words in which snapshots wait to be recorded.
    const double state = species * static_cast<double>(settings.lattice.cells());
    const double snapshot = state * sizeof(std::uint64_t);
    const auto bytes = static_cast<double>(count_bytes(point.capacity()));
    return snapshot + (settings.observation->needs_record() ? bytes * record_values(settings)
                                                            : census + bytes * block_times * state);
}

double analysis_effort(const Settings& settings, const PointPlan& plan) {
    // A fit to measured times: for the realisation, for each of its samples, and for each count.
    return 2000 +
           (takes_census(settings, plan) ? 20 : 100) *
               static_cast<double>(settings.sampling.samples) +
           (takes_census(settings, plan) ? 0 : 2 * record_values(settings));
}

double sampling_effort(const Settings& settings, const PointPlan& plan, const System& system) {
    return plan.engine->sample_effort(system, settings.sampling.interval) *
               static_cast<double>(settings.sampling.samples) +
           plan.engine->start_effort * system.slots();
}

double realisation_cost(const PointPlan& plan, const Settings& settings, const Point& point) {
    const Workload work(settings, point);
    return work.whole_cost(plan) *
           work.inflation(plan, plan_with(engine_types().front(), settings, point));
}

}  // namespace rpswave
