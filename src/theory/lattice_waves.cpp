#include "rpswave/theory/lattice_waves.hpp"

#include <algorithm>
#include <map>

#include "rpswave/measure/shells.hpp"

namespace rpswave {
namespace {

constexpr double effort_of_wave = 8000;
/// About a second's work.
constexpr int most_waves_checked = 50'000;

struct WaveShare {
    double q, share;
};

/// The q of each wave, with its share of all, in rising order. On a very large lattice, some
/// thousands stand for the rest.
const std::vector<WaveShare>& wave_shares(const Lattice& lattice) {
    static std::map<std::pair<std::size_t, std::size_t>, std::vector<WaveShare>> remembered;
    const std::size_t most_side = lattice.dimensions == 1 ? 8192 : 128;
    const Lattice bounded{std::min(lattice.side, most_side), lattice.dimensions};
    auto& waves = remembered[{bounded.side, bounded.dimensions}];
    if (waves.empty()) {
        std::map<double, double> shares;
        for (const auto& mode : Shells(bounded).modes) {
            shares[mode.q] += mode.copies() / static_cast<double>(bounded.cells());
        }
        for (const auto& [q, share] : shares) {
            waves.push_back({q, share});
        }
    }
    return waves;
}

/// The lattice's least q above this one; infinite if there is none.
double next_q(const Lattice& lattice, double q) {
    const auto weight = [&](std::size_t n) { return laplacian_weight(n, lattice.side); };
    const std::size_t highest = lattice.side / 2;
    double least = infinity;
    for (std::size_t y = 0; y <= lattice.rows() / 2 && weight(y) < least; ++y) {
        // The inverse of `laplacian_weight`, less one for its rounding.
        const double across = weight(y);
        const double turns = std::asin(std::sqrt(std::clamp(q - across, 0.0, 4.0)) / 2) / two_pi;
        auto x = static_cast<std::size_t>(
            std::max(0.0, 2 * turns * static_cast<double>(lattice.side) - 1));
        while (x <= highest && weight(x) + across <= q) {
            ++x;
        }
        least = x <= highest ? std::min(least, weight(x) + across) : least;
    }
    return least;
}

class WaveChecker {
public:
    WaveChecker(const Lattice& lattice, const Fluctuations& fluctuations)
        : lattice_(lattice), fluctuations_(fluctuations) {}

    /// Each wave that is solved vouches for a range of shorter ones, which are then passed over.
    Stability stability() {
        const double shortest = static_cast<double>(lattice_.edges_per_cell()) *
                                laplacian_weight(lattice_.side / 2, lattice_.side);
        Stability found = Stability::holds;
        double q = next_q(lattice_, 0);
        for (int checked = 0; q <= shortest; ++checked) {
            const auto wave = fluctuations_.at(q);
            const Summary summary = keep(q, wave);
            if (summary.damping < -summary.rounding) {
                return Stability::unstable_wavenumber;
            }
            if (checked == most_waves_checked || std::isnan(summary.damping)) {
                return Stability::undecided;
            }
            const bool decays = summary.damping > summary.rounding;
            if (!decays) {
                // Rates that are all 0 are exactly so.
                found = summary.rounding > 0 ? Stability::undecided : Stability::neutral;
            }
            const double next =
                next_q(lattice_, q + (decays ? fluctuations_.stable_range(wave) : 0));
            if (q >= shortest) {
                break;
            }
            q = std::min(next, shortest);
        }
        return found;
    }

    /// The variance is smooth in q, so most waves are interpolated, to about five digits.
    double variance(std::span<const WaveShare> waves) {
        constexpr std::size_t node_count = 5;
        if (waves.size() <= 2 * node_count) {
            double sum = 0;
            for (const auto& [q, share] : waves) {
                sum += share * at(q).variance;
            }
            return sum;
        }
        // Newton's divided differences, with the middle node last.
        std::array<double, node_count> nodes{};
        std::array<double, node_count> differences{};
        constexpr std::array<std::size_t, node_count> quarters{0, 4, 1, 3, 2};
        for (std::size_t i = 0; i < node_count; ++i) {
            nodes[i] = waves[quarters[i] * (waves.size() - 1) / 4].q;
            differences[i] = at(nodes[i]).variance;
            for (std::size_t j = 0; j < i; ++j) {
                differences[i] = (differences[i] - differences[j]) / (nodes[i] - nodes[j]);
            }
        }
        const auto interpolated = [&](double q, std::size_t terms) {
            double value = 0;
            for (std::size_t i = terms; i-- > 0;) {
                value = differences[i] + (q - nodes[i]) * value;
            }
            return value;
        };
        const double middle = at(nodes.back()).variance;
        if (!(std::abs(interpolated(nodes.back(), node_count - 1) - middle) <= 1e-4 * middle)) {
            return variance(waves.first(waves.size() / 2)) +
                   variance(waves.subspan(waves.size() / 2));
        }
        double sum = 0;
        for (const auto& [q, share] : waves) {
            sum += share * interpolated(q, node_count);
        }
        return sum;
    }

    /// Of the waves that were solved, which crowd where the damping is least.
    double least_damping() const {
        double least = infinity;
        for (const auto& [q, summary] : solved_) {
            least = summary.damping > 0 ? std::min(least, summary.damping) : least;
        }
        return least;
    }

    double effort() const { return effort_of_wave * static_cast<double>(solved_.size()); }

private:
    struct Summary {
        double damping = infinity;
        double rounding = 0;
        double variance = 0;
    };

    Summary keep(double q, const Fluctuations::Wave& wave) {
        const Eigen::VectorXcd rates = wave.rates();
        if (rates.size() == 0) {
            return solved_[q] = {};
        }
        // A conserved sum relaxes by diffusion alone, which is very slow at a small q.
        return solved_[q] = {rates.allFinite() ? -rates.real().maxCoeff() : not_a_number,
                             1e-15 * rates.cwiseAbs().maxCoeff(), wave.variances().mean()};
    }

    Summary at(double q) {
        const auto known = solved_.find(q);
        return known != solved_.end() ? known->second : keep(q, fluctuations_.at(q));
    }

    Lattice lattice_;
    const Fluctuations& fluctuations_;
    std::map<double, Summary> solved_;
};

}  // namespace

void check_lattice_waves(const Lattice& lattice, const Fluctuations& fluctuations,
                         SteadyState& state) {
    WaveChecker checker(lattice, fluctuations);
    state.stability = checker.stability();
    if (state.stability == Stability::holds) {
        // The longest and the shortest wave may lack a direction, and so lie off the curve.
        const std::span waves(wave_shares(lattice));
        state.variance = waves.size() < 2
                             ? checker.variance(waves)
                             : checker.variance(waves.first(1)) +
                                   checker.variance(waves.subspan(1, waves.size() - 2)) +
                                   checker.variance(waves.last(1));
        state.least_damping = checker.least_damping();
    }
    state.effort += checker.effort();
}

}  // namespace rpswave
