#include "rpswave/analysis/search.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

constexpr double least_realisations = least_for_an_error;
constexpr double stage_growth = 0.5;   ///< a stage adds this share to the pooled realisations
constexpr double width_in_errors = 5;  ///< wide enough to give the slope
constexpr double widest = 0.15;        ///< of μ, so that the margin is still straight
constexpr double pooled_widths = 4;    ///< earlier readings this near still count
constexpr double significance = 4;
constexpr std::size_t most_flagged = 16;  ///< points on a curve, before the search gives up

/// Modes decay faster at a larger μ, which mends the first of these and worsens the second.
constexpr std::uint32_t too_slow = extinct | drifting | short_burn_in | short_record;
constexpr std::uint32_t too_fast = aliased | fit_failed;

class CurveSearch {
public:
    CurveSearch(const Settings& settings, const Point& curve)
        : settings_(settings), summary_(theory_curve(settings, curve)) {
        const Rates rates = settings.system_at(curve).rates;
        const double scale = rates.beta + rates.sigma + rates.zeta;
        const auto& given = settings.swept[Parameter::mu];
        const double guess = std::isfinite(summary_.theory[0]) ? summary_.theory[0] : scale / 10;
        low_ = given.size() > 1 ? *std::min_element(given.begin(), given.end()) : 0;
        high_ =
            given.size() > 1 ? *std::max_element(given.begin(), given.end()) : scale + 2 * guess;
        least_scale_ = std::min(high_, std::max(guess, scale) / 100);
        aim({guess, infinity});
    }

    void follow(const MarginLookup& lookup, SearchState& state) {
        std::optional<CurveStatus> status;
        while (!status) {
            status = stage(lookup, state);
        }
        summary_.set_status(*status);
        state.curves.push_back(summary_);
    }

private:
    /// Nothing while the search goes on.
    std::optional<CurveStatus> stage(const MarginLookup& lookup, SearchState& state) {
        if (!(width_ > 0)) {
            return CurveStatus::unresolved;
        }
        const double pooled = line_through(nearby()).weight();
        const double each = std::max(least_realisations, std::ceil(pooled * stage_growth / 2));
        if (summary_.realisations + 2 * each > settings_.budget) {
            return CurveStatus::budget_spent;
        }
        const std::array targets{target_at(centre_ - width_, each, +1),
                                 target_at(centre_ + width_, each, -1)};
        const auto lower = lookup(targets[0]);
        const auto upper = lookup(targets[1]);
        if (!lower || !upper) {
            state.next.insert(state.next.end(), targets.begin(), targets.end());
            return CurveStatus::unfinished;
        }
        summary_.realisations += 2 * each;
        for (const Reading& reading : {*lower, *upper}) {
            (reading.flags == 0 ? readings_ : flagged_).push_back(reading);
        }
        if ((centre_ == high_ && upper->flags == 0 &&
             upper->margin.value > significance * upper->margin.error) ||
            (centre_ == low_ && lower->flags == 0 &&
             lower->margin.value < -significance * lower->margin.error)) {
            return CurveStatus::no_crossing;
        }
        if (readings_.empty()) {
            return leave_flagged_region(lower->flags, upper->flags);
        }
        const auto near = nearby();
        const LineFit line = line_through(near.empty() ? readings_ : near);
        const bool sloped = line.falls_by(significance);
        const Estimate root = sloped ? line.root() : line.root_with_slope(margin_slope);
        // One stage alone knows its own error too poorly to stop on.
        if (sloped && line.spans(root.value) && line.weight() > 2 * each &&
            root.error <= settings_.tolerance && is_bracketed(root)) {
            summary_.mu_star = root;
            return CurveStatus::found;
        }
        aim(root);
        return keep_clear_of_flags();
    }

    /// Whether unflagged readings lie well to either side.
    bool is_bracketed(const Estimate& root) const {
        const auto [lowest, highest] = std::ranges::minmax(readings_, {}, &Reading::mu);
        return lowest.mu < root.value - root.error && highest.mu > root.value + root.error;
    }

    std::optional<CurveStatus> give_up(std::uint32_t flags) {
        summary_.flag_bits = flags;
        return CurveStatus::unreliable;
    }

    /// While every point is flagged, moves the way that would mend them.
    std::optional<CurveStatus> leave_flagged_region(std::uint32_t lower, std::uint32_t upper) {
        const bool up = (upper & too_slow) != 0;
        const bool down = (lower & too_fast) != 0;
        const double before = centre_;
        aim({up ? 1.6 * std::max(centre_, least_scale_) : centre_ / 1.6, infinity});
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
                width_ = 0.7 * room;
            } else if (gap < 0.03 * std::max(edge, least_scale_)) {
                return give_up(wall->flags);
            } else {
                centre_ = edge + side * gap / 2;
                width_ = gap / 6;
            }
        }
        return flagged_.size() >= most_flagged ? give_up(flagged_.back().flags) : std::nullopt;
    }

    void aim(const Estimate& root) {
        centre_ = std::clamp(root.value, low_, high_);
        const double scale = std::max(centre_, least_scale_);
        width_ = std::clamp(width_in_errors * root.error, 1e-4 * scale, widest * scale);
    }

    std::vector<Reading> nearby() const {
        auto near = readings_;
        std::erase_if(near, [this](const Reading& reading) {
            return std::abs(reading.mu - centre_) > pooled_widths * width_;
        });
        return near;
    }

    /// Rounding keeps the last bits of a fit, which may differ between CPUs, out of the choice.
    Target target_at(double mu, double realisations, double inwards) const {
        mu = round_to_digits(std::clamp(mu, low_, high_), 7);
        const auto taken = [&mu](const Reading& reading) { return reading.mu == mu; };
        while (std::ranges::any_of(readings_, taken) || std::ranges::any_of(flagged_, taken)) {
            mu = round_to_digits(mu + inwards * 2e-6 * std::max(mu, width_), 7);
        }
        return {with_mu(summary_.curve, mu), static_cast<std::uint32_t>(realisations)};
    }

    const Settings& settings_;
    CurveSummary summary_;
    std::vector<Reading> readings_, flagged_;
    double low_, high_, least_scale_;
    double centre_ = 0;
    double width_ = 0;
};

}  // namespace

SearchState follow_search(const Settings& settings, const MarginLookup& lookup) {
    SearchState state;
    const auto curves = settings.curves();
    for (std::size_t index = 0; index < curves.size(); ++index) {
        if (index % settings.shard.count == settings.shard.index) {
            CurveSearch(settings, curves[index]).follow(lookup, state);
        } else {
            state.curves.push_back(theory_curve(settings, curves[index]));
        }
    }
    return state;
}

}  // namespace rpswave
