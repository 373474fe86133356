#include "rpswave/theory/structure_theory.hpp"

#include "rpswave/measure/structure.hpp"
#include "rpswave/measure/structure_sums.hpp"
#include "rpswave/measure/wavelength.hpp"
#include "rpswave/theory/fluctuations.hpp"
#include "rpswave/theory/general_theory.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {
namespace {

void predict_structure(const Measurement& measurement, Row& row, Arrays& arrays) {
    const System& system = measurement.system;
    const std::size_t shells = shell_count(system.lattice);
    auto& structure = arrays["theory_structure_factor"];
    auto& correlation = arrays["theory_correlation"];
    const SteadyState state = steady_state(measurement);
    row.set_code("theory_structure_status", state.stability);
    if (state.stability != Stability::holds) {
        structure = correlation = std::vector(system.species * shells, not_a_number);
        return;
    }
    StructureSums adder(system.lattice);
    const std::vector<double> radii = ring_radii(system.lattice);
    std::size_t species = 0;
    for (const auto& sums : predicted_structure_sums(measurement, state, adder)) {
        const auto on_shells = std::span(sums).first(shells);
        std::ranges::copy(on_shells, std::back_inserter(structure));
        std::ranges::copy(adder.correlation(sums), std::back_inserter(correlation));
        row.at("theory_wavelength", species++) =
            exact_wavelength(std::span(sums).first(radii.size()), radii, measurement.length)
                .size.value;
    }
}

}  // namespace

std::vector<std::vector<double>> predicted_structure_sums(const Measurement& measurement,
                                                          const SteadyState& state,
                                                          const StructureSums& adder) {
    const System& system = measurement.system;
    const Lattice& lattice = system.lattice;
    const Fluctuations fluctuations(
        system,
        Eigen::Map<const Eigen::VectorXd>(state.densities.data(), std::ssize(state.densities)));
    const Eigen::MatrixXd at_start = start_covariance(system, measurement.starts_at_random);
    std::map<double, Eigen::VectorXd> by_q;
    const auto weight = [&](std::size_t n) {
        return laplacian_weight(std::min(n, lattice.side - n), lattice.side);
    };
    std::vector sums(system.species, std::vector<double>(StructureSums::size(lattice)));
    for (std::size_t mode = 0; mode < lattice.cells(); ++mode) {
        const double q = weight(mode % lattice.side) + weight(mode / lattice.side);
        const auto [known, is_new] = by_q.try_emplace(q);
        if (is_new) {
            const auto wave = fluctuations.at(q);
            known->second = wave.variances() + wave.frozen_variances(at_start);
        }
        for (std::size_t species = 0; species < system.species; ++species) {
            adder.add(mode, known->second[static_cast<Eigen::Index>(species)], sums[species]);
        }
    }
    return sums;
}

ObservableType structure_with_theory() {
    ObservableType type = structure_observable();
    Column status{.name = "theory_structure_status",
                  .long_name = "whether linear-noise theory gives a structure factor",
                  .type = Column::Type::code,
                  .measured = false};
    std::ranges::transform(general_theory().obstacles, std::back_inserter(status.labels),
                           &Theory::Obstacle::name);
    type.columns.insert(type.columns.end(), {{.name = "theory_wavelength",
                                              .long_name = "linear-noise wavelength",
                                              .per_species = true,
                                              .measured = false},
                                             status});
    type.arrays.insert(
        type.arrays.end(),
        {{"theory_structure_factor",
          "linear-noise structure factor",
          {"species", "k"},
          false,
          "NaN where the theory does not hold; theory_structure_status says why"},
         {"theory_correlation", "linear-noise correlation", {"species", "r"}, false}});
    type.headline.emplace_back("theory_wavelength");
    type.predict = predict_structure;
    return type;
}

}  // namespace rpswave
