#include "rpswave/stats/student.hpp"

#include <boost/math/distributions/students_t.hpp>

#include "rpswave/stats/jackknife.hpp"

namespace rpswave {

double student_errors(double sigmas, double realisations) {
    if (realisations < 2) {
        return infinity;
    }
    const boost::math::students_t student(std::min<double>(realisations, jackknife_groups) - 1);
    return quantile(complement(student, std::erfc(sigmas / std::numbers::sqrt2) / 2));
}

}  // namespace rpswave
