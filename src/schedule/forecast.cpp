#include "rpswave/schedule/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/config/search.hpp"
#include "rpswave/schedule/cost.hpp"

namespace rpswave {

void Forecast::Stage::add(double count, double each) {
    pieces += count;
    seconds += count * each;
    longest = std::max(longest, each);
}

// Equal pieces run in rounds. Of unequal ones, the last runs alone.
double Forecast::Stage::wall_seconds(double ranks) const {
    if (pieces * longest < 1.05 * seconds && pieces == std::floor(pieces)) {
        return std::ceil(pieces / ranks) * seconds / pieces;
    }
    return std::max(longest, seconds / ranks + longest * (1 - 1 / ranks) / 2);
}

Forecast::Forecast(const Settings& settings, PackTimer pack_seconds)
    : points_(settings.searches() ? settings.curves() : settings.points()) {
    const bool searching = settings.searches();
    if (searching) {
        for (Point& curve : points_) {
            curve = settings.search()->expected_point(settings, curve);
        }
    }

    const double shards = settings.shard.count;
    const auto seconds = pack_seconds(settings, points_);
    for (std::size_t i = 0; i < points_.size(); ++i) {
        const double width = settings.plan_at(points_[i]).width;
        const auto packs =
            searching ? settings.search()->expected_stages(settings, settings.curve_of(points_[i]))
                      : std::vector{std::ceil(settings.realisations / width)};
        stages_.resize(std::max(stages_.size(), packs.size()));
        for (std::size_t stage = 0; stage < packs.size(); ++stage) {
            stages_[stage].add(packs[stage] / shards, seconds[i]);
            realisations_ += (searching ? packs[stage] * width : settings.realisations) / shards;
        }
        // Every shard of a sweep has every point.
        theory_.add(searching ? 2 * static_cast<double>(packs.size()) / shards : 1,
                    rpswave::theory_seconds(settings, points_[i]));
    }
}

double Forecast::core_seconds() const {
    return wall_seconds(1);
}

double Forecast::busy_ranks(double most) const {
    constexpr double least_efficiency = 0.6;
    const auto fewer = [](double ranks) { return std::floor(0.99 * ranks); };
    double ranks = std::min(most, std::ceil(std::ranges::max(stages_, {}, &Stage::pieces).pieces));
    while (ranks > 1 && (efficiency(ranks) < least_efficiency ||
                         wall_seconds(fewer(ranks)) < 1.0001 * wall_seconds(ranks))) {
        ranks = fewer(ranks);
    }
    return ranks;
}

double Forecast::wall_seconds(double ranks) const {
    double seconds = theory_.wall_seconds(ranks);
    for (const Stage& stage : stages_) {
        seconds += stage.wall_seconds(ranks);
    }
    return seconds;
}

}  // namespace rpswave
