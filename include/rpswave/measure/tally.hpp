#pragma once

#include "rpswave/measure/mode_fit.hpp"
#include "rpswave/measure/observation.hpp"
#include "rpswave/stats/exact_sum.hpp"

namespace rpswave {

/// Realisation r belongs to group r % 32.
inline constexpr std::size_t jackknife_groups = 32;

/// Frequency bins first … end − 1 at k = 0.
struct Band {
    std::size_t first = 0;
    std::size_t end = 0;
};

/// Exact sums of the few numbers and the autocovariances that summarise each realisation.
class SummaryTally {
public:
    /// Neighbouring bins are correlated, so the error of a band's power needs a sum of its own.
    SummaryTally(const System& system, const Sampling& sampling, Band peak_band);

    void add(const Observation& observation, std::uint32_t realisation, std::uint64_t events);

    double realisations() const;
    double events() const;
    Estimate density(std::size_t species) const;
    Estimate variance(std::size_t species) const;
    Estimate mean_variance() const;
    Estimate band_power() const;
    ModeFit fit_modes() const;

    /// Tallies of the same shape are joined by adding these.
    std::span<ExactSum> sums() { return sums_; }

    /// For a record that was analysed in segments shorter than the one that the lags come from.
    void use_lags_of(std::size_t samples);

private:
    std::size_t group_at(std::size_t group) const;
    Estimate scalar(std::size_t index) const;

    double fixed_point_;
    double interval_;
    Band band_;
    LagLayout layout_;
    std::vector<ExactSum> sums_;
};

/// Exact sums of each bin's power and of its square.
class SpectrumTally {
public:
    SpectrumTally(const Lattice& lattice, const Sampling& sampling);

    void add(const Observation& observation);

    /// For a bin of the array [species][shell][frequency].
    Estimate power(std::size_t bin, double realisations) const;
    std::size_t bins() const { return sums_.size() / 2; }

    std::span<ExactSum> sums() { return sums_; }

private:
    double interval_;
    std::vector<ExactSum> sums_;
};

}  // namespace rpswave
