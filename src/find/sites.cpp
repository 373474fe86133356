#include "rpswave/find/sites.hpp"

#include <Eigen/Dense>
#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

/// A slope of so many errors scales the root's error to within a seventh.
constexpr double firm_slope_errors = 7;
/// A weaker one is still good to steer by.
constexpr double usable_slope_errors = 3;
/// A cubic then has a site to spare.
constexpr std::size_t least_fitted_sites = 5;
/// The level comes from about this much of the stretch that is fitted.
constexpr double central_share = 0.3;

struct PolynomialRoot {
    Estimate place, slope;
    double chi2;
};

/// Sites are weighted by their realisations. The error of a share goes with its value, and would
/// bias the fit.
std::optional<PolynomialRoot> polynomial_root(std::span<const Site> sites, double guess,
                                              Eigen::Index degree) {
    const auto [lowest, highest] = std::ranges::minmax(sites, {}, &Site::place);
    const double reach = std::max(highest.place - guess, guess - lowest.place);
    const auto powers_at = [&](double place, bool derived) {
        Eigen::RowVectorXd row(degree + 1);
        for (Eigen::Index power = 0; power <= degree; ++power) {
            const double step = (place - guess) / reach;
            row[power] = !derived ? std::pow(step, power)
                         : power == 0
                             ? 0
                             : static_cast<double>(power) * std::pow(step, power - 1) / reach;
        }
        return row;
    };
    const Eigen::Index count = std::ssize(sites);
    Eigen::MatrixXd powers(count, degree + 1);
    Eigen::VectorXd values(count);
    Eigen::VectorXd errors(count);
    Eigen::VectorXd weights(count);
    Eigen::RowVectorXd central(count);
    for (Eigen::Index row = 0; row < count; ++row) {
        const Site& site = sites[static_cast<std::size_t>(row)];
        powers.row(row) = powers_at(site.place, false);
        values[row] = site.excess.value;
        errors[row] = site.excess.error;
        weights[row] = site.realisations;
        central[row] =
            site.realisations * std::exp(-square((site.place - guess) / (central_share * reach)));
    }
    central /= central.sum();
    const Eigen::MatrixXd weighted = powers.transpose() * weights.asDiagonal();
    const Eigen::MatrixXd solver = (weighted * powers).partialPivLu().solve(weighted);
    const Eigen::VectorXd coefficients = solver * values;
    // The outer sites give the shape, but would bias the level where that shape is not quite right.
    const Eigen::RowVectorXd to_level = central - central * powers * solver;
    constexpr int newton_steps = 20;
    double root = guess;
    for (int step = 0; step < newton_steps; ++step) {
        root -= (powers_at(root, false).dot(coefficients) + to_level.dot(values)) /
                powers_at(root, true).dot(coefficients);
    }
    const auto estimate = [&](bool derived) {
        const Eigen::VectorXd shares =
            (powers_at(root, derived) * solver + (derived ? 0 : 1) * to_level).transpose();
        return Estimate{shares.dot(values), shares.cwiseProduct(errors).norm()};
    };
    const Estimate level = estimate(false);
    const Estimate slope = estimate(true);
    if (!(root >= lowest.place && root <= highest.place && std::abs(level.value) <= level.error)) {
        return std::nullopt;
    }
    // A site whose share is nearly 0 has a tiny error, which matters little at the root.
    const double scatter = central.dot(errors.cwiseProduct(weights.cwiseSqrt()));
    const Eigen::VectorXd allowed = errors.cwiseMax(scatter * weights.cwiseSqrt().cwiseInverse());
    return PolynomialRoot{{root, level.error / std::abs(slope.value)},
                          slope,
                          (powers * coefficients - values).cwiseQuotient(allowed).squaredNorm()};
}

/// How far χ² is above its mean, in standard deviations.
double misfit_of(double chi2, double freedom) {
    return (chi2 - freedom) / std::sqrt(2 * freedom);
}

}  // namespace

void Site::add(const Site& other) {
    const double share = other.realisations / (realisations + other.realisations);
    excess = {(1 - share) * excess.value + share * other.excess.value,
              std::hypot((1 - share) * excess.error, share * other.excess.error)};
    bias = (1 - share) * bias + share * other.bias;
    realisations += other.realisations;
    flags |= other.flags;
}

bool Site::is_trusted() const {
    return flags == 0 && std::isfinite(excess.value) && std::isfinite(excess.error);
}

double Site::distance() const {
    return excess.value / std::hypot(excess.error, bias);
}

int Site::side() const {
    return distance() > clear_errors ? 1 : distance() < -clear_errors ? -1 : 0;
}

std::optional<LocalRoot> local_root(std::vector<Site> sites, double guess) {
    // Past the first, the errors are widened. Past the second, the parabola is given up.
    constexpr double doubtful_misfit = 2;
    constexpr double clear_misfit = 5;
    std::ranges::stable_sort(sites, {},
                             [guess](const Site& site) { return std::abs(site.place - guess); });
    std::optional<LocalRoot> best;
    for (std::size_t count = least_fitted_sites; count <= sites.size(); ++count) {
        const auto near = std::span<const Site>(sites).first(count);
        const auto parabola = polynomial_root(near, guess, 2);
        if (!parabola) {
            continue;
        }
        const auto freedom = static_cast<double>(count - 3);
        const double misfit = misfit_of(parabola->chi2, freedom);
        if (misfit > clear_misfit) {
            continue;
        }
        const double widening = misfit > doubtful_misfit ? std::sqrt(parabola->chi2 / freedom) : 1;
        const double firmness = std::abs(parabola->slope.value) / parabola->slope.error / widening;
        if (firmness < usable_slope_errors) {
            continue;
        }
        Site pooled = near.front();
        std::ranges::for_each(near.subspan(1), [&](const Site& site) { pooled.add(site); });
        const auto cubic = polynomial_root(near, parabola->place.value, 3);
        // The choice of these sites favours a slope that came out steep.
        const double scatter = parabola->place.error * widening / (1 - 0.5 / firmness);
        best = {{parabola->place.value,
                 std::hypot(scatter, cubic ? cubic->place.value - parabola->place.value : 0)},
                parabola->slope.value,
                pooled.bias / std::abs(parabola->slope.value),
                cubic && firmness >= firm_slope_errors};
        if (best->is_firm) {
            break;
        }
    }
    return best;
}

double monotonic_root(std::span<const Site> sites) {
    // Neighbours that are out of order are pooled (Ayer and others 1955).
    const double rising = sites.back().excess.value > 0 ? 1 : -1;
    std::vector<Site> pools;
    for (Site site : sites.subspan(1, sites.size() - 2)) {
        while (!pools.empty() && rising * (site.excess.value - pools.back().excess.value) <= 0) {
            const Site& before = pools.back();
            site.place += (before.place - site.place) * before.realisations /
                          (before.realisations + site.realisations);
            site.add(before);
            pools.pop_back();
        }
        pools.push_back(site);
    }
    pools.insert(pools.begin(), sites.front());
    pools.push_back(sites.back());
    const auto after = std::ranges::find_if(
        pools, [&](const Site& pool) { return rising * pool.excess.value > 0; });
    const Site& before = *(after - 1);
    return before.place + (after->place - before.place) * before.excess.value /
                              (before.excess.value - after->excess.value);
}

}  // namespace rpswave
