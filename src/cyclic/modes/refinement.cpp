#include "rpswave/cyclic/modes/refinement.hpp"

#include <algorithm>

namespace rpswave {
Refinement::Refinement(const Measurement& measurement)
    : system_(measurement.system),
      interval_(measurement.sampling.interval),
      lags_("refinement", measurement, 2) {}

void Refinement::add(Record& record, PointSums& sums) {
    if (!tools_) {
        tools_.emplace(Tools{SnapshotDrift(system_), ModeProbe(system_, true)});
    }
    const std::size_t width = lags_.layout().width() + 1;  // the last holds the two noises
    std::vector<double> counts;
    Planes drift(system_.state_size());
    auto series = record.series(2 * width, [&](std::span<const double> snapshot, double unit,
                                               std::span<double> out) {
        if (unit != 1) {
            counts.resize(snapshot.size());
            std::ranges::transform(snapshot, counts.begin(),
                                   [unit](double value) { return value * unit; });
        }
        std::ranges::copy(tools_->drift(unit != 1 ? counts : snapshot, drift), out.last(2).begin());
        tools_->probe.project(drift, 1, as_complex(out));
    });
    const auto drifts = as_complex(series);
    Complex noises;
    for (std::size_t at = width - 1; at < drifts.size(); at += width) {
        noises += drifts[at];
    }
    noises /= 3 * system_.slots() * static_cast<double>(lags_.layout().samples);
    lags_.add(record, drifts, width, std::array{noises.real(), noises.imag()}, interval_, sums);
}

double Refinement::imbalance(const LagMeans& means) const {
    const LagLayout& layout = lags_.layout();
    const Resamples& drift = means.near;
    const Estimate balance =
        Jackknife<std::vector<double>>{drift.whole, drift.replicas, drift.weights}.estimate(
            [&](const std::vector<double>& array) {
                return 2 * array[layout.cyclic_at(0, 0)] + array[layout.size() + 1];
            });
    return balance.value / balance.error;
}

}  // namespace rpswave
