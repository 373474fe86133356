#include "rpswave/measure/autocovariances.hpp"

namespace rpswave {

Autocovariances::Autocovariances(const Measurement& measurement)
    : layout_(measurement.system.lattice, measurement.samples),
      interval_(measurement.sampling.interval),
      lags_("autocovariances", layout_.size()) {}

void Autocovariances::add(Record& record, PointSums& sums) {
    if (!products_) {
        products_.emplace(layout_.samples, layout_.lags - 1);
    }
    const auto amplitudes = record.amplitudes();
    lags_.add(lag_means(layout_, *products_, amplitudes, amplitudes, layout_.width()),
              record.realisation(), sums);
}

std::vector<double> lag_means(const LagLayout& layout, LagProducts& products,
                              std::span<const Complex> amplitudes, std::span<const Complex> later,
                              std::size_t stride) {
    const auto average = [&](std::size_t first, std::size_t series) {
        for (std::size_t i = 0; i < series; ++i) {
            if (later.data() == amplitudes.data()) {
                products.add(amplitudes.subspan(first + i), stride);
            } else {
                products.add(later.subspan(first + i), stride, amplitudes.subspan(first + i),
                             layout.width());
            }
        }
        auto lags = products.take();
        for (std::size_t lag = 0; lag < lags.size(); ++lag) {
            lags[lag] /= static_cast<double>(series * (layout.samples - lag));
        }
        return lags;
    };
    std::vector<double> terms(layout.size());
    for (std::size_t t = 0; t < layout.samples; ++t) {
        terms[layout.mean_at()] += later[t * stride].real() / static_cast<double>(layout.samples);
    }
    const auto total = average(0, 1);
    for (std::size_t lag = 0; lag < layout.lags; ++lag) {
        terms[layout.total_at(lag)] = total[lag].real();
    }
    for (std::size_t probe = 0; probe < layout.probes.size(); ++probe) {
        const auto cyclic =
            average(layout.amplitude_at(probe), probe == 0 ? 1 : layout.directions());
        for (std::size_t lag = 0; lag < layout.lags; ++lag) {
            terms[layout.cyclic_at(probe, lag)] = cyclic[lag].real();
            terms[layout.cyclic_at(probe, lag) + 1] = cyclic[lag].imag();
        }
    }
    return terms;
}

}  // namespace rpswave
