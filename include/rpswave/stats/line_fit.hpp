#pragma once

#include <vector>

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

/// A value measured at one x.
struct Sample {
    double x = 0;
    double weight = 0;
    Estimate y;
};

/// A straight line by weighted least squares. The weights need not follow the errors.
class LineFit {
public:
    explicit LineFit(std::vector<Sample> samples);

    /// Whether the line falls by so many standard errors of its slope.
    bool falls_by(double errors) const { return slope_.value < -errors * slope_.error; }
    double slope() const { return slope_.value; }
    double slope_error() const { return slope_.error; }

    /// The weighted mean and variance of x.
    double centre() const { return centre_; }
    double spread() const { return spread_ / weight_; }

    Estimate root() const;

    /// The root if the slope is taken as known.
    Estimate root_with_slope(double slope) const;

    bool spans(double x) const;
    double weight() const { return weight_; }

private:
    std::vector<Sample> samples_;
    double weight_ = 0;
    double centre_ = 0;
    double spread_ = 0;
    Estimate level_{0, 0};
    Estimate slope_{0, 0};
};

}  // namespace rpswave
