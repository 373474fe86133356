#include "rpswave/measure/drift.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "rpswave/stats/packs.hpp"
#include "rpswave/stats/student.hpp"

namespace rpswave {
namespace {

/// The record is cut in so many parts, and the first is compared with those of the second half.
/// The short ones show a brief transient.
constexpr std::array<std::size_t, 3> part_counts{2, 8, 64};

struct Change {
    double size = 0;
    double variance = 0;  ///< that it would have by chance, from the scatter of the later parts
};

Change change_of(std::span<const double> series, std::size_t parts) {
    const std::size_t length = series.size() / parts;
    // In a record too short for longer ones, an eighth may be a single sample.
    if (length < (parts == 8 ? 1U : 2U)) {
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

Drift::Drift(std::string name, std::size_t watched)
    : changes_(std::move(name), {watched, part_counts.size(), 2}) {}

void Drift::add(std::span<const std::span<const double>> watched, Tally& tally) const {
    std::vector<double> terms;
    for (const auto& series : watched) {
        for (const std::size_t parts : part_counts) {
            Change change = change_of(series, parts);
            // The one later half has no scatter, so that of its four eighths stands in. If an
            // eighth's mean has the variance v, its change has 1.25 v, and the change of a half has
            // 0.5 v.
            if (parts == 2) {
                change.variance = change_of(series, 8).variance * 0.4;
            }
            terms.insert(terms.end(), {change.size, change.variance});
        }
    }
    tally.add(changes_, terms);
}

bool Drift::is_seen(const PointSums& sums) const {
    const NamedSums* found = sums.find(changes_.schema());
    if (found == nullptr) {
        return false;
    }
    const auto realisations = static_cast<double>(found->realisations);
    const double packs = packs_for_errors(sums, found->realisations).packs;
    // Chance passes this once in 150,000 tries. The cap lets even two realisations show a clear
    // drift.
    constexpr double sigmas_of_drift = 4.5;
    constexpr double most_errors = 12;
    const double limit =
        std::min(most_errors, student_errors(sigmas_of_drift, packs > 0 ? packs : realisations));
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
