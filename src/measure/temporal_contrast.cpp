#include "rpswave/measure/temporal_contrast.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "rpswave/measure/lag_spectrum.hpp"
#include "rpswave/measure/later_sums.hpp"

namespace rpswave {
namespace {

/// Enough for the lifetimes that theory expects. Every lag has 64 sums.
std::size_t contrast_lags(const Measurement& measurement) {
    constexpr double lifetimes = 12;
    constexpr double least = 32;
    constexpr double most = 2048;
    constexpr double without_theory = 256;
    const double wanted =
        measurement.relaxation > 0
            ? round_to_digits(lifetimes * measurement.relaxation / measurement.sampling.interval, 6)
            : without_theory;
    const std::size_t lags =
        std::bit_ceil(static_cast<std::size_t>(std::clamp(wanted, least, most)));
    return std::clamp<std::size_t>(measurement.samples * 3 / 4, 1, lags);
}

}  // namespace

TemporalContrast::TemporalContrast(const Measurement& measurement)
    : measurement_(measurement),
      lags_(contrast_lags(measurement)),
      means_("temporal_contrast", measurement.system.species * (2 + 2 * lags_)) {}

void TemporalContrast::add(const Census& census, Tally& tally) {
    const std::size_t samples = measurement_.samples;
    const System& system = measurement_.system;
    if (!tools_) {
        tools_.emplace(Tools{{samples, lags_}, {samples, lags_}});
    }
    const double scale = 1 / std::sqrt(system.slots());
    terms_.clear();
    deviations_.resize(samples);
    for (std::size_t species = 0; species < system.species; ++species) {
        const double mean = census.mean(species) * static_cast<double>(system.lattice.cells());
        const double level =
            (mean - measurement_.start_densities[species] * system.slots()) * scale;
        std::ranges::transform(census.totals(species), deviations_.begin(),
                               [&](double total) { return (total - mean) * scale; });
        const auto amplitudes = tools_->transform.of(deviations_, {});
        tools_->products.add(amplitudes, amplitudes);
        const auto products = tools_->products.take();
        terms_.insert(terms_.end(), {level, square(level)});
        // The deviations add up to 0, so the pairs' sum is minus that of those without a partner.
        double unpaired = 0;
        for (std::size_t lag = 0; lag < lags_; ++lag) {
            const auto pairs = static_cast<double>(samples - lag);
            terms_.push_back((products[lag].real() * tools_->products.unit() - level * unpaired) /
                             pairs);
            terms_.push_back(-unpaired / pairs);
            unpaired += deviations_[lag] + deviations_[samples - 1 - lag];
        }
    }
    tally.add(means_, terms_);
}

void TemporalContrast::report(const PointSums& sums, Row& row) const {
    const Resamples means = means_.resample(sums);
    const double count = means.realisations;
    if (count < least_for_an_error || gained_too_few(measurement_, sums, row, count)) {
        return;
    }
    for (std::size_t species = 0; species < measurement_.system.species; ++species) {
        const auto contrast = peak_over_zero(means.derived([&](const std::vector<double>& terms) {
            const double* const own = &terms[species * (2 + 2 * lags_)];
            const double between = std::max(0.0, own[1] - square(own[0])) * count / (count - 1);
            std::vector<double> covariances(lags_);
            for (std::size_t lag = 0; lag < lags_; ++lag) {
                covariances[lag] = own[2 + 2 * lag] - own[0] * own[3 + 2 * lag] + between;
            }
            return covariances;
        }));
        if (!contrast) {
            row.at("temporal_contrast_status", species) =
                static_cast<int>(ContrastStatus::short_record);
        }
        put_contrast("temporal_contrast", measurement_, species,
                     contrast.value_or(PeakRatio{}).ratio, row);
        row.at("temporal_contrast_bias", species) = contrast.value_or(PeakRatio{}).bias;
    }
}

}  // namespace rpswave
