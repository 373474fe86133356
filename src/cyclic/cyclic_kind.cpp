#include "rpswave/cyclic/cyclic_kind.hpp"

#include <boost/algorithm/string.hpp>

#include "rpswave/analysis/text_table.hpp"
#include "rpswave/cyclic/cyclic_checks.hpp"
#include "rpswave/cyclic/modes/mode_observable.hpp"
#include "rpswave/cyclic/older/older_work.hpp"
#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/search/mu_star_curves.hpp"
#include "rpswave/cyclic/search/mu_star_search.hpp"
#include "rpswave/cyclic/theory/finite_spectrum.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {
namespace {

/// The order of the columns in release 1.1.0.
std::vector<std::string> released_columns() {
    const std::string names =
        "realisations events density density_error variance variance_error frequency "
        "frequency_error damping damping_error quality quality_error correlation_length "
        "correlation_length_error total_damping total_damping_error margin margin_error fit_chi2 "
        "mean_variance mean_variance_error peak_power peak_power_error theory_variance "
        "theory_peak_power spectrum_chi2 theory_frequency theory_damping theory_status flags "
        "refined margin_quadrature stationarity_realisations refinement_realisations "
        "variance_finite_sampled peak_power_finite spectrum_chi2_finite frequency_finite "
        "damping_finite theory_finite_status theory_density theory_total_damping "
        "theory_correlation_length theory_margin variance_finite density_finite "
        "total_damping_finite correlation_length_finite margin_finite";
    std::vector<std::string> columns;
    return boost::split(columns, names, [](char c) { return c == ' '; });
}

}  // namespace

void install_built_in_model(const std::vector<ObservableType>& more) {
    Repertoire repertoire{.observables = {modes_observable()},
                          .theories = {linear_noise_theory(), finite_theory()},
                          .curves = &mu_star_curves(),
                          .first_columns = released_columns(),
                          .add_format_1_sums = add_format_1_sums};
    repertoire.observables.insert(repertoire.observables.end(), more.begin(), more.end());
    search_methods() = {&mu_star_method()};
    default_kind() =
        std::make_shared<ModelKind>(cyclic_model(), ModelNaming{}, std::make_shared<CyclicChecks>(),
                                    repertoire, OwnSettings{cyclic_keys(), CyclicOptions{}});
}

}  // namespace rpswave
