// The linear-noise approximation (van Kampen) about a uniform fixed point, for any model. At the
// Laplacian weight q, the densities' deviations ξ obey ξ′ = M(q) ξ + noise of covariance R(q).
#pragma once

#include <Eigen/Core>
#include <span>

#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// The covariance of ξ in a cell at time 0.
Eigen::MatrixXd start_covariance(const System& system, bool starts_at_random);

class Fluctuations {
public:
    Fluctuations(const System& system, const Eigen::VectorXd& densities);

    /// The waves of one q, within the directions that noise reaches. M is singular in the others.
    class Wave {
    public:
        /// Of M. There are none if the wave never changes, and they are NaN if the solver fails.
        Eigen::VectorXcd rates() const { return triangle_.diagonal(); }

        // These need every rate to decay, and add `weight` times a row for each species.
        Eigen::VectorXd variances() const { return (basis_ * covariance_).diagonal(); }
        /// P = (iω − M)⁻¹ R (iω − M)⁻†
        void add_power(const Sampling& sampling, double weight, Eigen::MatrixXd& power) const;
        void add_autocovariances(double interval, double weight, Eigen::MatrixXd& lags) const;
        /// The variances that a start with this covariance leaves for ever, where a sum is
        /// conserved.
        Eigen::VectorXd frozen_variances(const Eigen::MatrixXd& at_start) const;

    private:
        friend class Fluctuations;

        /// Solves M C + C Mᵀ + R = 0, with both R and C in the axes of Schur's form.
        Eigen::MatrixXcd balanced(const Eigen::MatrixXcd& noise) const;

        Eigen::MatrixXd basis_;                ///< Q
        Eigen::MatrixXd drift_;                ///< QᵀM
        Eigen::MatrixXd covariance_;           ///< Qᵀ times that of ξ
        Eigen::MatrixXcd unitary_, triangle_;  ///< Schur's form of QᵀMQ
    };

    Wave at(double q) const;
    /// How much larger than that of a decaying wave q may be, with every wave sure to decay too.
    /// This says nothing of the longest and the shortest wave, whose directions may differ.
    double stable_range(const Wave& wave) const;

private:
    /// A matrix that is the first, plus the second times the sum of cos k over the axes.
    using InCosines = std::array<Eigen::MatrixXd, 2>;

    Eigen::MatrixXd with(const InCosines& parts, double q) const;

    double axes_;
    InCosines drift_, noise_;
    InCosines reach_;  ///< the noise, if every reaction that happens at all had the rate 1
    Eigen::MatrixXd usual_basis_;  ///< of all waves but the longest and the shortest
};

}  // namespace rpswave
