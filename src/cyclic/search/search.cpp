#include "rpswave/cyclic/search/search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/search/pattern_window.hpp"
#include "rpswave/cyclic/search/root_fit.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"

namespace rpswave {
namespace {

constexpr double least_realisations = least_for_an_error;
constexpr double stage_growth = 0.5;      ///< a stage adds this share to the pooled realisations
constexpr double refined_growth = 0.75;   ///< fewer and wider stages, which keep more ranks busy
constexpr double widest = 0.15;           ///< of μ, so that the margin is still straight
constexpr double pooled_widths = 4;       ///< earlier readings this near still count
constexpr double pooled_share = 0.2;      ///< of μ; with the refined estimator, so do these
constexpr std::size_t most_flagged = 16;  ///< points on a curve, before the search gives up

// The numbers from here on were tuned on measured searches. They fix the path, which is released.
// The first stage stands either side of a guess, by a share of it and by part of the theories' gap.
constexpr double opening_share = 0.02;
constexpr double opening_share_of_gap = 0.1;
// Without a finite-N theory, small cells lose their patterns about 2/N sooner, but not much more.
constexpr double small_cell_shift = 2;
constexpr double most_small_cell_shift = 0.25;
constexpr double narrowest = 1e-4;  ///< of μ, so that two points still differ in their seven digits
/// The step in μ out of a flagged region. The flags' limits are known to about this factor.
constexpr double escape_factor = 1.6;
// A bias over the first share of the tolerance costs a third more realisations, and one over the
// second costs over five times as many.
constexpr double costly_bias = 0.6;
constexpr double hopeless_bias = 0.9;
/// A stage near a flagged point goes this far towards it.
constexpr double share_of_room = 0.7;
/// Of μ. If a flagged point is this near the last trusted one, no crossing fits between them.
constexpr double least_gap = 0.03;

/// For each point near the top of a hump. Fewer would only add wide errors.
constexpr double least_at_top = 32;

/// Modes decay faster at a larger μ, which mends the first of these and worsens the second.
constexpr std::uint32_t too_slow =
    outliers | extinct | drifting | short_burn_in | short_record | tied_packs;
constexpr std::uint32_t too_fast = aliased | fit_failed | no_margin;

class CurveSearch {
public:
    CurveSearch(const Settings& settings, const Point& curve, bool refined)
        : settings_(settings), refined_(refined), summary_(theory_curve(settings, curve)) {
        const Rates rates = rates_at(settings.conditions_at(curve));
        const double scale = rates.beta + rates.sigma + rates.zeta;
        const auto& given = settings.swept[mu_at];
        const double guess = std::isfinite(summary_.linear) ? summary_.linear : scale / 10;
        low_ = given.size() > 1 ? *std::min_element(given.begin(), given.end()) : 0;
        high_ =
            given.size() > 1 ? *std::max_element(given.begin(), given.end()) : scale + 2 * guess;
        least_scale_ = std::min(high_, std::max(guess, scale) / 100);
        open(guess);
    }

    void follow(const MarginLookup& lookup, SearchState& state) {
        summary_.status = seek_root(lookup, state);
        if (summary_.status != CurveStatus::found && summary_.status != CurveStatus::unfinished) {
            summary_.status = examine_window(lookup, state).value_or(summary_.status);
        }
        summary_.lower = window().lower_edge();
        state.curves.push_back(summary_);
    }

private:
    CurveStatus seek_root(const MarginLookup& lookup, SearchState& state) {
        std::optional<CurveStatus> status;
        while (!status) {
            status = stage(lookup, state);
        }
        return *status;
    }

    PatternWindow window() const {
        std::vector<Reading> all = below_top_;
        all.insert(all.end(), readings_.begin(), readings_.end());
        return PatternWindow(all);
    }

    /// A search that found no root may have passed over a hump of the margin. More stages then
    /// measure its top, until that has a sign. Nothing if there is no hump.
    std::optional<CurveStatus> examine_window(const MarginLookup& lookup, SearchState& state) {
        if (!window().has_hump() ||
            (summary_.status == CurveStatus::budget_spent && !window().is_closed())) {
            return std::nullopt;
        }
        summary_.flags = 0;
        const double pack = settings_.plan_at(summary_.curve).width;
        double spent = 0;
        while (const auto mu = window().doubtful_mu()) {
            const double each =
                pack * std::ceil(std::max(least_at_top, spent * stage_growth) / pack);
            centre_ = *mu;
            width_ = widest * *mu;
            if (summary_.realisations + 2 * each > settings_.goal.budget) {
                return CurveStatus::budget_spent;
            }
            const auto pair = measure_pair(lookup, each, state);
            if (!pair) {
                return CurveStatus::unfinished;
            }
            if (const Flags flags = pair->first.flags | pair->second.flags; flags != 0) {
                return give_up(flags);
            }
            spent += 2 * each;
        }
        if (window().is_closed()) {
            return CurveStatus::no_pattern;
        }
        const auto top = window().mu_with_pattern();
        return top ? seek_root_above(*top, lookup, state) : CurveStatus::unresolved;
    }

    CurveStatus seek_root_above(double top, const MarginLookup& lookup, SearchState& state) {
        low_ = round_to_digits(top, 7);
        const auto is_below = [&](const Reading& reading) { return reading.mu < low_; };
        std::ranges::copy_if(readings_, std::back_inserter(below_top_), is_below);
        std::erase_if(readings_, is_below);
        std::erase_if(flagged_, is_below);
        aim(top * (1 + 2 * widest), infinity);
        return seek_root(lookup, state);
    }

    /// The readings on either side of the centre. Nothing while they lack realisations.
    std::optional<std::pair<Reading, Reading>> measure_pair(const MarginLookup& lookup, double each,
                                                            SearchState& state) {
        const std::array targets{target_at(centre_ - width_, each, +1),
                                 target_at(centre_ + width_, each, -1)};
        const auto lower = lookup(targets[0]);
        const auto upper = lookup(targets[1]);
        if (!lower || !upper) {
            state.next.insert(state.next.end(), targets.begin(), targets.end());
            return std::nullopt;
        }
        summary_.realisations += 2 * each;
        for (const Reading& reading : {*lower, *upper}) {
            (reading.flags == 0 ? readings_ : flagged_).push_back(reading);
        }
        return std::pair(*lower, *upper);
    }

    void open(double linear) {
        if (!refined_) {
            aim(linear, infinity);
        } else if (const double finite = summary_.finite; std::isfinite(finite)) {
            // The theory's last digits are those of a finite difference, and may depend on the CPU.
            const double guess = round_to_digits(finite, 3);
            aim(guess, opening_share * guess + opening_share_of_gap * std::abs(guess - linear));
        } else {
            const double shift =
                std::min(most_small_cell_shift, small_cell_shift / summary_.curve.capacity());
            aim(linear * (1 - shift), linear * (opening_share + shift / 2));
        }
    }

    /// Nothing while the search goes on.
    std::optional<CurveStatus> stage(const MarginLookup& lookup, SearchState& state) {
        if (!(width_ > 0)) {
            return CurveStatus::unresolved;
        }
        const double pooled = line_through(nearby()).weight();
        const double pack = settings_.plan_at(summary_.curve).width;
        const double wanted =
            std::max(least_realisations, pooled * (refined_ ? refined_growth : stage_growth) / 2);
        const double each = pack * std::ceil(wanted / pack);
        // Below a hump the margin only creeps up to 0 with the damping. A file that an earlier
        // release took down there keeps its path.
        if (below_top_.empty() && window().is_below_top(centre_) &&
            !lookup(target_at(centre_ - width_, each, +1))) {
            return CurveStatus::unresolved;
        }
        if (summary_.realisations + 2 * each > settings_.goal.budget) {
            summary_.flags = bias_ > costly_bias * settings_.goal.tolerance ? aliased : 0U;
            return CurveStatus::budget_spent;
        }
        const auto pair = measure_pair(lookup, each, state);
        if (!pair) {
            return CurveStatus::unfinished;
        }
        const auto& [lower, upper] = *pair;
        if ((centre_ == high_ && upper.flags == 0 &&
             upper.margin.value > significance * upper.margin.error) ||
            (centre_ == low_ && lower.flags == 0 &&
             lower.margin.value < -significance * lower.margin.error)) {
            return CurveStatus::no_crossing;
        }
        if (readings_.empty()) {
            return leave_flagged_region(lower.flags, upper.flags);
        }
        const auto near = nearby().empty() ? readings_ : nearby();
        const LineFit line = line_through(near);
        const auto [root, bias, sloped, next_width] =
            refined_ ? refined_root(near, centre_, summary_.hopf) : plain_root(near);
        bias_ = bias;
        if (bias > hopeless_bias * settings_.goal.tolerance && root.error < bias / 2) {
            return give_up(aliased);
        }
        const double error = std::hypot(root.error, bias);
        // One stage alone knows its own error too poorly to stop on.
        if (sloped && line.spans(root.value) && line.weight() > 2 * each &&
            error <= settings_.goal.tolerance && is_bracketed(root)) {
            if (const auto doubted = std::ranges::find_if(near, &Reading::later_flags);
                doubted != near.end()) {
                return give_up(doubted->later_flags);
            }
            summary_.mu_star = {root.value,
                                std::hypot(error, shared_bias(near, line, &Reading::later_bias))};
            return CurveStatus::found;
        }
        aim(root.value, next_width * root.error);
        return keep_clear_of_flags();
    }

    /// Whether unflagged readings lie well to either side.
    bool is_bracketed(const Estimate& root) const {
        const auto [lowest, highest] = std::ranges::minmax(readings_, {}, &Reading::mu);
        return lowest.mu < root.value - root.error && highest.mu > root.value + root.error;
    }

    std::optional<CurveStatus> give_up(std::uint32_t flags) {
        summary_.flags = flags;
        return CurveStatus::unreliable;
    }

    /// While every point is flagged, moves the way that would mend them.
    std::optional<CurveStatus> leave_flagged_region(std::uint32_t lower, std::uint32_t upper) {
        const bool up = (upper & too_slow) != 0;
        const bool down = (lower & too_fast) != 0;
        const double before = centre_;
        aim(up ? escape_factor * std::max(centre_, least_scale_) : centre_ / escape_factor,
            infinity);
        const bool hopeless = (up && (upper & aliased) != 0) || (!up && !down) || centre_ == before;
        return hopeless || flagged_.size() >= most_flagged / 2 ? give_up(flagged_[1].flags)
                                                               : std::nullopt;
    }

    /// A flagged point beyond all the others is a wall. The search closes in on it if it must.
    std::optional<CurveStatus> keep_clear_of_flags() {
        const auto [lowest, highest] = std::ranges::minmax(readings_, {}, &Reading::mu);
        for (const double side : {-1.0, 1.0}) {
            const double edge = side < 0 ? lowest.mu : highest.mu;
            const auto beyond = [&](double mu) { return side * (mu - edge); };
            const Reading* wall = nullptr;
            for (const Reading& reading : flagged_) {
                if (beyond(reading.mu) > 0 &&
                    (wall == nullptr || beyond(reading.mu) < beyond(wall->mu))) {
                    wall = &reading;
                }
            }
            if (wall == nullptr || beyond(centre_) + width_ < beyond(wall->mu)) {
                continue;
            }
            const double gap = beyond(wall->mu);
            const double room = gap - beyond(centre_);
            if (room > width_ / 3) {
                width_ = share_of_room * room;
            } else if (gap < least_gap * std::max(edge, least_scale_)) {
                return give_up(wall->flags);
            } else {
                centre_ = edge + side * gap / 2;
                width_ = gap / 6;
            }
        }
        return flagged_.size() >= most_flagged ? give_up(flagged_.back().flags) : std::nullopt;
    }

    void aim(double centre, double width) {
        centre_ = std::clamp(centre, low_, high_);
        const double scale = std::max(centre_, least_scale_);
        width_ = std::clamp(width, narrowest * scale, widest * scale);
    }

    std::vector<Reading> nearby() const {
        auto near = readings_;
        const double reach =
            std::max(pooled_widths * width_, refined_ ? pooled_share * centre_ : 0);
        std::erase_if(
            near, [&](const Reading& reading) { return std::abs(reading.mu - centre_) > reach; });
        return near;
    }

    /// Rounding keeps the last bits of a fit, which may differ between CPUs, out of the choice.
    Target target_at(double mu, double realisations, double inwards) const {
        mu = round_to_digits(std::clamp(mu, low_, high_), 7);
        const auto taken = [&mu](const Reading& reading) { return reading.mu == mu; };
        while (std::ranges::any_of(readings_, taken) || std::ranges::any_of(flagged_, taken)) {
            mu = round_to_digits(mu + inwards * 2e-6 * std::max(mu, width_), 7);
        }
        return {summary_.curve.with(mu_at, mu), static_cast<std::uint32_t>(realisations)};
    }

    const Settings& settings_;
    bool refined_;
    CurveSummary summary_;
    std::vector<Reading> readings_, flagged_;
    std::vector<Reading> below_top_;  ///< of a hump, which say nothing of its upper root
    double low_, high_, least_scale_;
    double centre_ = 0;
    double width_ = 0;
    double bias_ = 0;  ///< of the latest root
};

double expected_realisations(const Settings& settings, const Point& curve) {
    Rates rates = rates_at(settings.conditions_at(curve));
    rates.mu = options_of(settings).criterion.theory_mu_star(rates);
    // Fits to measured searches: one plain record's variance of μ*, and what refining gains.
    const double damping = std::fmax(linear_noise_modes(rates).damping, 0);
    const double variance =
        (options_of(settings).criterion.kind == Criterion::Kind::peak ? 1 : 0.2) * damping /
        settings.sampling.record_length();
    const double gain = options_of(settings).estimator == Estimator::refined
                            ? std::max(1.0, 0.45 * std::pow(curve.capacity(), 1.2))
                            : 1;
    const double first_stages =
        5 * std::max<double>(least_realisations, settings.plan_at(curve).width);
    return std::min<double>(
        settings.goal.budget,
        std::ceil(first_stages + 0.7 * variance / gain / square(settings.goal.tolerance)));
}

}  // namespace

SearchState follow_search(const Settings& settings, const std::set<Point>& plain_curves,
                          const MarginLookup& lookup) {
    SearchState state;
    const auto curves = settings.curves();
    for (std::size_t index = 0; index < curves.size(); ++index) {
        if (index % settings.shard.count == settings.shard.index) {
            CurveSearch(settings, curves[index],
                        options_of(settings).estimator == Estimator::refined &&
                            !plain_curves.contains(curves[index]))
                .follow(lookup, state);
        } else {
            state.curves.push_back(theory_curve(settings, curves[index]));
        }
    }
    return state;
}

double least_budget(const PointPlan& plan) {
    const double pack = plan.width;
    return 4 * pack * std::ceil(least_realisations / pack);
}

std::vector<double> expected_stages(const Settings& settings, const Point& curve) {
    const double pack = settings.plan_at(curve).width;
    const double growth =
        options_of(settings).estimator == Estimator::refined ? refined_growth : stage_growth;
    const double wanted = expected_realisations(settings, curve);
    std::vector<double> stages;
    for (double spent = 0; spent < wanted; spent += stages.back() * pack) {
        const double whole = 2 * std::ceil(std::max(least_realisations, spent * growth / 2) / pack);
        // A real search ends on a whole stage, which the expected total has averaged over.
        stages.push_back(std::min(whole, std::ceil((wanted - spent) / pack)));
    }
    return stages;
}

}  // namespace rpswave
