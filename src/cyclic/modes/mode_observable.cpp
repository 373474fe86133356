#include "rpswave/cyclic/modes/mode_observable.hpp"

#include "rpswave/cyclic/modes/mode_probe.hpp"
#include "rpswave/measure/stationarity.hpp"

namespace rpswave {
namespace {

class ModeObservable final : public Observable {
public:
    explicit ModeObservable(const Measurement& measurement)
        : measurement_(measurement), lags_(measurement), stationarity_(measurement, 3) {}

    std::vector<Schema> schemas() const override {
        auto schemas = lags_.schemas();
        std::ranges::copy(stationarity_.schemas(), std::back_inserter(schemas));
        schemas.push_back(left_out_);
        return schemas;
    }

    std::size_t series_count() const override { return ModeProbe::series_count(lags_.layout()); }

    void look(const SnapshotBlock& block, Series series) override {
        if (!probe_) {
            probe_.emplace(CyclicSystem::at(measurement_.conditions()));
        }
        probe_->project(block, series);
    }

    void add(const Realisation& realisation, Tally& tally) override {
        const Series& series = realisation.series;
        // An empty lattice has no modes. Its distance from the fixed point would pass for a total
        // mode
        // that never decays, so it adds zeros, which change no damping and no frequency.
        bool is_empty = measurement_.stochastic;
        for (std::size_t species = 0; species < cyclic_species; ++species) {
            is_empty = is_empty && realisation.census.totals(species).front() == 0;
        }
        tally.count(left_out_, std::array<std::uint64_t, 1>{is_empty ? 1U : 0U});
        if (is_empty) {
            lags_.add_zeros(tally);
        } else {
            lags_.add(series, tally);
        }
        const auto size_of = [&](std::size_t first, std::size_t end) {
            std::vector<double> sizes(measurement_.samples);
            for (std::size_t at = first; at < end; ++at) {
                std::ranges::transform(sizes, series[at], sizes.begin(),
                                       [](double sum, double part) { return sum + square(part); });
            }
            std::ranges::transform(sizes, sizes.begin(), [](double sum) { return std::sqrt(sum); });
            return sizes;
        };
        // The total mode, and the size of the cyclic mode at k = 0 and at the other probes.
        const LagLayout& layout = lags_.layout();
        const auto uniform = size_of(layout.amplitude_at(0), layout.amplitude_at(1));
        const auto waves = size_of(layout.amplitude_at(1), layout.width());
        stationarity_.add(realisation.census,
                          std::array<std::span<const double>, 3>{series[0], uniform, waves}, tally);
    }

    void report(const PointSums& sums, Row& row) const override {
        const Flags of_modes = put_modes(ModeAnalysis(measurement_, sums).estimates(), row);
        row.raise(measurement_.stochastic ? of_modes : 0);
        // Those that were empty from the first only lower the densities and the power, by their
        // share.
        const NamedSums* left_out = sums.find(left_out_);
        const double empty = left_out != nullptr ? left_out->value(0) : 0;
        stationarity_.report(
            sums, {.empty = empty <= harmless_move * row.realisations() ? empty : 0}, row);
        const NamedSums* far = sums.find(schema_named(lags_.schemas(), "autocovariances_far"));
        row["far_lags_realisations"] = far != nullptr ? static_cast<double>(far->realisations) : 0;
    }

private:
    Measurement measurement_;
    LagSums lags_;
    Stationarity stationarity_;
    Schema left_out_{"empty_from_the_first", 1, {1}, {0}};
    std::optional<ModeProbe> probe_;
};

}  // namespace

ObservableType modes_observable() {
    const auto status_of = [](const std::string& name) {
        return Column{.name = name + "_status",
                      .long_name = "whether " + name + " has a value, or why not",
                      .type = Column::Type::code,
                      .labels = {mode_status_names.begin(), mode_status_names.end()},
                      .blank = static_cast<double>(ModeStatus::not_fitted)};
    };
    ObservableType type{
        .name = "modes",
        .make = make_observable<ModeObservable>,
        .columns = {{"fit_chi2", "chi-square per lag of the cyclic mode's fit"},
                    {"refined", "1 if the refined estimator gave the modes", Column::Type::count},
                    {"margin_quadrature",
                     "estimated bias of margin from quadrature; in margin_error"},
                    status_of("total_damping"),
                    status_of("correlation_length"),
                    {"far_lags_realisations",
                     "realisations that have autocovariances beyond 64 lags", Column::Type::count}},
        .later_sums = {{"stationarity", "changes"},
                       {"refinement", "refinement"},
                       {"modes", "autocovariances", 130}},
        .checks_steady_state = true,
        .needs_frequencies = true,
        .spoilt_by = spoil_frequencies | fit_failed | estimators_disagree | few_lags | no_margin,
        .judged_headline = {"frequency", "damping"},
        .shortfalls = Stationarity::shortfalls};
    std::ranges::copy(Stationarity::columns(), std::back_inserter(type.columns));
    for (const Column& column :
         std::vector<Column>{{"frequency", "angular frequency of the cyclic mode at k = 0"},
                             {"damping", "damping of the cyclic mode at k = 0"},
                             {"quality", "frequency / (2 damping)"},
                             {"correlation_length", "correlation length in cells"},
                             {"total_damping", "damping of the total mode at k = 0"},
                             {.name = "margin",
                             .long_name = "critical damping of the criterion minus damping",
                             .by_criterion = true}}) {
        std::ranges::copy(with_error(column), std::back_inserter(type.columns));
    }
    return type;
}

Flags put_modes(const ModeEstimates& modes, Row& row) {
    row.set("frequency", modes.frequency);
    row.set("damping", modes.damping);
    row.set("quality", modes.quality);
    row.set("correlation_length", modes.correlation_length);
    row.set("total_damping", modes.total_damping);
    row.set("margin", modes.margin);
    row["margin_quadrature"] = modes.margin_bias;
    row["fit_chi2"] = modes.fit_chi2;
    row["refined"] = modes.refined ? 1 : 0;
    row.set_code("total_damping_status", modes.total_status);
    row.set_code("correlation_length_status", modes.length_status);
    const double measured = row["modes_realisations"];
    const bool fits =
        modes.damping.value > 0 && (measured < least_for_an_error || modes.damping.error > 0);
    return flag_if(measured > 0 && !fits, fit_failed) |
           flag_if(modes.disagree, estimators_disagree) | flag_if(modes.few_lags, few_lags);
}

}  // namespace rpswave
