#include "rpswave/stats/means.hpp"

#include <cmath>

namespace rpswave {
namespace {

constexpr int sum_bits = 96;
constexpr int square_bits = 44;
constexpr int remainder_bits = 200;

/// A square loses under a part in 2²⁴ above the first, and matters to an error below the second.
constexpr double small_term = 0x1p-10;
constexpr double small_mean = 0x1p-16;

}  // namespace

Means::Means(std::string name, std::vector<std::uint64_t> shape, std::vector<std::int64_t> choices,
             bool per_bin)
    : moments_{std::move(name),    1,      std::move(shape), {sum_bits, square_bits},
               std::move(choices), per_bin},
      remainders_(moments_) {
    remainders_.name += "_remainders";
    remainders_.fraction_bits = {remainder_bits};
    moments_.shape.push_back(2);
}

void Means::add(std::span<const double> terms, PointSums& sums) const {
    NamedSums& moments = sums.at(moments_);
    NamedSums& remainders = sums.at(remainders_);
    ++moments.realisations;
    ++remainders.realisations;
    ExactSum* const values = moments.values.data();
    for (std::size_t i = 0; i < terms.size(); ++i) {
        __builtin_prefetch(&values[2 * std::min(i + 48, terms.size() - 1)],
                           1);  // they outgrow the cache
        values[2 * i].add(terms[i], sum_bits);
        values[2 * i + 1].add_small(square(terms[i]), square_bits);
        if (std::abs(terms[i]) < small_term) [[unlikely]] {
            remainders.values[i].add(std::fmod(square(terms[i]), std::ldexp(1, -square_bits)),
                                     remainder_bits);
        }
    }
}

std::vector<Estimate> Means::estimates(const PointSums& sums, double unit) const {
    std::vector<Estimate> means(moments_.size() / 2);
    const NamedSums* moments = sums.find(moments_);
    const NamedSums* remainders = sums.find(remainders_);
    for (std::size_t i = 0; moments != nullptr && i < means.size(); ++i) {
        const auto count = static_cast<double>(moments->realisations);
        const double mean = moments->value(2 * i) / count;
        double squares = moments->value(2 * i + 1);
        if (mean != 0 && std::abs(mean) < small_mean) {
            if (remainders != nullptr && remainders->realisations == moments->realisations) {
                squares += remainders->value(i);
            } else if (squares / count - square(mean) < std::ldexp(100, -square_bits)) {
                means[i].value = mean * unit;  // old files have too few digits for an error
                continue;
            }
        }
        const double spread = std::max(0.0, squares / count - square(mean));
        means[i] = {mean * unit, count > 1 ? std::sqrt(spread / (count - 1)) * unit : not_a_number};
    }
    return means;
}

}  // namespace rpswave
