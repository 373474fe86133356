#include "rpswave/measure/late_laws.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {

LateLaws::LateLaws(std::string name, const Measurement& measurement, bool is_ratio)
    : species_(measurement.system.species),
      parts_(is_ratio ? 2 : 1),
      means_(std::move(name), species_ * time_count * parts_) {
    const Sampling& sampling = measurement.sampling;
    constexpr std::array shares{0.25, 0.5, 1.0};
    for (std::size_t at = 0; at < time_count; ++at) {
        const double intervals =
            (shares[at] * sampling.time(measurement.samples - 1) - sampling.burn_in) /
            sampling.interval;
        // Of two that are equally near, the earlier is taken, whatever the rounding.
        constexpr double just_under_half = 0.5 - 1e-9;
        samples_[at] = static_cast<std::size_t>(std::max(0.0, intervals + just_under_half));
        times_[at] = sampling.time(samples_[at]);
    }
}

void LateLaws::add(const std::function<double(std::size_t, std::size_t, std::size_t)>& term,
                   Tally& tally) const {
    std::vector<double> terms(species_ * time_count * parts_);
    for (std::size_t at = 0; at < terms.size(); ++at) {
        terms[at] = term(at / parts_ / time_count, samples_[at / parts_ % time_count], at % parts_);
    }
    tally.add(means_, terms);
}

double LateLaws::value(const std::vector<double>& means, std::size_t species, Time time) const {
    const std::size_t at = (species * time_count + time) * parts_;
    return means[at] / (parts_ == 2 ? means[at + 1] : 1);
}

Estimate LateLaws::exponent(const PointSums& sums, std::size_t species, double unseen) const {
    const Resamples means = means_.resample(sums);
    if (means.whole.empty() || !(times_[quarter] > 0 && times_[quarter] < times_[last])) {
        return {};
    }
    // A logarithm of a rougher mean is skewed, and its error misleads.
    constexpr double most_relative_error = 0.25;
    for (std::size_t at = species * time_count * parts_; at < (species + 1) * time_count * parts_;
         ++at) {
        const auto [mean, error] =
            means.estimate([at](const std::vector<double>& of) { return of[at]; });
        if (at / parts_ % time_count != half &&
            (!(mean > 0) || error > most_relative_error * mean)) {
            return {};
        }
    }
    const double log_ratio = std::log(times_[last] / times_[quarter]);
    const Estimate found = means.estimate([&](const std::vector<double>& of) {
        return std::log(value(of, species, last) / value(of, species, quarter)) / log_ratio;
    });
    const double numerator = means.whole[(species * time_count + last) * parts_];
    return widened(found, 2 * unseen / means.realisations / numerator / log_ratio);
}

Estimate LateLaws::slope(const PointSums& sums, std::size_t species, double unseen) const {
    const Resamples means = means_.resample(sums);
    const double span = times_[last] - times_[half];
    const Estimate found = means.estimate([&](const std::vector<double>& of) {
        return (value(of, species, last) - value(of, species, half)) / span;
    });
    return widened(found, 2 * unseen / means.realisations / span);
}

std::vector<Column> late_columns(
    const std::vector<std::pair<std::string, std::string>>& names_and_meanings) {
    std::vector<Column> columns;
    for (const auto& [name, meaning] : names_and_meanings) {
        std::ranges::copy(
            with_error({.name = name, .long_name = meaning, .per_species = true, .since = 130}),
            std::back_inserter(columns));
    }
    return columns;
}

}  // namespace rpswave
