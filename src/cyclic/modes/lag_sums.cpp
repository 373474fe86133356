#include "rpswave/cyclic/modes/lag_sums.hpp"

#include <algorithm>

namespace rpswave {

LagSums::LagSums(const std::string& name, const Measurement& measurement, std::size_t extras)
    : near_(measurement.system.lattice, measurement.samples),
      far_(near_.lattice, near_.samples, LagScale::far),
      near_sums_(name, near_.size() + extras),
      far_sums_(name + "_far", far_.size()) {}

void LagSums::add(Record& record, std::span<const Complex> later, std::size_t stride,
                  std::span<const double> extras, double scale, PointSums& sums) {
    if (!products_) {
        products_.emplace(near_.samples, (far_.lags.empty() ? near_ : far_).lags.back());
    }
    const auto amplitudes = record.amplitudes();
    std::array arrays{std::pair(&near_, std::vector<double>(near_.size())),
                      std::pair(&far_, std::vector<double>(far_.size()))};
    const auto average = [&](std::size_t first, std::size_t series, const auto& store) {
        for (std::size_t i = first; i < first + series; ++i) {
            if (later.data() == amplitudes.data()) {
                products_->add(amplitudes.subspan(i), stride);
            } else {
                products_->add(later.subspan(i), stride, amplitudes.subspan(i), near_.width());
            }
        }
        const auto products = products_->take();
        for (auto& [layout, terms] : arrays) {
            for (std::size_t i = 0; i < layout->lags.size(); ++i) {
                const std::size_t lag = layout->lags[i];
                store(*layout, i,
                      products[lag] / static_cast<double>(series * (near_.samples - lag)), terms);
            }
        }
    };
    average(0, 1, [](const LagLayout& layout, std::size_t i, Complex mean, auto& terms) {
        terms[layout.total_at(i)] = mean.real();
    });
    for (std::size_t probe = 0; probe < near_.probes.size(); ++probe) {
        average(near_.amplitude_at(probe), probe == 0 ? 1 : near_.directions(),
                [probe](const LagLayout& layout, std::size_t i, Complex mean, auto& terms) {
                    terms[layout.cyclic_at(probe, i)] = mean.real();
                    terms[layout.cyclic_at(probe, i) + 1] = mean.imag();
                });
    }
    std::vector<double>& near_terms = arrays[0].second;
    for (std::size_t t = 0; t < near_.samples; ++t) {
        near_terms[near_.mean_at()] +=
            later[t * stride].real() / static_cast<double>(near_.samples);
    }
    near_terms.insert(near_terms.end(), extras.begin(), extras.end());
    // Bounded, so that no rate can overflow the sums. Such a record is aliased.
    for (auto& [layout, terms] : arrays) {
        for (double& term : terms) {
            term = std::clamp(term * scale, -0x1p58, 0x1p58);
        }
    }
    near_sums_.add(near_terms, record.realisation(), sums);
    far_sums_.add(arrays[1].second, record.realisation(), sums);
}

}  // namespace rpswave
