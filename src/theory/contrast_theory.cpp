#include "rpswave/theory/contrast_theory.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>

#include "rpswave/measure/structure_sums.hpp"
#include "rpswave/theory/fluctuations.hpp"
#include "rpswave/theory/steady_state.hpp"
#include "rpswave/theory/structure_theory.hpp"

namespace rpswave {
namespace {

class NothingMeasured final : public Observable {
public:
    explicit NothingMeasured(const Measurement& /*measurement*/) {}
    std::vector<Schema> schemas() const override { return {}; }
    void add(const Realisation& /*realisation*/, Tally& /*tally*/) override {}
    void report(const PointSums& /*sums*/, Row& /*row*/) const override {}
};

/// Zero, the lines, and a geometric ladder across all the rates, in order.
std::vector<double> frequencies_to_try(const Eigen::VectorXcd& rates) {
    constexpr double ladder_step = 1.3;
    constexpr double beyond_rates = 10;
    std::vector<double> omegas{0};
    for (const auto rate : rates) {
        omegas.push_back(std::abs(rate.imag()));
    }
    const double lowest = rates.cwiseAbs().minCoeff() / beyond_rates;
    for (double omega = rates.cwiseAbs().maxCoeff() * beyond_rates; omega > lowest && lowest > 0;) {
        omegas.push_back(omega /= ladder_step);
    }
    std::ranges::sort(omegas);
    // The two rates of one line differ by rounding, and would leave no room between neighbours.
    const auto are_alike = [](double lower, double higher) {
        return higher - lower <= 1e-3 * higher;
    };
    omegas.erase(std::unique(omegas.begin(), omegas.end(), are_alike), omegas.end());
    return omegas;
}

double temporal_contrast_of(const Fluctuations::Wave& wave, std::size_t species,
                            std::size_t species_count) {
    const auto power_at = [&](double omega) {
        // Two samples have the frequencies 0 and π over their interval.
        Eigen::MatrixXd power = Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(species_count), 2);
        wave.add_power({.interval = std::numbers::pi / omega, .samples = 2}, 1, power);
        return power(static_cast<Eigen::Index>(species), 1);
    };
    const std::vector<double> omegas = frequencies_to_try(wave.rates());
    std::vector<double> powers(omegas.size());
    std::ranges::transform(omegas, powers.begin(), power_at);
    const auto best = static_cast<std::size_t>(std::ranges::max_element(powers) - powers.begin());
    constexpr int bits = 20;
    const auto refined =
        boost::math::tools::brent_find_minima([&](double omega) { return -power_at(omega); },
                                              omegas[best - std::min<std::size_t>(best, 1)],
                                              omegas[std::min(best + 1, omegas.size() - 1)], bits);
    return powers[0] > 0 ? std::max(powers[best], -refined.second) / powers[0] : not_a_number;
}

void predict_contrasts(const Measurement& measurement, Row& row, Arrays& /*arrays*/) {
    const System& system = measurement.system;
    const SteadyState state = steady_state(measurement);
    if (state.stability != Stability::holds) {
        return;
    }
    const auto sums = predicted_structure_sums(measurement, state, StructureSums(system.lattice));
    const std::size_t rings = ring_radii(system.lattice).size();
    const Fluctuations fluctuations(
        system,
        Eigen::Map<const Eigen::VectorXd>(state.densities.data(), std::ssize(state.densities)));
    const Fluctuations::Wave uniform = fluctuations.at(0);
    for (std::size_t species = 0; species < system.species; ++species) {
        if (system.conserves(species) || uniform.rates().size() == 0) {
            continue;
        }
        row.at("theory_temporal_contrast", species) =
            temporal_contrast_of(uniform, species, system.species);
        if (rings > 1 && sums[species][0] > 0) {
            row.at("theory_spatial_contrast", species) =
                std::ranges::max(std::span(sums[species]).subspan(1, rings - 1)) / sums[species][0];
        }
    }
}

}  // namespace

ObservableType contrast_theory() {
    constexpr int since = 130;
    ObservableType type{.name = "contrast_theory",
                        .make = make_observable<NothingMeasured>,
                        .presence = ObservableType::Presence::for_steady_state,
                        .since = since,
                        .needs_steady_state = false,
                        .needs_cells = false,
                        .predict = predict_contrasts};
    for (const std::string name : {"spatial_contrast", "temporal_contrast"}) {
        type.columns.push_back({.name = "theory_" + name,
                                .long_name = "linear-noise " + name,
                                .per_species = true,
                                .measured = false,
                                .since = since});
    }
    return type;
}

}  // namespace rpswave
