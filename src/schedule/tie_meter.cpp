#include "rpswave/schedule/tie_meter.hpp"

#include <algorithm>
#include <numeric>

#include "rpswave/measure/fft.hpp"

namespace rpswave {
namespace {

/// They give 31 frequencies, and so the inflation to a fifth.
constexpr std::size_t most_record_parts = 64;
/// More would cost time, and say little more about those frequencies.
constexpr std::size_t most_taken = 512;

}  // namespace

TieMeter::TieMeter(const System& system, std::size_t samples, std::uint32_t lanes)
    : series_(2 * system.species),
      lanes_(lanes),
      cells_(static_cast<double>(system.lattice.cells())),
      stride_(std::max<std::size_t>(1, samples / most_taken)),
      parts_(std::min(most_record_parts, samples)),
      per_part_(samples / stride_ / parts_),
      sums_(parts_ * series_ * lanes) {}

void TieMeter::restart() {
    std::ranges::fill(sums_, 0.0);
}

void TieMeter::take(std::size_t sample, const LaneCensus& census) {
    const std::size_t size = census.totals.size();
    double* const part = &sums_[sample / stride_ / per_part_ * 2 * size];
    for (std::size_t place = 0; place < size; ++place) {
        part[place] += census.totals[place];
        part[size + place] += census.squares[place];
    }
}

Schema TieMeter::schema(Terms terms) const {
    return tie_schema(terms, lanes_, series_ / 2);
}

double TieMeter::mean_count(std::size_t species) const {
    double sum = 0;
    for (std::size_t part = 0; part < parts_; ++part) {
        const auto totals = std::span(sums_).subspan((part * series_ + species) * lanes_, lanes_);
        sum = std::accumulate(totals.begin(), totals.end(), sum);
    }
    return sum / cells_ / static_cast<double>(parts_ * per_part_ * lanes_);
}

double TieMeter::value(std::size_t part, std::size_t series, std::size_t lane, double mean) const {
    const auto sum = [&](std::size_t of) { return sums_[(part * series_ + of) * lanes_ + lane]; };
    const std::size_t species = series_ / 2;
    return series < species ? sum(series) : sum(series) - 2 * mean * sum(series - species);
}

void TieMeter::add_to(PointSums& sums) const {
    ++sums.at(schema(Terms::counts)).realisations;
    ++sums.at(schema(Terms::products)).realisations;
    ComplexFft fft(parts_);
    const std::size_t end = (parts_ + 1) / 2;
    for (std::size_t series = 0; series < series_; ++series) {
        std::vector<Complex> together(end);
        std::vector<double> apart(end);
        const std::size_t species = series % (series_ / 2);
        NamedSums& ties = sums.at(schema(series == species ? Terms::counts : Terms::products));
        const double mean = mean_count(species);
        for (std::size_t lane = 0; lane < lanes_; ++lane) {
            const auto at = [&](std::size_t part) { return value(part, series, lane, mean); };
            // A series that never changes then has no power at all, and not that of rounding.
            for (std::size_t part = 0; part < parts_; ++part) {
                fft.input()[part] = at(part) - at(0);
            }
            const auto amplitudes = fft.run();
            for (std::size_t frequency = 1; frequency < end; ++frequency) {
                together[frequency] += amplitudes[frequency];
                apart[frequency] += squared_modulus(amplitudes[frequency]);
            }
        }
        for (std::size_t frequency = 1; frequency < end; ++frequency) {
            if (apart[frequency] > 0) {
                ties.add(2 * species, squared_modulus(together[frequency]) / apart[frequency]);
                ties.add(2 * species + 1, 1);
            }
        }
    }
}

}  // namespace rpswave
