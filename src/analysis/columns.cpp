#include "rpswave/analysis/columns.hpp"

namespace rpswave {
namespace {

constexpr std::array<std::string_view, parameter_count> parameter_long_names{
    "birth rate",      "selection rate",       "replacement rate", "mutation rate",
    "hop diffusivity", "exchange diffusivity", "slots in a cell"};

void add_parameters(std::vector<Column>& columns, Point& point, bool of_curve) {
    for (std::size_t i = 0; i < parameter_count; ++i) {
        const auto parameter = static_cast<Parameter>(i);
        if (!of_curve || parameter != Parameter::mu) {
            columns.push_back({(of_curve ? "curve_" : "") + std::string(parameter_names[i]),
                               std::string(parameter_long_names[i]),
                               {&point[parameter]},
                               parameter == Parameter::capacity,
                               false});
        }
    }
}

void add_estimates(std::vector<Column>& columns, const std::string& name,
                   const std::string& long_name, std::span<Estimate> estimates) {
    Column values{name, long_name, {}};
    Column errors{name + "_error", "standard error of " + name, {}};
    for (Estimate& estimate : estimates) {
        values.cells.push_back(&estimate.value);
        errors.cells.push_back(&estimate.error);
    }
    columns.insert(columns.end(), {values, errors});
}

void add_theory(std::vector<Column>& columns, const Theory& theory, PointSummary::Compared& row) {
    const Theory::Datasets& names = theory.datasets;
    Predicted& predicted = row.predicted;
    columns.insert(
        columns.end(),
        {{names.variance, theory.name + " mean_variance", {&predicted.variance}, false, false},
         {names.peak_power, theory.name + " peak_power", {&predicted.peak_power}, false, false},
         {names.chi2, "chi-square per bin of power against " + names.sampled, {&row.chi2}},
         {names.frequency, theory.name + " frequency", {&predicted.frequency}, false, false},
         {names.damping, theory.name + " damping", {&predicted.damping}, false, false},
         {names.obstacle,
          "whether " + theory.name + " theory holds",
          {&predicted.obstacle},
          true,
          false}});
}

}  // namespace

std::vector<Column> columns_of(PointSummary& row) {
    std::vector<Column> columns;
    const auto add = [&](const std::string& name, const std::string& long_name, Estimate& value) {
        add_estimates(columns, name, long_name, {&value, 1});
    };
    add_parameters(columns, row.point, false);
    columns.push_back({"realisations", "realisations in the averages", {&row.realisations}, true});
    columns.push_back({"events", "real events in those realisations", {&row.events}});
    add_estimates(columns, "density", "mean of S/N", row.density);
    add_estimates(columns, "variance", "variance of xi about the record's mean", row.variance);
    add("frequency", "angular frequency of the cyclic mode at k = 0", row.frequency);
    add("damping", "damping of the cyclic mode at k = 0", row.damping);
    add("quality", "frequency / (2 damping)", row.quality);
    add("correlation_length", "correlation length in cells", row.correlation_length);
    add("total_damping", "damping of the total mode at k = 0", row.total_damping);
    add("margin", "critical damping of the criterion minus damping", row.margin);
    columns.push_back({"fit_chi2", "chi-square per lag of the cyclic mode's fit", {&row.fit_chi2}});
    add("mean_variance", "variance averaged over species", row.mean_variance);
    add("peak_power", "mean power in the peak band at k = 0", row.peak_power);
    add_theory(columns, theories()[0], row.theory[0]);
    columns.push_back(
        {"flags", "0 if the measurements can be trusted, or else why not", {&row.flag_bits}, true});
    columns.push_back(
        {"refined", "1 if the refined estimator gave the modes", {&row.refined}, true});
    columns.push_back({"margin_quadrature",
                       "estimated bias of margin from quadrature; in margin_error",
                       {&row.margin_bias}});
    for (std::size_t i = 0; i < observable_types().size(); ++i) {
        const ObservableType& type = observable_types()[i];
        for (std::size_t j = 0; j < type.quantities.size(); ++j) {
            add(type.quantities[j].name, type.quantities[j].long_name,
                row.observed[i].quantities[j]);
        }
        if (!type.in_every_file) {
            columns.push_back({type.name + "_realisations",
                               "realisations that have the sums '" + type.name + "'",
                               {&row.observed[i].realisations},
                               true});
        }
    }
    // Columns are only ever added at the end, for scripts that count them.
    for (std::size_t i = 1; i < theories().size(); ++i) {
        add_theory(columns, theories()[i], row.theory[i]);
    }
    for (std::size_t i = 0; i < theories().size(); ++i) {
        for (const auto& [dataset, quantity, value] : theories()[i].extras) {
            columns.push_back({dataset,
                               theories()[i].name + " " + quantity,
                               {&(row.theory[i].predicted.*value)},
                               false,
                               false});
        }
    }
    columns.insert(columns.end(), {{"total_damping_status",
                                    "whether total_damping has a value, or why not",
                                    {&row.total_status},
                                    true},
                                   {"correlation_length_status",
                                    "whether correlation_length has a value, or why not",
                                    {&row.length_status},
                                    true},
                                   {"far_lags_realisations",
                                    "realisations that have autocovariances beyond 64 lags",
                                    {&row.far_lag_realisations},
                                    true}});
    return columns;
}

std::vector<Column> columns_of(CurveSummary& row) {
    std::vector<Column> columns;
    const auto mu_star_by = [&](std::size_t i) {
        return Column{theories()[i].datasets.mu_star,
                      theories()[i].name + " mu_star",
                      {&row.theory[i]},
                      false,
                      false};
    };
    add_parameters(columns, row.curve, true);
    add_estimates(columns, "mu_star", "mutation rate at which the pattern vanishes",
                  {&row.mu_star, 1});
    columns.insert(
        columns.end(),
        {mu_star_by(0),
         {"mu_hopf", "mutation rate of the Hopf bifurcation", {&row.hopf}, false, false},
         {"mu_star_realisations", "realisations on the curve", {&row.realisations}, true},
         {"mu_star_status", "why mu_star is or is not known", {&row.status_code}, true}});
    columns.push_back(
        {"mu_star_flags", "flags of the points that hide mu_star", {&row.flag_bits}, true});
    for (std::size_t i = 1; i < theories().size(); ++i) {
        columns.push_back(mu_star_by(i));
    }
    return columns;
}

}  // namespace rpswave
