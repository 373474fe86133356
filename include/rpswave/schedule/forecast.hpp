#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// The work that some settings ask for, timed on this machine.
class Forecast {
public:
    Forecast(const Settings& settings, bool searching);

    /// For a search, each curve's analytical μ* stands for the points that it will try.
    const std::vector<Point>& points() const { return points_; }

    double realisations() const { return realisations_; }
    double core_seconds() const;
    double theory_seconds() const { return theory_.seconds; }

    /// The packs of an average stage.
    double useful_ranks() const;
    double wall_seconds(double ranks) const;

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
