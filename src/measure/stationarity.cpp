#include "rpswave/measure/stationarity.hpp"

#include <cmath>
#include <numeric>

#include "rpswave/stats/student.hpp"

namespace rpswave {
namespace {

/// The total mode, the cyclic mode's modulus at k = 0, and its root mean square at the others.
constexpr std::size_t watched_count = 3;

/// The record is cut in so many parts, and the first is compared with those of the second half.
/// The short ones show a brief transient.
constexpr std::array<std::size_t, 3> part_counts{2, 8, 64};

struct Change {
    double size = 0;
    double variance = 0;  ///< that it would have by chance, from the scatter of the later parts
};

Change change_of(std::span<const double> series, std::size_t parts) {
    const std::size_t length = series.size() / parts;
    if (length < 2) {
        return {};
    }
    const auto mean_from = [&](std::size_t first) {
        const auto part = series.subspan(first, length);
        return std::accumulate(part.begin(), part.end(), 0.0) / static_cast<double>(length);
    };
    std::vector<double> later;
    for (std::size_t part = 1; part <= parts / 2; ++part) {
        later.push_back(mean_from(series.size() - part * length));
    }
    const auto count = static_cast<double>(later.size());
    const double mean = std::accumulate(later.begin(), later.end(), 0.0) / count;
    double scatter = 0;
    for (const double value : later) {
        scatter += square(value - mean) / std::max(1.0, count - 1);
    }
    return {mean_from(0) - mean, scatter * (1 + 1 / count)};
}

}  // namespace

Stationarity::Stationarity(const Measurement& measurement)
    : system_(measurement.system),
      layout_(system_.lattice, measurement.samples),
      changes_("changes", {watched_count, part_counts.size(), 2}) {}

std::vector<Schema> Stationarity::schemas() const {
    auto schemas = changes_.schemas();
    schemas.push_back(losses_);
    return schemas;
}

void Stationarity::add(Record& record, PointSums& sums) {
    const auto amplitudes = record.amplitudes();
    add_losses(amplitudes, sums);
    std::array<std::vector<double>, watched_count> watched;
    for (std::size_t at = 0; at < amplitudes.size(); at += layout_.width()) {
        double others = 0;
        for (std::size_t mode = layout_.amplitude_at(1); mode < layout_.width(); ++mode) {
            others += squared_modulus(amplitudes[at + mode]);
        }
        watched[0].push_back(amplitudes[at].real());
        watched[1].push_back(std::sqrt(squared_modulus(amplitudes[at + 1])));
        watched[2].push_back(std::sqrt(others));
    }
    std::vector<double> terms;
    for (const auto& series : watched) {
        for (const std::size_t parts : part_counts) {
            Change change = change_of(series, parts);
            if (parts == 2) {  // a lone half has no scatter, but four eighths have
                change.variance = change_of(series, 8).variance * 0.4;
            }
            terms.insert(terms.end(), {change.size, change.variance});
        }
    }
    changes_.add(terms, sums);
}

void Stationarity::add_losses(std::span<const Complex> amplitudes, PointSums& sums) const {
    const double scale = std::sqrt(3 * system_.slots());
    const auto count_at = [&](std::size_t time, std::size_t species) {
        const Complex* modes = &amplitudes[time * layout_.width()];
        const Complex turned =
            modes[1] * std::polar(1.0, two_pi * static_cast<double>(species) / 3);
        return (modes[0].real() + 2 * turned.real()) * scale / 3 +
               system_.rates.fixed_point() * system_.slots();
    };
    // Mutation brings a species back, so it then counts as lost only if it stays away.
    const std::size_t from = system_.rates.mu > 0 ? layout_.samples / 2 : layout_.samples - 1;
    std::size_t lost = 0;
    for (std::size_t species = 0; species < species_count; ++species) {
        std::size_t time = from;
        while (time < layout_.samples && count_at(time, species) < 0.5) {
            ++time;
        }
        lost += time == layout_.samples ? 1 : 0;
    }
    NamedSums& losses = sums.at(losses_);
    ++losses.realisations;
    if (lost > 0) {
        losses.add(lost == species_count ? 0 : 1, 1);
    }
}

double Stationarity::count_of(std::size_t index, const PointSums& sums) const {
    const NamedSums* losses = sums.find(losses_);
    return losses != nullptr ? losses->value(index) : 0;
}

bool Stationarity::drifts(const PointSums& sums) const {
    const NamedSums* found = sums.find(changes_.schema());
    if (found == nullptr) {
        return false;
    }
    const auto realisations = static_cast<double>(found->realisations);
    const double limit = std::min(12.0, student_errors(4.5, realisations));
    const auto changes = changes_.estimates(sums);
    for (std::size_t i = 0; i < changes.size(); i += 2) {
        // The scatter between records is too small for a skewed quantity whose mean came out low,
        // and that within them for a slow one.
        const double error =
            std::fmax(changes[i].error, std::sqrt(changes[i + 1].value / realisations));
        if (error > 1e-9 && std::abs(changes[i].value) > limit * error) {
            return true;
        }
    }
    return false;
}

}  // namespace rpswave
