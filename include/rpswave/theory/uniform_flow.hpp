// The mean field of any model when all cells are alike.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <optional>
#include <span>

#include "rpswave/model/system.hpp"

namespace rpswave {

/// The share of the slots that each species has, and then the vacancies; or a number for each.
using Shares = Eigen::VectorXd;

/// Any smaller share is rounding.
inline constexpr double least_share = 1e-13;

Shares shares_of(std::span<const double> densities);

/// The flow among the contents that a start has or can make. It is followed in the logarithms of
/// the shares, so that a species can become rarer than any floating-point number and come back.
class UniformFlow {
public:
    UniformFlow(const System& system, const Shares& start);

    const Shares& start() const { return start_; }
    /// Those that can appear begin as a trace.
    Shares logs_of(const Shares& shares) const;
    double slowest_rate() const { return slowest_; }
    /// Per slot and unit time.
    double event_rate(const Shares& shares) const;

    /// The logarithms' rates of change.
    Shares slopes(const Shares& logs) const;
    /// Whether each share is steady to within rounding, or negligible and falling.
    bool is_still(const Shares& logs) const;

    struct Step {
        Shares logs, errors;
    };
    /// By a method of order 4 that takes stiff rates in its stride.
    Step stepped(const Shares& logs, double step) const;

    /// A fixed point by Newton's method, unless a step of that is longer than `reach`.
    std::optional<Shares> fixed_point_near(const Shares& shares, double reach) const;

    struct Linearised {
        std::vector<std::complex<double>> rates;  ///< the least damped first; NaN if unknown
        double rounding = 0;                      ///< a smaller rate cannot be told from 0

        bool attracts() const { return rates.empty() || rates[0].real() < -rounding; }
        bool repels() const { return !rates.empty() && rates[0].real() > rounding; }
    };
    /// Conserved sums are left out.
    Linearised linearised(const Shares& shares) const;

    /// As near to `target` as conserved sums allow, and short of losing any content.
    Shares towards(const Shares& from, const Shares& target) const;

private:
    /// A rate times the shares of some contents.
    struct Product {
        long double rate;  ///< wide, so that a slow rate survives beside a fast one
        std::vector<Eigen::Index> factors;
    };
    /// A part of one content's rate of change.
    struct Term : Product {
        Eigen::Index changed;
    };

    void add_term(const Term& term);
    /// Each term, divided by the share that it changes.
    std::vector<double> relative_terms(const Shares& logs) const;
    Shares summed(const std::vector<double>& terms) const;
    Shares change(const Shares& shares) const;
    /// And the largest part of any entry, which sets its rounding.
    std::pair<Eigen::MatrixXd, double> jacobian(const Shares& shares) const;

    Shares start_;
    std::vector<bool> is_present_;
    std::vector<Product> events_;
    std::vector<Term> terms_;
    Eigen::MatrixXd basis_;  ///< of the directions that reactions move in
    double slowest_;
};

}  // namespace rpswave
