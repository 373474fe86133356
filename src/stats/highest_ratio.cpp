#include "rpswave/stats/highest_ratio.hpp"

#include <algorithm>

namespace rpswave {

Estimate highest_ratio(const Resamples& values, std::size_t first) {
    constexpr std::size_t folds = 4;
    const std::size_t groups = values.replicas.size();
    if (groups < 2 * folds || values.whole.size() <= first || !(values.whole[0] > 0)) {
        return {};
    }
    const double all = values.realisations;
    const auto sum_of = [&](std::size_t group, std::size_t at) {
        return all * values.whole[at] - (all - values.left_out[group]) * values.replicas[group][at];
    };
    std::vector<double> chosen(groups);
    double chosen_sum = 0;
    bool is_all_at_zero = true;
    for (std::size_t fold = 0; fold < folds; ++fold) {
        std::vector<double> others(values.whole.size());
        for (std::size_t group = 0; group < groups; ++group) {
            for (std::size_t at = first; group % folds != fold && at < others.size(); ++at) {
                others[at] += sum_of(group, at);
            }
        }
        const auto candidates = std::span(others).subspan(first);
        const std::size_t peak =
            first +
            static_cast<std::size_t>(std::ranges::max_element(candidates) - candidates.begin());
        is_all_at_zero = is_all_at_zero && peak == 0;
        for (std::size_t group = fold; group < groups; group += folds) {
            chosen_sum += chosen[group] = sum_of(group, peak);
        }
    }
    Jackknife<double> ratios{chosen_sum / all / values.whole[0], {}, values.weights};
    for (std::size_t group = 0; group < groups; ++group) {
        ratios.replicas.push_back((chosen_sum - chosen[group]) / (all - values.left_out[group]) /
                                  values.replicas[group][0]);
    }
    Estimate ratio =
        is_all_at_zero ? Estimate{1, 0} : ratios.estimate([](double value) { return value; });
    // A noisy denominator biases a ratio, by an amount that the jackknife shows (Quenouille 1956).
    for (std::size_t group = 0; !is_all_at_zero && group < groups; ++group) {
        ratio.value -= values.weights[group] * (ratios.replicas[group] - ratios.whole);
    }
    for (std::size_t at = first; at < values.whole.size(); ++at) {
        ratios.whole = values.whole[at] / values.whole[0];
        std::ranges::transform(values.replicas, ratios.replicas.begin(),
                               [at](const auto& replica) { return replica[at] / replica[0]; });
        const Estimate there = ratios.estimate([](double value) { return value; });
        // Another place may really be the highest, if it came out somewhat or far too low.
        constexpr double far_errors = 4;
        ratio.error = std::max({ratio.error, (there.value + there.error - ratio.value) / 2,
                                (there.value - ratio.value) / far_errors + there.error});
    }
    return ratio;
}

}  // namespace rpswave
