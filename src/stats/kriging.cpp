#include "rpswave/stats/kriging.hpp"

#include <Eigen/LU>
#include <cmath>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

namespace {

/// The generalised covariance of a curve whose second derivative has the covariance exp(−|x|).
double bend_covariance(double x) {
    const double a = std::abs(x);
    return a < 0.01 ? square(a * a) / 24 * (1 - a / 5 + a * a / 30)
                    : std::expm1(-a) + a - a * a / 2 + a * a * a / 6;
}

}  // namespace

Kriging krige(std::span<const double> places, std::span<const double> variances, const Bend& bend) {
    const auto count = std::ssize(places);
    const Eigen::ArrayXd x = Eigen::Map<const Eigen::ArrayXd>(places.data(), count) / bend.reach;
    const double unit = square(bend.size * square(bend.reach));
    // The last two rows make the weights exact for a straight line.
    Eigen::MatrixXd system = Eigen::MatrixXd::Zero(count + 2, count + 2);
    Eigen::MatrixXd wanted = Eigen::MatrixXd::Zero(count + 2, 2);
    constexpr double step = 1e-4;
    for (Eigen::Index i = 0; i < count; ++i) {
        for (Eigen::Index j = 0; j < count; ++j) {
            system(i, j) = bend_covariance(x(i) - x(j));
        }
        system(i, count) = system(count, i) = 1;
        system(i, count + 1) = system(count + 1, i) = x(i);
        wanted(i, 0) = bend_covariance(x(i));
        wanted(i, 1) = (bend_covariance(x(i) - step) - bend_covariance(x(i) + step)) / (2 * step);
    }
    wanted(count, 0) = wanted(count + 1, 1) = 1;
    const Eigen::MatrixXd of_bend = system.topLeftCorner(count, count);
    system.diagonal().head(count) +=
        Eigen::Map<const Eigen::VectorXd>(variances.data(), count) / unit;
    const Eigen::MatrixXd solved = system.partialPivLu().solve(wanted);
    const Eigen::VectorXd weights = solved.col(0).head(count);
    const Eigen::VectorXd slope_weights = solved.col(1).head(count) / bend.reach;
    const double variance = weights.dot(of_bend * weights - 2 * wanted.col(0).head(count));
    return {{weights.data(), weights.data() + count},
            {slope_weights.data(), slope_weights.data() + count},
            unit * std::max(0.0, variance)};
}

}  // namespace rpswave
