#include "rpswave/schedule/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/analysis/search.hpp"
#include "rpswave/schedule/calibration.hpp"
#include "rpswave/schedule/cost.hpp"

namespace rpswave {

void Forecast::Stage::add(double count, double each) {
    pieces += count;
    seconds += count * each;
    longest = std::max(longest, each);
}

// The last piece runs alone.
double Forecast::Stage::wall_seconds(double ranks) const {
    return std::max(longest, seconds / ranks + longest * (1 - 1 / ranks) / 2);
}

Forecast::Forecast(const Settings& settings, bool searching)
    : points_(searching ? settings.curves() : settings.points()) {
    if (searching) {
        for (Point& curve : points_) {
            curve[Parameter::mu] =
                std::fmax(0, settings.criterion.theory_mu_star(settings.system_at(curve).rates));
        }
    }
    const double width = settings.engine->width;
    const double shards = settings.shard.count;
    const auto seconds = pack_seconds(settings, points_);
    for (std::size_t i = 0; i < points_.size(); ++i) {
        const auto packs = searching ? expected_stages(settings, curve_of(points_[i]))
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

double Forecast::useful_ranks() const {
    double pieces = 0;
    for (const Stage& stage : stages_) {
        pieces += stage.pieces;
    }
    return std::ceil(pieces / static_cast<double>(stages_.size()));
}

double Forecast::wall_seconds(double ranks) const {
    double seconds = theory_.wall_seconds(ranks);
    for (const Stage& stage : stages_) {
        seconds += stage.wall_seconds(ranks);
    }
    return seconds;
}

}  // namespace rpswave
