#include "rpswave/measure/tally.hpp"

#include <cmath>

namespace rpswave {
namespace {

// The limits on the settings keep every term below 2⁵⁹ (by Parseval's theorem, for the power).
constexpr int sum_bits = 96;
constexpr int square_bits = 44;

/// Densities scatter very little, so they are magnified about the fixed point before squaring.
constexpr double density_gain = 0x1p30;

// A summary holds the two counts, a sum and a square for each scalar, and then the groups.
constexpr std::size_t count_at = 0;
constexpr std::size_t events_at = 1;
constexpr std::size_t scalars_at = 2;
enum Scalar : std::size_t { densities = 0, variances = 3, all_variance = 6, band = 7, scalars };

void add_moments(ExactSum* moments, double term) {
    moments[0].add(term, sum_bits);
    moments[1].add(square(term), square_bits);
}

Estimate mean_of(const ExactSum* moments, double count) {
    if (count == 0) {
        return {};
    }
    const double mean = moments[0].value(sum_bits) / count;
    const double spread = std::max(0.0, moments[1].value(square_bits) / count - square(mean));
    return {mean, count > 1 ? std::sqrt(spread / (count - 1)) : not_a_number};
}

}  // namespace

SummaryTally::SummaryTally(const System& system, const Sampling& sampling, Band peak_band)
    : fixed_point_(system.rates.fixed_point()),
      interval_(sampling.interval),
      band_(peak_band),
      layout_(system.lattice, sampling.samples),
      sums_(group_at(jackknife_groups)) {}

void SummaryTally::use_lags_of(std::size_t samples) {
    layout_ = LagLayout(layout_.lattice, samples);
    sums_.assign(group_at(jackknife_groups), {});
}

std::size_t SummaryTally::group_at(std::size_t group) const {
    return scalars_at + 2 * scalars + group * (1 + layout_.size());
}

void SummaryTally::add(const Observation& observation, std::uint32_t realisation,
                       std::uint64_t events) {
    sums_[count_at].add(1, 0);
    sums_[events_at] += ExactSum{{events, 0, 0}};

    std::array<double, scalars> terms{};
    const std::size_t bins = observation.power.size() / species_count;
    for (std::size_t species = 0; species < species_count; ++species) {
        terms[densities + species] = (observation.density[species] - fixed_point_) * density_gain;
        terms[variances + species] = observation.variance[species];
        terms[all_variance] += observation.variance[species] / species_count;
        for (std::size_t m = band_.first; m < band_.end; ++m) {
            terms[band] += observation.power[species * bins + m] /
                           static_cast<double>(species_count * (band_.end - band_.first));
        }
    }
    for (std::size_t i = 0; i < terms.size(); ++i) {
        add_moments(&sums_[scalars_at + 2 * i], terms[i]);
    }

    ExactSum* group = &sums_[group_at(realisation % jackknife_groups)];
    group[0].add(1, 0);
    for (std::size_t i = 0; i < layout_.size(); ++i) {
        group[1 + i].add(observation.lags[i], sum_bits);
    }
}

double SummaryTally::realisations() const {
    return sums_[count_at].value(0);
}

double SummaryTally::events() const {
    return sums_[events_at].value(0);
}

Estimate SummaryTally::scalar(std::size_t index) const {
    return mean_of(&sums_[scalars_at + 2 * index], realisations());
}

Estimate SummaryTally::density(std::size_t species) const {
    const Estimate magnified = scalar(densities + species);
    // Rounding about the fixed point must not make an extinct species negative.
    return {std::clamp(fixed_point_ + magnified.value / density_gain, 0.0, 1.0),
            magnified.error / density_gain};
}

Estimate SummaryTally::variance(std::size_t species) const {
    return scalar(variances + species);
}

Estimate SummaryTally::mean_variance() const {
    return scalar(all_variance);
}

Estimate SummaryTally::band_power() const {
    const Estimate power = band_.end > band_.first ? scalar(band) : Estimate{};
    return {power.value * interval_, power.error * interval_};
}

ModeFit SummaryTally::fit_modes() const {
    std::vector<LagGroup> groups;
    for (std::size_t index = 0; index < jackknife_groups; ++index) {
        const ExactSum* sums = &sums_[group_at(index)];
        if (sums[0] != ExactSum{}) {
            auto& group = groups.emplace_back(LagGroup{sums[0].value(0), {}});
            for (std::size_t i = 0; i < layout_.size(); ++i) {
                group.sums.push_back(sums[1 + i].value(sum_bits));
            }
        }
    }
    return {layout_, interval_, groups};
}

SpectrumTally::SpectrumTally(const Lattice& lattice, const Sampling& sampling)
    : interval_(sampling.interval), sums_(2 * species_count * bin_count(lattice, sampling)) {}

void SpectrumTally::add(const Observation& observation) {
    for (std::size_t bin = 0; bin < observation.power.size(); ++bin) {
        add_moments(&sums_[2 * bin], observation.power[bin]);
    }
}

Estimate SpectrumTally::power(std::size_t bin, double realisations) const {
    const Estimate power = mean_of(&sums_[2 * bin], realisations);
    return {power.value * interval_, power.error * interval_};
}

}  // namespace rpswave
