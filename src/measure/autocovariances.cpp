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
    const auto average = [&](std::size_t first, std::size_t series) {
        for (std::size_t i = 0; i < series; ++i) {
            products_->add(amplitudes.subspan(first + i), layout_.width());
        }
        auto lags = products_->take();
        for (std::size_t lag = 0; lag < lags.size(); ++lag) {
            lags[lag] /= static_cast<double>(series * (layout_.samples - lag));
        }
        return lags;
    };
    std::vector<double> terms(layout_.size());
    for (std::size_t t = 0; t < layout_.samples; ++t) {
        terms[layout_.mean_at()] +=
            amplitudes[t * layout_.width()].real() / static_cast<double>(layout_.samples);
    }
    const auto total = average(0, 1);
    for (std::size_t lag = 0; lag < layout_.lags; ++lag) {
        terms[layout_.total_at(lag)] = total[lag].real();
    }
    for (std::size_t probe = 0; probe < layout_.probes.size(); ++probe) {
        const auto cyclic =
            average(layout_.amplitude_at(probe), probe == 0 ? 1 : layout_.directions());
        for (std::size_t lag = 0; lag < layout_.lags; ++lag) {
            terms[layout_.cyclic_at(probe, lag)] = cyclic[lag].real();
            terms[layout_.cyclic_at(probe, lag) + 1] = cyclic[lag].imag();
        }
    }
    lags_.add(terms, record.realisation(), sums);
}

}  // namespace rpswave
