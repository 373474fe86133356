#include "rpswave/cyclic/modes/lag_sums.hpp"

#include <algorithm>

#include "rpswave/support/ordered_sum.hpp"

namespace rpswave {

LagSums::LagSums(const Measurement& measurement)
    : interval_(measurement.sampling.interval),
      layouts_{{{measurement.system.lattice, measurement.samples},
                {measurement.system.lattice, measurement.samples, LagScale::far}}},
      sums_{{{"autocovariances", layouts_[0].size()},
             {"autocovariances_far", layouts_[1].size()},
             {"refinement", layouts_[0].size() + 2},
             {"refinement_far", layouts_[1].size()}}} {}

std::vector<Schema> LagSums::schemas() const {
    return {sums_[0].schema(), sums_[1].schema(), sums_[2].schema(), sums_[3].schema()};
}

void LagSums::add_products(Series series, std::size_t first, bool is_complex) {
    const auto transform = [&](LagProducts::Transform& with, std::size_t at) {
        return with.of(series[at], is_complex ? series[at + 1] : std::span<const double>{});
    };
    const auto amplitude = transform(tools_->of_amplitude, first);
    tools_->products[0].add(amplitude, amplitude);
    tools_->products[1].add(transform(tools_->of_drift, layout().width() + first), amplitude);
}

void LagSums::store(std::size_t count, std::optional<std::size_t> probe) {
    for (std::size_t kind = 0; kind < 2; ++kind) {
        LagProducts& products = tools_->products[kind];
        const auto sums = products.take();
        for (std::size_t scale = 0; scale < 2; ++scale) {
            const LagLayout& layout = layouts_[scale];
            std::vector<double>& terms = terms_[2 * kind + scale];
            for (std::size_t i = 0; i < layout.lags.size(); ++i) {
                const std::size_t lag = layout.lags[i];
                const Complex mean =
                    sums[lag] *
                    (products.unit() / static_cast<double>(count * (layout.samples - lag)));
                terms[probe ? layout.cyclic_at(*probe, i) : layout.total_at(i)] = mean.real();
                if (probe) {
                    terms[layout.cyclic_at(*probe, i) + 1] = -mean.imag();
                }
            }
        }
    }
}

void LagSums::add(Series series, Tally& tally) {
    const LagLayout& near = layout();
    if (!tools_) {
        const std::size_t length = near.samples;
        const std::size_t last = layouts_[layouts_[1].lags.empty() ? 0 : 1].lags.back();
        tools_.emplace(Tools{{length, last}, {length, last}, {{{length, last}, {length, last}}}});
        for (std::size_t i = 0; i < terms_.size(); ++i) {
            terms_[i].resize(sums_[i].schema().shape[1] - 1);
        }
    }
    add_products(series, 0, false);
    store(1, std::nullopt);
    for (std::size_t probe = 0; probe < near.probes.size(); ++probe) {
        // The shortest wave has no sine.
        const std::size_t step = 2 * near.probes[probe] == near.lattice.side ? 2 : 1;
        for (std::size_t direction = 0; direction < near.directions(probe); direction += step) {
            add_products(series, near.amplitude_at(probe) + 2 * direction, true);
        }
        store(near.directions(probe), probe);
    }

    const auto mean_of = [&](std::size_t at) {
        return ordered_sum(series[at]) / static_cast<double>(near.samples);
    };
    terms_[0][near.mean_at()] = mean_of(0);
    terms_[2][near.mean_at()] = mean_of(near.width());
    terms_[2][near.size()] = mean_of(2 * near.width());
    terms_[2][near.size() + 1] = mean_of(2 * near.width() + 1);
    for (std::size_t i = 0; i < terms_.size(); ++i) {
        // Bounded, so that no rate can overflow the sums. Such a record is aliased.
        for (double& term : terms_[i]) {
            term = std::clamp(term * (i < 2 ? 1 : interval_), -0x1p58, 0x1p58);
        }
        tally.add(sums_[i], terms_[i]);
    }
}

void LagSums::add_zeros(Tally& tally) const {
    for (const GroupedMeans& sums : sums_) {
        tally.add(sums, std::vector<double>(sums.schema().shape[1] - 1));
    }
}

double LagSums::imbalance(const LagMeans& drift) const {
    const Estimate balance = drift.near.estimate([&](const std::vector<double>& array) {
        return 2 * array[layout().cyclic_at(0, 0)] + array[layout().size() + 1];
    });
    return balance.value / balance.error;
}

}  // namespace rpswave
