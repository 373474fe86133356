#include "rpswave/stats/jackknife.hpp"

#include <algorithm>

#include "rpswave/stats/packs.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {

Estimate Resamples::estimate(
    const std::function<double(const std::vector<double>&)>& quantity) const {
    return whole.empty()
               ? Estimate{}
               : Jackknife<std::vector<double>>{whole, replicas, weights}.estimate(quantity);
}

Resamples Resamples::derived(
    const std::function<std::vector<double>(const std::vector<double>&)>& array) const {
    Resamples others{realisations, array(whole), {}, weights, left_out};
    std::ranges::transform(replicas, std::back_inserter(others.replicas), array);
    return others;
}

GroupedMeans::GroupedMeans(std::string name, std::size_t size, std::vector<std::int64_t> choices,
                           bool per_bin)
    : schema_{std::move(name), 1, {jackknife_groups, 1 + size}, {96}, std::move(choices), per_bin} {
}

void GroupedMeans::add(std::span<const double> terms, std::uint32_t realisation,
                       PointSums& sums) const {
    precondition(terms.size() + 1 == schema_.shape[1], "a realisation has a term for each mean");
    NamedSums& groups = sums.at(schema_);
    ++groups.realisations;
    ExactSum* group = &groups.values[realisation % jackknife_groups * schema_.shape[1]];
    const int bits = schema_.fraction_bits[0];
    group[0].add(1, bits);
    for (std::size_t i = 0; i < terms.size(); ++i) {
        group[1 + i].add(terms[i], bits);
    }
}

GroupedMeans GroupedMeans::of_packs(std::uint32_t width) const {
    return {schema_.name + "_" + packs_name(width), schema_.shape[1] - 1, schema_.choices,
            schema_.per_bin};
}

Resamples GroupedMeans::resample(const PointSums& sums) const {
    const NamedSums* groups = sums.find(schema_);
    if (groups == nullptr) {
        return {};
    }
    double inflation = 1;
    if (const PackCount count = packs_for_errors(sums, groups->realisations); count.packs > 0) {
        groups = sums.find(of_packs(count.width).schema());
        precondition(groups != nullptr, "tied realisations were also summed by packs");
    } else {
        inflation = std::fmax(
            1, inflation_within_packs(sums, groups->realisations, Terms::lagged_products));
    }
    const std::size_t row = schema_.shape[1];
    const auto all = static_cast<double>(groups->realisations);
    Resamples means{all, std::vector<double>(row - 1), {}, {}};
    for (std::size_t first = 0; first < groups->values.size(); first += row) {
        for (std::size_t i = 1; i < row; ++i) {
            means.whole[i - 1] += groups->value(first + i);
        }
    }
    for (std::size_t first = 0; first < groups->values.size(); first += row) {
        if (const double count = groups->value(first); count > 0 && count < all) {
            auto& replica = means.replicas.emplace_back(means.whole);
            for (std::size_t i = 1; i < row; ++i) {
                replica[i - 1] = (replica[i - 1] - groups->value(first + i)) / (all - count);
            }
            means.weights.push_back((1 - count / all) * inflation);
            means.left_out.push_back(count);
        }
    }
    for (double& sum : means.whole) {
        sum /= all;
    }
    return means;
}

}  // namespace rpswave
