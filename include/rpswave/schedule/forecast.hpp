#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// The work that some settings ask for, and how well it can be shared out.
class Forecast {
public:
    using PackTimer = std::vector<double> (*)(const Settings&, const std::vector<Point>&);

    Forecast(const Settings& settings, PackTimer pack_seconds);

    /// For a search, each curve's expected point stands for the points that it will try.
    const std::vector<Point>& points() const { return points_; }

    double realisations() const { return realisations_; }
    double core_seconds() const;
    double theory_seconds() const { return theory_.seconds; }

    double wall_seconds(double ranks) const;

    /// The share of the time for which so many ranks have work.
    double efficiency(double ranks) const { return core_seconds() / ranks / wall_seconds(ranks); }

    /// The most ranks, up to these, that are busy for most of the time and that all save some.
    double busy_ranks(double most) const;

private:
    /// Pieces of work that must all end before any more can begin.
    struct Stage {
        double pieces = 0;
        double seconds = 0;
        double longest = 0;

        void add(double count, double each);
        double wall_seconds(double ranks) const;
    };

    std::vector<Point> points_;
    double realisations_ = 0;
    std::vector<Stage> stages_;
    Stage theory_;
};

}  // namespace rpswave
