#pragma once

#include <bit>
#include <vector>

namespace rpswave {

/// Weights with their partial sums, for drawing one in proportion in logarithmic time.
class SumTree {
public:
    explicit SumTree(std::size_t size) : leaves_(std::bit_ceil(size)), nodes_(2 * leaves_) {}

    double total() const { return nodes_[1]; }

    /// Sums are formed afresh: adding differences would drift.
    void set(std::size_t index, double weight) {
        std::size_t node = leaves_ + index;
        nodes_[node] = weight;
        for (; node > 1; node /= 2) {
            weight += nodes_[node ^ 1];
            nodes_[node / 2] = weight;
        }
    }

    /// The index that `target` falls on; `target` becomes the offset into that weight. Rounding
    /// can, very rarely, lead past the last positive weight.
    std::size_t find(double& target) const {
        std::size_t node = 1;
        while (node < leaves_) {
            const double left = nodes_[2 * node];
            const bool right = target >= left;
            target -= static_cast<double>(right) * left;  // a branch here is a coin toss
            node = 2 * node + static_cast<std::size_t>(right);
        }
        return node - leaves_;
    }

private:
    std::size_t leaves_;
    std::vector<double> nodes_;
};

}  // namespace rpswave
