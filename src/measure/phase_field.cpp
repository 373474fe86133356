#include "rpswave/measure/phase_field.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "rpswave/support/numbers.hpp"
#include "rpswave/support/ordered_sum.hpp"

namespace rpswave {
namespace {

constexpr std::size_t field_cell = 2 * block_times;
/// In standard deviations. The Gaussian has fallen to 4 parts in a million there.
constexpr double gaussian_reach = 5;

/// The shorter way round, for a difference of two phases.
double wrapped_turn(double turn) {
    return turn > std::numbers::pi    ? turn - two_pi
           : turn < -std::numbers::pi ? turn + two_pi
                                      : turn;
}

}  // namespace

PhaseField::PhaseField(const System& system, double smoothing)
    : species_(system.species),
      side_(system.lattice.side),
      field_(system.lattice.cells() * field_cell),
      spare_(field_.size()),
      phases_(system.lattice.cells()),
      along_x_(phases_),
      along_y_(phases_),
      gradients_(phases_) {
    std::vector<double> weights(side_);
    weights[0] = 1;
    for (std::size_t step = 1; static_cast<double>(step) <= gaussian_reach * smoothing; ++step) {
        const double weight = std::exp(-square(static_cast<double>(step) / smoothing) / 2);
        weights[step % side_] += weight;
        weights[(side_ - step % side_) % side_] += weight;
    }
    const double sum = ordered_sum(weights);
    for (std::size_t offset = 0; offset < side_; ++offset) {
        if (weights[offset] > 0) {
            taps_.push_back({offset, weights[offset] / sum});
        }
    }
}

void PhaseField::take(const SnapshotBlock& block) {
    std::ranges::fill(field_, 0.0);
    for (std::size_t species = 1; species < species_; ++species) {
        const double angle = two_pi * static_cast<double>(species) / static_cast<double>(species_);
        const double cosine = std::cos(angle);
        const double sine = std::sin(angle);
        for (std::size_t cell = 0; cell < phases_.size(); ++cell) {
            const double* const counts = block.counts + cell * species_ * block_times;
            double* const parts = &field_[cell * field_cell];
            for (std::size_t time = 0; time < block_times; ++time) {
                // The roots of unity add up to 0, so equal counts give exactly that.
                const double excess = counts[species * block_times + time] - counts[time];
                parts[time] += cosine * excess;
                parts[block_times + time] += sine * excess;
            }
        }
    }
    smooth_along(1);
    smooth_along(side_);
}

void PhaseField::smooth_along(std::size_t stride) {
    for (std::size_t cell = 0; cell < phases_.size(); ++cell) {
        const std::size_t place = cell / stride % side_;
        const double* const line = &field_[(cell - place * stride) * field_cell];
        std::array<double, field_cell> sums{};
        for (const auto& [offset, weight] : taps_) {
            const std::size_t other = place + offset - (place + offset >= side_ ? side_ : 0);
            for (std::size_t i = 0; i < field_cell; ++i) {
                sums[i] += weight * line[other * stride * field_cell + i];
            }
        }
        std::ranges::copy(sums, &spare_[cell * field_cell]);
    }
    field_.swap(spare_);
}

PhaseField::Shape PhaseField::shape_at(std::size_t time) {
    const Lattice lattice{side_, 2};
    const std::size_t cells = phases_.size();
    double sizes = 0;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        const double* const parts = &field_[cell * field_cell + time];
        phases_[cell] = std::atan2(parts[block_times], parts[0]);
        sizes += std::sqrt(square(parts[0]) + square(parts[block_times]));
    }
    // Each edge has one turn, so what one square gains its neighbour loses.
    for (std::size_t cell = 0; cell < cells; ++cell) {
        along_x_[cell] = wrapped_turn(phases_[lattice.next(cell, 0)] - phases_[cell]);
        along_y_[cell] = wrapped_turn(phases_[lattice.next(cell, 1)] - phases_[cell]);
    }
    double cores = 0;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        const double winding = along_x_[cell] + along_y_[lattice.next(cell, 0)] -
                               along_x_[lattice.next(cell, 1)] - along_y_[cell];
        cores += std::abs(winding) > std::numbers::pi ? 1 : 0;
        gradients_[cell] = square(along_x_[cell]) + square(along_y_[cell]);
    }
    const auto middle = gradients_.begin() + std::ssize(gradients_) / 2;
    std::ranges::nth_element(gradients_, middle);
    return {cores, std::sqrt(*middle), sizes / static_cast<double>(cells)};
}

}  // namespace rpswave
