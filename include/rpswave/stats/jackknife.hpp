#pragma once

#include <cmath>
#include <functional>

#include "rpswave/stats/estimate.hpp"
#include "rpswave/stats/named_sums.hpp"

namespace rpswave {

/// Realisation r belongs to group r % 32. If packs are tied, so does pack r, in sums of their own.
inline constexpr std::size_t jackknife_groups = 32;

/// The means of an array over all realisations, and with each group left out in turn.
struct Resamples {
    double realisations = 0;
    std::vector<double> whole;
    std::vector<std::vector<double>> replicas;
    std::vector<double> weights;     ///< of each replica's squared deviation
    std::vector<double> left_out{};  ///< the realisations that each replica lacks

    /// The same resamples of any array that follows from the means.
    Resamples derived(
        const std::function<std::vector<double>(const std::vector<double>&)>& array) const;
    /// Any function of the means, with its error.
    Estimate estimate(const std::function<double(const std::vector<double>&)>& quantity) const;
};

/// Sums of an array for each group of realisations, for errors of any function of its means. Where
/// packs measure their own ties, that function counts as one of lagged products.
class GroupedMeans {
public:
    GroupedMeans(std::string name, std::size_t size, std::vector<std::int64_t> choices = {},
                 bool per_bin = false);

    /// Each group's count of realisations, followed by its sums.
    const Schema& schema() const { return schema_; }

    void add(std::span<const double> terms, std::uint32_t realisation, PointSums& sums) const;
    /// The same array with whole packs in its groups.
    GroupedMeans of_packs(std::uint32_t width) const;
    /// By packs if there are enough tied ones.
    Resamples resample(const PointSums& sums) const;

private:
    Schema schema_;
};

/// Something computed from each of the resamples.
template <class Fit>
struct Jackknife {
    Fit whole{};
    std::vector<Fit> replicas;
    std::vector<double> weights;

    Estimate estimate(const std::function<double(const Fit&)>& quantity) const {
        const double value = quantity(whole);
        if (!std::isfinite(value)) {
            return {};
        }
        double variance = replicas.empty() ? not_a_number : 0;
        for (std::size_t i = 0; i < replicas.size(); ++i) {
            variance += weights[i] * square(quantity(replicas[i]) - value);
        }
        return {value, std::isfinite(variance) ? std::sqrt(variance) : not_a_number};
    }
};

}  // namespace rpswave
