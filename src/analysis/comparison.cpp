#include "rpswave/analysis/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rpswave/stats/student.hpp"

namespace rpswave {

double chi_square_per_bin(std::span<const double> power, std::span<const double> error,
                          std::span<const double> theory, std::size_t species) {
    const double rounding = 1e-14 * std::ranges::max(theory);
    double sum = 0;
    double bins = 0;
    for (std::size_t bin = 0; bin < power.size(); ++bin) {
        if (bin % (power.size() / species) > 1 && error[bin] > 0 &&
            !(theory[bin % theory.size()] < rounding)) {
            sum += square((power[bin] - theory[bin % theory.size()]) / error[bin]);
            ++bins;
        }
    }
    return bins > 0 && std::isfinite(sum) ? sum / bins : not_a_number;
}

double chance_chi_square(double realisations, double bins) {
    // To first order E[t²] = 1 + (2 + 2 skew²)/n, and the skew is at most 2. Species and the
    // window's neighbours are correlated, which leaves about one bin in four independent.
    const double mean = 1 + 10 / std::max(1.0, realisations - 3);
    return mean * (1 + 4.5 * std::sqrt(2 / (bins / 4)));
}

bool agrees(const Estimate& measured, double predicted, double accuracy, double realisations) {
    return std::abs(measured.value - predicted) <=
           std::max(student_errors(3.5, realisations) * measured.error,
                    accuracy * std::abs(predicted));
}

}  // namespace rpswave
