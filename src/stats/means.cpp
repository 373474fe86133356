#include "rpswave/stats/means.hpp"

#include <cmath>

namespace rpswave {
namespace {

constexpr int sum_bits = 96;
constexpr int square_bits = 44;

}  // namespace

Means::Means(std::string name, std::vector<std::uint64_t> shape, std::vector<std::int64_t> choices,
             bool per_bin)
    : moments_{std::move(name),    1,      std::move(shape), {sum_bits, square_bits},
               std::move(choices), per_bin} {
    moments_.shape.push_back(2);
}

void Means::add(std::span<const double> terms, PointSums& sums) const {
    NamedSums& moments = sums.at(moments_);
    ++moments.realisations;
    for (std::size_t i = 0; i < terms.size(); ++i) {
        moments.values[2 * i].add(terms[i], sum_bits);
        moments.values[2 * i + 1].add(square(terms[i]), square_bits);
    }
}

std::vector<Estimate> Means::estimates(const PointSums& sums, double unit) const {
    std::vector<Estimate> means(moments_.size() / 2);
    const NamedSums* moments = sums.find(moments_);
    for (std::size_t i = 0; moments != nullptr && i < means.size(); ++i) {
        const auto count = static_cast<double>(moments->realisations);
        const double mean = moments->value(2 * i) / count;
        const double spread = std::max(0.0, moments->value(2 * i + 1) / count - square(mean));
        means[i] = {mean * unit, count > 1 ? std::sqrt(spread / (count - 1)) * unit : not_a_number};
    }
    return means;
}

}  // namespace rpswave
