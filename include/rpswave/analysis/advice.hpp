// Sampling settings that will spoil the measurements, and the values to use.
#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// The largest of some value over the points, and where it is.
struct Worst {
    double value = 0;
    Point point;

    void include(double candidate, const Point& at);
};

/// To two significant digits, in the direction that keeps the advice safe.
double safely_rounded(double x, bool up);

/// As far as the observables care.
Settling settling_at(const Settings& settings, const Point& point);

/// Judges the sampling by the modes measured at each point, or by theory where nothing is measured.
/// Gives one advice to a setting, for the most demanding point.
std::vector<Advice> sampling_advice(const Settings& settings, const std::vector<Row>& points);
/// The same before anything is measured.
std::vector<Advice> sampling_advice(const Settings& settings, const std::vector<Point>& points);

}  // namespace rpswave
