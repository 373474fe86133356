#pragma once

#include <algorithm>
#include <complex>
#include <functional>
#include <map>

#include "engine/ensembles.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"

namespace rpswave::test {

/// Solves the master equation of a tiny lattice. The propensities are written out here, apart
/// from the reaction table, and the neighbours apart from `Lattice`.
class MasterEquation {
public:
    MasterEquation(const CyclicSystem& system, const std::vector<Count>& start) : system_(system) {
        index_of(start);
        for (std::size_t from = 0; from < states_.size(); ++from) {
            for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
                add_moves(from, cell);
            }
        }
    }

    /// For any other process. `moves` gives each state that can follow one, and its rate.
    using Moves = std::vector<std::pair<std::vector<Count>, double>>;
    MasterEquation(const std::vector<Count>& start,
                   const std::function<Moves(const std::vector<Count>&)>& moves) {
        index_of(start);
        for (std::size_t from = 0; from < states_.size(); ++from) {
            for (const auto& [state, rate] : moves(states_[from])) {
                moves_.push_back({from, index_of(state), rate});
            }
        }
    }

    /// By Taylor series over short steps, which is exact to rounding.
    Expected at(double time) const {
        const int steps = static_cast<int>(40 * time);
        std::vector<double> probability(states_.size());
        probability[0] = 1;
        for (int step = 0; step < steps; ++step) {
            auto term = probability;
            for (int order = 1; order <= 12; ++order) {
                std::vector<double> next(term.size());
                for (const auto& [from, to, rate] : moves_) {
                    next[to] += rate * term[from] * time / steps / order;
                    next[from] -= rate * term[from] * time / steps / order;
                }
                term = next;
                std::transform(term.begin(), term.end(), probability.begin(), probability.begin(),
                               std::plus());
            }
        }
        Expected expected{time, {}, {}};
        for (std::size_t i = 0; i < states_[0].size(); ++i) {
            double first = 0;
            double second = 0;
            for (std::size_t state = 0; state < states_.size(); ++state) {
                first += probability[state] * states_[state][i];
                second += probability[state] * square(states_[state][i]);
            }
            expected.means.push_back(first);
            expected.variances.push_back(second - square(first));
        }
        return expected;
    }

    /// The steady variance of the first count over N, and its spectrum at `omega`. The process is
    /// watched at the ticks of a Poisson clock, for which `time` must be ample.
    std::array<double, 2> variance_and_power(double omega, double time) const {
        std::vector<double> leaving(states_.size());
        for (const Move& move : moves_) {
            leaving[move.from] += move.rate;
        }
        const double clock = 1.1 * std::ranges::max(leaving);
        const auto tick = [&](std::vector<double>& weights) {
            const auto before = weights;
            for (const auto& [from, to, rate] : moves_) {
                weights[to] += before[from] * rate / clock;
                weights[from] -= before[from] * rate / clock;
            }
        };
        const auto mean_count = [&](const std::vector<double>& weights) {
            double sum = 0;
            for (std::size_t state = 0; state < states_.size(); ++state) {
                sum += weights[state] * states_[state][0];
            }
            return sum;
        };
        std::vector<double> weights(states_.size());
        weights[0] = 1;
        for (int step = 0; step < clock * time; ++step) {
            tick(weights);
        }
        const double mean = mean_count(weights);
        for (std::size_t state = 0; state < states_.size(); ++state) {
            weights[state] *= (states_[state][0] - mean) / system_.capacity;
        }
        const double variance = mean_count(weights);
        const std::complex<double> wait = 1.0 / std::complex(clock, omega);
        std::complex<double> transform;
        for (int step = 0; step < clock * time; ++step, tick(weights)) {
            transform += mean_count(weights) * wait * std::pow(clock * wait, step);
        }
        return {variance, 2 * transform.real()};
    }

private:
    struct Move {
        std::size_t from, to;
        double rate;
    };

    std::size_t index_of(const std::vector<Count>& state) {
        const auto [entry, is_new] = indices_.emplace(state, states_.size());
        if (is_new) {
            states_.push_back(state);
        }
        return entry->second;
    }

    std::vector<std::size_t> neighbours(std::size_t cell) const {
        const std::size_t side = system_.lattice.side;
        const std::size_t x = cell % side;
        const std::size_t y = cell / side;
        std::vector<std::size_t> found{y * side + (x + 1) % side, y * side + (x + side - 1) % side,
                                       (y + 1) % side * side + x, (y + side - 1) % side * side + x};
        found.resize(side == 1 ? 0 : 2 * system_.lattice.dimensions);
        return found;
    }

    void add_moves(std::size_t from, std::size_t cell) {
        const std::vector<Count> n = states_[from];
        const Rates& k = system_.rates;
        const double capacity = system_.capacity;
        const auto empty = [&](std::size_t at) {
            return capacity - n[3 * at] - n[3 * at + 1] - n[3 * at + 2];
        };
        const auto add = [&](double rate,
                             const std::vector<std::pair<std::size_t, Count>>& changes) {
            auto state = n;
            for (const auto& [at, by] : changes) {
                state[at] += by;
            }
            if (rate > 0) {
                moves_.push_back({from, index_of(state), rate});
            }
        };
        for (std::size_t i = 0; i < 3; ++i) {
            const std::size_t self = 3 * cell + i;
            const std::size_t prey = 3 * cell + (i + 1) % 3;
            add(k.beta * n[self] * empty(cell) / capacity, {{self, 1}});
            add(k.sigma * n[self] * n[prey] / capacity, {{prey, -1}});
            add(k.zeta * n[self] * n[prey] / capacity, {{self, 1}, {prey, -1}});
            add(k.mu * n[self], {{self, -1}, {prey, 1}});
            add(k.mu * n[self], {{self, -1}, {3 * cell + (i + 2) % 3, 1}});
            for (const std::size_t other : neighbours(cell)) {
                add(k.hop * n[self] * empty(other) / capacity, {{self, -1}, {3 * other + i, 1}});
                // Seen from both ends of an edge, swapping with prey covers each pair once.
                const std::size_t partner = 3 * other + (i + 1) % 3;
                add(k.swap * n[self] * n[partner] / capacity,
                    {{self, -1}, {3 * other + i, 1}, {partner, -1}, {prey, 1}});
            }
        }
    }

    CyclicSystem system_;
    std::map<std::vector<Count>, std::size_t> indices_;
    std::vector<std::vector<Count>> states_;
    std::vector<Move> moves_;
};

}  // namespace rpswave::test
