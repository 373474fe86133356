#include "rpswave/analysis/search.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

constexpr double least_realisations = 8;  ///< at a point, so that it has a usable error
constexpr double stage_growth = 0.5;      ///< a stage adds this share to the pooled realisations
constexpr double width_in_errors = 5;     ///< wide enough to give the slope
constexpr double widest = 0.15;           ///< of μ, so that the margin is still straight
constexpr double pooled_widths = 4;       ///< earlier readings this near still count
constexpr double significance = 4;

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
        readings_.push_back({targets[0].point[Parameter::mu], each, *lower});
        readings_.push_back({targets[1].point[Parameter::mu], each, *upper});

        if (!std::isfinite(lower->error + upper->error)) {
            return CurveStatus::unresolved;
        }
        if ((centre_ == high_ && upper->value > significance * upper->error) ||
            (centre_ == low_ && lower->value < -significance * lower->error)) {
            return CurveStatus::no_crossing;
        }
        const LineFit line = line_through(nearby());
        const bool sloped = line.falls_by(significance);
        const Estimate root = sloped ? line.root() : line.root_with_slope(margin_slope);
        // One stage alone knows its own error too poorly to stop on.
        if (sloped && line.spans(root.value) && line.weight() > 2 * each &&
            root.error <= settings_.tolerance) {
            summary_.mu_star = root;
            return CurveStatus::found;
        }
        aim(root);
        return std::nullopt;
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
        while (std::any_of(readings_.begin(), readings_.end(), taken)) {
            mu = round_to_digits(mu + inwards * 2e-6 * std::max(mu, width_), 7);
        }
        return {with_mu(summary_.curve, mu), static_cast<std::uint32_t>(realisations)};
    }

    const Settings& settings_;
    CurveSummary summary_;
    std::vector<Reading> readings_;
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
