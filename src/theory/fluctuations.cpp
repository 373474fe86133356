#include "rpswave/theory/fluctuations.hpp"

#include <Eigen/Dense>
#include <complex>
#include <unsupported/Eigen/MatrixFunctions>

#include "rpswave/theory/flux.hpp"

namespace rpswave {

Eigen::MatrixXd start_covariance(const System& system, bool starts_at_random) {
    const Eigen::VectorXd start = Eigen::Map<const Eigen::VectorXd>(
        system.start_densities.data(), std::ssize(system.start_densities));
    return (Eigen::MatrixXd(start.asDiagonal()) - start * start.transpose()) *
           (starts_at_random ? 1 : 0);
}

Fluctuations::Fluctuations(const System& system, const Eigen::VectorXd& densities)
    : axes_(static_cast<double>(system.lattice.edges_per_cell())) {
    drift_.fill(Eigen::MatrixXd::Zero(densities.size(), densities.size()));
    noise_ = reach_ = drift_;
    for (const Reaction& reaction : system.reactions) {
        const Flux flux(reaction, densities);
        for (std::size_t changed = 0; changed < 2; ++changed) {
            for (std::size_t cause = 0; cause < 2; ++cause) {
                // A cell and its neighbour differ by a phase, whose sines cancel with the mirror
                // image's.
                const std::size_t part = changed == cause ? 0 : 1;
                const double copies = reaction.reach == Reach::edge && part == 0 ? axes_ : 1;
                const Eigen::MatrixXd jumps =
                    copies * flux.jumps[changed] * flux.jumps[cause].transpose();
                drift_[part] += copies * flux.jumps[changed] * flux.slopes[cause].transpose();
                noise_[part] += flux.rate * jumps;
                reach_[part] += (flux.rate > 0 ? 1 : 0) * jumps;
            }
        }
    }
    usual_basis_ = span_of(with(reach_, 1));
}

Eigen::MatrixXd Fluctuations::with(const InCosines& parts, double q) const {
    return parts[0] + axes_ * parts[1] - q / 2 * parts[1];
}

Fluctuations::Wave Fluctuations::at(double q) const {
    Wave wave;
    wave.basis_ = q == 0 || q > 4 * axes_ - 1e-12 ? span_of(with(reach_, q)) : usual_basis_;
    wave.drift_ = wave.basis_.transpose() * with(drift_, q);
    const Eigen::Index size = wave.basis_.cols();
    wave.covariance_ = Eigen::MatrixXd::Zero(size, wave.basis_.rows());
    if (size == 0) {
        return wave;
    }
    const Eigen::ComplexSchur<Eigen::MatrixXd> schur(wave.drift_ * wave.basis_);
    wave.unitary_ = schur.matrixU();
    wave.triangle_ = schur.matrixT();
    if (schur.info() != Eigen::Success) {
        wave.triangle_.setConstant(not_a_number);
    }
    const Eigen::MatrixXcd to_species = wave.basis_ * wave.unitary_;
    const Eigen::MatrixXcd solved =
        wave.balanced(to_species.adjoint() * with(noise_, q) * to_species);
    wave.covariance_ = (wave.unitary_ * solved * to_species.adjoint()).real();
    return wave;
}

// Let M C + C Mᵀ = −1. By Lyapunov's theorem M + δ M′ is stable while δ (M′C + C M′ᵀ) < 1.
double Fluctuations::stable_range(const Wave& wave) const {
    const Eigen::Index size = wave.basis_.cols();
    if (size == 0) {
        return infinity;
    }
    const Eigen::MatrixXcd solved = wave.balanced(Eigen::MatrixXcd::Identity(size, size));
    const Eigen::MatrixXd lyapunov = (wave.unitary_ * solved * wave.unitary_.adjoint()).real();
    const Eigen::MatrixXd projected = wave.basis_.transpose() * drift_[1];
    const Eigen::MatrixXd half = -0.5 * Eigen::MatrixXd(projected * wave.basis_) * lyapunov;
    const Eigen::MatrixXd change = half + half.transpose();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(change, Eigen::EigenvaluesOnly);
    if (solver.info() != Eigen::Success || !change.allFinite()) {
        return 0;
    }
    constexpr double room_for_rounding = 0.9;
    const double largest = solver.eigenvalues().maxCoeff();
    return largest > 0 ? room_for_rounding / largest : infinity;
}

// A column at a time (Bartels and Stewart 1972).
Eigen::MatrixXcd Fluctuations::Wave::balanced(const Eigen::MatrixXcd& noise) const {
    Eigen::MatrixXcd solved = -noise;
    for (Eigen::Index column = solved.cols(); column-- > 0;) {
        for (Eigen::Index later = column + 1; later < solved.cols(); ++later) {
            solved.col(column) -= std::conj(triangle_(column, later)) * solved.col(later);
        }
        Eigen::MatrixXcd shifted = triangle_;
        shifted.diagonal().array() += std::conj(triangle_(column, column));
        shifted.triangularView<Eigen::Upper>().solveInPlace(solved.col(column));
    }
    return solved;
}

void Fluctuations::Wave::add_power(const Sampling& sampling, double weight,
                                   Eigen::MatrixXd& power) const {
    // By the equation for C, P = 2 Re (iω − M)⁻¹ C.
    const Eigen::MatrixXcd to_species = basis_ * unitary_;
    const Eigen::MatrixXcd source = unitary_.adjoint() * covariance_;
    Eigen::MatrixXcd solved = source;
    for (Eigen::Index m = 0; m < power.cols(); ++m) {
        const std::complex<double> turn(0, sampling.omega(static_cast<std::size_t>(m)));
        for (Eigen::Index row = source.rows(); row-- > 0;) {
            solved.row(row) = source.row(row);
            for (Eigen::Index later = row + 1; later < source.rows(); ++later) {
                solved.row(row) += triangle_(row, later) * solved.row(later);
            }
            solved.row(row) *= 1.0 / (turn - triangle_(row, row));
            power.col(m) +=
                2 * weight * to_species.col(row).cwiseProduct(solved.row(row).transpose()).real();
        }
    }
}

void Fluctuations::Wave::add_autocovariances(double interval, double weight,
                                             Eigen::MatrixXd& lags) const {
    if (basis_.cols() == 0) {
        return;
    }
    const Eigen::MatrixXd step = Eigen::MatrixXd(interval * drift_ * basis_).exp();
    Eigen::MatrixXd lagged = weight * covariance_;
    Eigen::MatrixXd next = lagged;
    const double negligible = 1e-17 * lagged.norm();
    for (Eigen::Index lag = 0; lag < lags.cols() && lagged.norm() > negligible; ++lag) {
        lags.col(lag) += basis_.lazyProduct(lagged).diagonal();
        next.noalias() = step.lazyProduct(lagged);
        lagged.swap(next);
    }
}

Eigen::VectorXd Fluctuations::Wave::frozen_variances(const Eigen::MatrixXd& at_start) const {
    Eigen::MatrixXd lasting = Eigen::MatrixXd::Identity(basis_.rows(), basis_.rows());
    if (basis_.cols() > 0) {
        lasting -= basis_ * Eigen::MatrixXd(drift_ * basis_).fullPivLu().solve(drift_);
    }
    return (lasting * at_start * lasting.transpose()).diagonal();
}

}  // namespace rpswave
