#include "rpswave/schedule/bin_tie_meter.hpp"

#include <algorithm>

#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/shells.hpp"
#include "rpswave/measure/window.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {
namespace {

/// The bins of a longer record are less tied, so its first part errs on the safe side.
constexpr std::size_t most_samples_for_bins = 512;
constexpr std::size_t most_stretches = 4;
/// Nearer to either end of the spectrum, the square of an amplitude does have a mean.
constexpr std::size_t end_bins = 3;
/// The window makes neighbouring bins alike, so each says this much that is new.
constexpr double bin_weight = 0.7;

/// Few enough that a stretch is several times as tied as any shell of wavenumbers.
std::size_t cells_of_a_stretch(const Lattice& lattice) {
    const auto modes = static_cast<std::size_t>(std::ranges::max(Shells(lattice).sizes));
    return std::max<std::size_t>(1, lattice.cells() / (4 * modes));
}

}  // namespace

BinTieMeter::BinTieMeter(const System& system, std::size_t samples, std::uint32_t lanes)
    : species_(system.species),
      lanes_(lanes),
      cells_(system.lattice.cells()),
      samples_(std::min(samples, most_samples_for_bins)),
      stretch_cells_(cells_of_a_stretch(system.lattice)),
      stretches_(std::min(most_stretches, cells_ / stretch_cells_)) {
    sums_.reserve(samples_ * stretches_ * species_ * lanes_);
}

void BinTieMeter::take(std::size_t sample, std::size_t first_cell, std::span<const Count> counts) {
    if (sample >= samples_) {
        return;
    }
    const std::size_t places = species_ * lanes_;
    const std::size_t end_cell = first_cell + counts.size() / places;
    sums_.resize((sample + 1) * stretches_ * places);
    for (std::size_t stretch = 0; stretch < stretches_; ++stretch) {
        const auto sums =
            std::span(sums_).subspan((sample * stretches_ + stretch) * places, places);
        const std::size_t begin = stretch * cells_ / stretches_;
        const std::size_t end = std::min(begin + stretch_cells_, end_cell);
        for (std::size_t cell = std::max(begin, first_cell); cell < end; ++cell) {
            std::ranges::transform(sums, counts.subspan((cell - first_cell) * places), sums.begin(),
                                   std::plus());
        }
    }
}

void BinTieMeter::load(ByteReader& in, std::size_t taken) {
    sums_.resize(std::min(taken, samples_) * stretches_ * species_ * lanes_);
    in.get_all<Count>(sums_);
}

Schema BinTieMeter::schema() const {
    return tie_schema(Terms::lagged_products, static_cast<std::uint32_t>(lanes_), species_,
                      cells_ / stretch_cells_);
}

std::vector<Count> BinTieMeter::series_of(std::size_t stretch, std::size_t species) const {
    std::vector<Count> values(samples_ * lanes_);
    for (std::size_t sample = 0; sample < samples_; ++sample) {
        std::copy_n(&sums_[((sample * stretches_ + stretch) * species_ + species) * lanes_], lanes_,
                    &values[sample * lanes_]);
    }
    return values;
}

void BinTieMeter::add_to(PointSums& sums) const {
    NamedSums& ties = sums.at(schema());
    ++ties.realisations;
    const auto window = unit_window({.samples = samples_});
    ComplexFft fft(samples_);
    const std::size_t end = samples_ / 2 + 1 - end_bins;
    for (std::size_t species = 0; species < species_; ++species) {
        for (std::size_t stretch = 0; stretch < stretches_; ++stretch) {
            std::vector<Complex> together(end);
            std::vector<double> apart(end);
            const auto values = series_of(stretch, species);
            for (std::size_t lane = 0; lane < lanes_; ++lane) {
                // A count that never changes then has no power at all, and not that of rounding.
                for (std::size_t sample = 0; sample < samples_; ++sample) {
                    fft.input()[sample] =
                        window[sample] * (values[sample * lanes_ + lane] - values[lane]);
                }
                const auto amplitudes = fft.run();
                for (std::size_t bin = end_bins; bin < end; ++bin) {
                    const double x = amplitudes[bin].real();
                    const double y = amplitudes[bin].imag();
                    together[bin] += Complex(x * x - y * y, 2 * x * y);
                    apart[bin] += square(x * x + y * y);
                }
            }
            for (std::size_t bin = end_bins; bin < end; ++bin) {
                if (apart[bin] > 0) {
                    ties.add(2 * species, bin_weight * squared_modulus(together[bin]) / apart[bin]);
                    ties.add(2 * species + 1, bin_weight);
                }
            }
        }
    }
}

}  // namespace rpswave
