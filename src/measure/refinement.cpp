#include "rpswave/measure/refinement.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>

#include "rpswave/measure/autocovariances.hpp"

namespace rpswave {
namespace {

/// The polynomial through the `order` values nearest to the step from `lag`, at `lag + part`.
Complex interpolate(const std::vector<Complex>& values, std::size_t lag, double part,
                    std::size_t order) {
    order = std::min(order, values.size());
    const std::size_t first = std::min(lag - std::min(lag, order / 2 - 1), values.size() - order);
    const double x = static_cast<double>(lag - first) + part;
    Complex sum;
    for (std::size_t i = 0; i < order; ++i) {
        double above = 1;
        double below = 1;
        for (std::size_t j = 0; j < order; ++j) {
            above *= j == i ? 1 : x - static_cast<double>(j);
            below *= j == i ? 1 : static_cast<double>(i) - static_cast<double>(j);
        }
        sum += above / below * values[first + i];
    }
    return sum;
}

/// Solves C′ = F as c′ = λc + (F − λC)/C(0), where λ = F(0)/C(0) leaves only a small remainder.
/// Time is in intervals.
std::vector<Complex> rebuild(const std::vector<Complex>& plain, std::vector<Complex> drift,
                             double noise, std::size_t order) {
    using Gauss = boost::math::quadrature::gauss<double, 4>;
    const Complex rate = drift[0] / plain[0];
    for (std::size_t lag = 0; lag < drift.size(); ++lag) {
        drift[lag] = (drift[lag] - rate * plain[lag]) / plain[0];
    }
    const Complex decay = std::exp(rate);
    std::vector<std::pair<double, Complex>> nodes;
    for (std::size_t i = 0; i < 4; ++i) {
        const double part = (1 + (i < 2 ? 1 : -1) * Gauss::abscissa()[i % 2]) / 2;
        nodes.emplace_back(part, 0.5 * Gauss::weights()[i % 2] * std::exp(rate * (1 - part)));
    }
    const double variance = noise / (-2 * rate.real());
    std::vector<Complex> lags{variance};
    for (std::size_t lag = 0; lag + 1 < plain.size(); ++lag) {
        Complex push;
        for (const auto& [part, weight] : nodes) {
            push += weight * interpolate(drift, lag, part, order);
        }
        lags.push_back(decay * lags.back() + variance * push);
    }
    return lags;
}

/// Plain and drift arrays to an array like the plain one.
std::vector<double> rebuild_all(const LagLayout& layout, const std::vector<double>& plain,
                                const std::vector<double>& drift, std::size_t order) {
    std::vector<double> refined(layout.size());
    const double mean = plain[layout.mean_at()];
    const auto total_of = [&](const std::vector<double>& array) {
        std::vector<Complex> lags;
        for (std::size_t lag = 0; lag < layout.lags; ++lag) {
            lags.emplace_back(array[layout.total_at(lag)] - array[layout.mean_at()] * mean);
        }
        return lags;
    };
    if (const double noise = drift[layout.size()]; noise > 0) {  // or else it is silent
        const auto total = rebuild(total_of(plain), total_of(drift), noise, order);
        for (std::size_t lag = 0; lag < layout.lags; ++lag) {
            refined[layout.total_at(lag)] = total[lag].real();
        }
    }
    // Only the damping is used at k > 0, so the noise at k = 0 serves as the scale for all.
    for (std::size_t probe = 0; probe < layout.probes.size(); ++probe) {
        const auto lags = rebuild(layout.cyclic(plain, probe), layout.cyclic(drift, probe),
                                  drift[layout.size() + 1], order);
        std::ranges::copy(
            lags, as_complex(std::span(refined).subspan(layout.cyclic_at(probe, 0))).begin());
    }
    return refined;
}

}  // namespace

Refinement::Refinement(const Measurement& measurement)
    : system_(measurement.system),
      layout_(system_.lattice, measurement.samples),
      interval_(measurement.sampling.interval),
      lags_("refinement", layout_.size() + 2) {}

void Refinement::add(Record& record, PointSums& sums) {
    if (!tools_) {
        tools_.emplace(Tools{SnapshotDrift(system_), ModeProbe(system_, true),
                             LagProducts(layout_.samples, layout_.lags - 1)});
    }
    const std::size_t width = layout_.width() + 1;  // the last holds the two noises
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
    auto terms = lag_means(layout_, tools_->products, record.amplitudes(), drifts, width);
    Complex noises;
    for (std::size_t at = width - 1; at < drifts.size(); at += width) {
        noises += drifts[at];
    }
    noises /= 3 * system_.slots() * static_cast<double>(layout_.samples);
    terms.insert(terms.end(), {noises.real(), noises.imag()});
    // Per interval, and bounded, so that no rate can overflow the sums. Such a record is aliased.
    for (double& term : terms) {
        term = std::clamp(term * interval_, -0x1p58, 0x1p58);
    }
    lags_.add(terms, record.realisation(), sums);
}

std::optional<RefinedModes> Refinement::refine(const PointSums& sums,
                                               const Resamples& plain) const {
    const Resamples drift = lags_.resample(sums);
    if (drift.realisations != plain.realisations || plain.replicas.empty() || layout_.lags < 6) {
        return std::nullopt;
    }
    const auto fit = [&](std::size_t order, bool with_errors) {
        Resamples refined{plain.realisations,
                          rebuild_all(layout_, plain.whole, drift.whole, order),
                          {},
                          plain.weights};
        for (std::size_t i = 0; with_errors && i < plain.replicas.size(); ++i) {
            refined.replicas.push_back(
                rebuild_all(layout_, plain.replicas[i], drift.replicas[i], order));
        }
        return ModeFit(layout_, interval_, refined);
    };
    const Estimate balance =
        Jackknife<std::vector<double>>{drift.whole, drift.replicas, drift.weights}.estimate(
            [&](const std::vector<double>& means) {
                return 2 * means[layout_.cyclic_at(0, 0)] + means[layout_.size() + 1];
            });
    ModeFit fine = fit(6, true);
    // Two orders more gain the square of the fastest rate per interval. The factor is from the
    // master equation of one cell.
    const Modes& modes = fine.modes();
    const double share =
        0.8 * square(interval_ *
                     std::fmax(std::hypot(modes.damping, modes.frequency), modes.total_damping));
    return RefinedModes{std::move(fine), fit(4, false), share, balance.value / balance.error};
}

}  // namespace rpswave
