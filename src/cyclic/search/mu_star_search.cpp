#include "rpswave/cyclic/search/mu_star_search.hpp"

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/modes/lag_sums.hpp"
#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/search/search.hpp"

namespace rpswave {
namespace {

std::vector<Row> rows_of_curves(const Settings& settings, const std::vector<CurveSummary>& curves) {
    std::vector<Row> rows;
    for (const CurveSummary& curve : curves) {
        Row& row = rows.emplace_back(settings.observation->curve_columns, curve.curve);
        row.set("mu_star", curve.mu_star);
        row["mu_star_theory"] = curve.linear;
        row["mu_star_finite"] = curve.finite;
        row["mu_hopf"] = curve.hopf;
        row["mu_star_realisations"] = curve.realisations;
        row.set_code("mu_star_status", curve.status);
        row.set_code("mu_star_flags", curve.flags);
    }
    return rows;
}

/// It remembers each reading, which costs a fit.
class MuStarPath final : public SearchPath {
public:
    explicit MuStarPath(const Settings& settings) : settings_(settings) {}

    Stage follow(const SavedSums& saved) override {
        date_curves(saved);
        const auto [curves, next] = follow_search(
            settings_, plain_curves_, [&](const Target& target) { return read(saved, target); });
        return {rows_of_curves(settings_, curves), next};
    }

private:
    void date_curves(const SavedSums& saved) {
        for (const Point& point : saved.points) {
            if (!dated_.insert(point).second) {
                continue;
            }
            const PointSums sums = saved.load(point);
            const LagSums lags(settings_.measurement_at(point));
            if (lags.drift(sums).near.realisations == 0) {
                plain_curves_.insert(settings_.curve_of(point));
            }
            if (lags.plain(sums).lacks_far_lags()) {
                early_curves_.insert(settings_.curve_of(point));
            }
        }
    }

    std::optional<Reading> read(const SavedSums& saved, const Target& target) {
        const Point& point = target.point;
        if (!readings_.contains(point)) {
            if (!saved.is_reached(target)) {
                return std::nullopt;
            }
            const PointStudy study(settings_, point);
            const PointSums sums = saved.load(point);
            readings_[point] = early_curves_.contains(settings_.curve_of(point))
                                   ? early_reading(study, sums)
                                   : reading_of(study.measure(sums));
        }
        return readings_[point];
    }

    const Settings& settings_;
    std::map<Point, Reading> readings_;
    /// The points looked at so far; and the curves that 1.0.0, or it or 1.1.0, began.
    std::set<Point> dated_, plain_curves_, early_curves_;
};

}  // namespace

CurveSummary curve_summary(const Row& row) {
    return {row.point(),
            row.estimate("mu_star"),
            row["mu_star_theory"],
            row["mu_star_finite"],
            row["mu_hopf"],
            row["mu_star_realisations"],
            row.code<CurveStatus>("mu_star_status"),
            row.code<Flags>("mu_star_flags")};
}

std::size_t MuStarSearch::axis() const {
    return mu_at;
}

std::size_t MuStarSearch::naming_axis() const {
    return zeta_at;
}

std::vector<Column> MuStarSearch::columns() const {
    auto columns = with_error({.name = "mu_star",
                               .long_name = "mutation rate at which the pattern vanishes",
                               .by_criterion = true});
    columns.insert(columns.end(),
                   {{.name = "mu_star_theory",
                     .long_name = "linear-noise mu_star",
                     .measured = false,
                     .by_criterion = true},
                    {.name = "mu_hopf",
                     .long_name = "mutation rate of the Hopf bifurcation",
                     .measured = false},
                    {"mu_star_realisations", "realisations on the curve", Column::Type::count},
                    {.name = "mu_star_status",
                     .long_name = "why mu_star is or is not known",
                     .type = Column::Type::code,
                     .labels = {curve_status_names.begin(), curve_status_names.end()},
                     .blank = static_cast<double>(CurveStatus::not_simulated)},
                    {"mu_star_flags", "flags of the points that hide mu_star", Column::Type::flags},
                    {.name = "mu_star_finite",
                     .long_name = "finite-N mu_star",
                     .measured = false,
                     .by_criterion = true}});
    return columns;
}

void MuStarSearch::check(const Settings& settings) const {
    const std::uint32_t budget = options_of(settings).budget;
    for (const auto& [engine, curve] : settings.engines()) {
        if (const double least = least_budget(*engine); budget < least) {
            throw InputError(
                fmt::format("budget = {} is too small: with the packs of the engine {}, the "
                            "shortest search takes "
                            "{} realisations on a curve; raise the budget, or use engine = pairs",
                            budget, engine->name, least));
        }
    }
}

std::unique_ptr<SearchPath> MuStarSearch::begin(const Settings& settings) const {
    return std::make_unique<MuStarPath>(settings);
}

void MuStarSearch::keep_demands(const Settings& stored, Settings& settings) const {
    CyclicOptions& options = options_of(settings);
    options.tolerance = std::min(options.tolerance, options_of(stored).tolerance);
    options.budget = std::max(options.budget, options_of(stored).budget);
}

Point MuStarSearch::expected_point(const Settings& settings, const Point& curve) const {
    return curve.with(mu_at, std::fmax(0, options_of(settings).criterion.theory_mu_star(
                                              rates_at(settings.conditions_at(curve)))));
}

std::vector<double> MuStarSearch::expected_stages(const Settings& settings,
                                                  const Point& curve) const {
    return rpswave::expected_stages(settings, curve);
}

std::vector<Row> MuStarSearch::curves_of_sweep(const Settings& settings,
                                               const std::vector<Row>& points) const {
    return rows_of_curves(settings, grid_curves(settings, points));
}

}  // namespace rpswave
