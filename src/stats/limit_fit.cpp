#include "rpswave/stats/limit_fit.hpp"

#include <Eigen/Dense>
#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

constexpr Eigen::Index most_limit_degree = 3;
/// The first term of a series in 1/N is seldom less than this, relative to the limit.
constexpr double least_first_ratio = 2;
/// Each later coefficient is taken to grow by this many times that ratio. A curve that ends in a
/// square root, as one does where a window closes, grows about so fast.
constexpr double later_growth = 2;

LimitFit fit_of_degree(std::span<const LimitSample> samples, Eigen::Index degree) {
    const Eigen::Index count = std::ssize(samples);
    const double reach = std::ranges::max(samples, {}, &LimitSample::x).x;
    constexpr Eigen::Index omitted = 2;
    // In units of the largest x, and of each sample's error.
    Eigen::MatrixXd powers(count, degree + 1 + omitted);
    Eigen::VectorXd values(count);
    for (Eigen::Index row = 0; row < count; ++row) {
        const auto& [x, y] = samples[static_cast<std::size_t>(row)];
        values[row] = y.value / y.error;
        for (Eigen::Index power = 0; power < powers.cols(); ++power) {
            powers(row, power) = std::pow(x / reach, power) / y.error;
        }
    }
    const Eigen::MatrixXd kept = powers.leftCols(degree + 1);
    const Eigen::MatrixXd solver =
        kept.householderQr().solve(Eigen::MatrixXd::Identity(count, count));
    const Eigen::VectorXd found = solver * values;

    LimitFit fit{.chi2 = (kept * found - values).squaredNorm(),
                 .freedom = static_cast<double>(count - degree - 1)};
    const bool scatters_too_much =
        fit.freedom > 0 && fit.chi2 > fit.freedom + 2 * std::sqrt(2 * fit.freedom);
    Eigen::VectorXd variances =
        solver.rowwise().squaredNorm() * (scatters_too_much ? fit.chi2 / fit.freedom : 1);

    const double first =
        std::max(std::abs(found[1]), least_first_ratio * reach * std::abs(found[0]));
    const double growth = std::fmin(1, later_growth * first / std::abs(found[0]));
    for (Eigen::Index power = degree + 1; power < powers.cols(); ++power) {
        variances += (solver * powers.col(power) * first * std::pow(growth, power - 1)).cwiseAbs2();
    }
    for (Eigen::Index power = 0; power <= degree; ++power) {
        fit.coefficients.push_back(found[power] / std::pow(reach, power));
    }
    fit.limit = {found[0], std::sqrt(variances[0])};
    fit.slope = {found[1] / reach, std::sqrt(variances[1]) / reach};
    return fit;
}

}  // namespace

LimitFit fit_limit(std::span<const LimitSample> samples) {
    LimitFit best;
    for (Eigen::Index degree = 1; degree <= most_limit_degree && degree < std::ssize(samples);
         ++degree) {
        if (LimitFit fit = fit_of_degree(samples, degree);
            degree == 1 || fit.limit.error < best.limit.error) {
            best = std::move(fit);
        }
    }
    return best;
}

}  // namespace rpswave
