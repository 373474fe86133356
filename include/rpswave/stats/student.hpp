#pragma once

namespace rpswave {

/// The multiple of an error that chance exceeds as rarely as `sigmas` of a known error, when that
/// error is itself estimated from so many realisations, or from their jackknife groups.
double student_errors(double sigmas, double realisations);

}  // namespace rpswave
