#include "rpswave/find/crossing_curves.hpp"

#include <map>
#include <utility>

#include "rpswave/analysis/text_table.hpp"

namespace rpswave {
namespace {

/// A row has room for so many.
constexpr std::size_t most_brackets = 4;

std::string bracket_column(std::size_t index, const char* end) {
    return fmt::format("bracket_{}_{}", index + 1, end);
}

std::string asked_number(const Settings& settings) {
    const Question& question = settings.question;
    return question.measure + (question.species ? " of " + settings.shown("species") : "");
}

std::string brackets_of(const Row& curve) {
    std::string text;
    for (std::size_t i = 0; i < most_brackets && !std::isnan(curve[bracket_column(i, "low")]);
         ++i) {
        text += fmt::format("{}[{:.6g}, {:.6g}]", i > 0 ? " and " : "",
                            curve[bracket_column(i, "low")], curve[bracket_column(i, "high")]);
    }
    return text;
}

std::string answer_in_words(const Row& curve) {
    std::string so_far = shown(curve.estimate("crossing_so_far"));
    if (!std::isnan(curve["crossing"])) {
        return so_far;
    }
    return fmt::format("({}{})", curve.label("crossing_status"),
                       std::isnan(curve["crossing_so_far"]) ? "" : "; so far " + so_far);
}

std::string why_no_crossing(const Settings& settings, const Row& curve) {
    const std::string number = asked_number(settings);
    const std::string brackets = brackets_of(curve);
    switch (curve.code<CurveStatus>("crossing_status")) {
        case CurveStatus::no_crossing:
            return fmt::format(
                "{} is on one side of {} at every value that was tried; plot shows them. Change "
                "between or level, in a new file",
                number, settings.shown("level"));
        case CurveStatus::budget_spent:
            return fmt::format(
                "it is short of the tolerance, and the next stage would pass the budget of {}; "
                "raise that, or use crossing_so_far",
                settings.goal.budget);
        case CurveStatus::unresolved:
            if (!brackets.empty() || curve["crossing_flags"] != 0) {
                return fmt::format(
                    "more realisations would not lower the error of {} enough; start again with a "
                    "shorter interval or a looser tolerance",
                    number);
            }
            return fmt::format(
                "{} comes within its errors of {}, but was not seen clearly on both sides; if it "
                "can pass that level, raise the budget of {}",
                number, settings.shown("level"), settings.goal.budget);
        case CurveStatus::several_crossings:
            return fmt::format(
                "{} crosses the level in each of {}; give one of them as between, in a new file",
                number, brackets);
        case CurveStatus::unfinished:
            return "not yet known; run the same command again";
        default:
            const auto flags = curve.code<Flags>("crossing_flags");
            return flags != 0 ? "any crossing is among flagged points: " + flag_names(flags)
                              : fmt::format("any crossing is among points at which {} has no value",
                                            number);
    }
}

class CrossingCurves final : public CurveStudy {
public:
    CrossingCurves(const Settings& settings, std::string observable)
        : observable_(std::move(observable)),
          axis_(settings.question.axis.value()),
          capacity_(settings.swept.size() - 1),
          low_(settings.question.between.front()),
          meaning_(fmt::format("{} at which {} is {}", settings.shown("vary"),
                               asked_number(settings), settings.shown("level"))) {}

    std::string observable() const override { return observable_; }
    std::size_t axis() const override { return axis_; }
    std::size_t naming_axis() const override { return capacity_; }
    double naming_value() const override { return low_; }
    CurveTable table() const override {
        return {"crossing",
                "crossing",
                "crossing_status",
                "crossing_theory",
                {"vary", "measure", "species", "level"},
                "crossing_flags"};
    }

    std::vector<Column> columns() const override {
        auto columns = with_error({"crossing", meaning_});
        columns.insert(
            columns.end(),
            {{.name = "crossing_theory", .long_name = "linear-noise crossing", .measured = false},
             {"crossing_realisations", "realisations on the curve", Column::Type::count},
             {.name = "crossing_status",
              .long_name = "why crossing is or is not known",
              .type = Column::Type::code,
              .labels = {curve_status_names.begin(), curve_status_names.end()},
              .blank = static_cast<double>(CurveStatus::not_simulated)},
             {"crossing_flags", "flags of the points that hide the crossing",
              Column::Type::flags}});
        std::ranges::copy(
            with_error({"crossing_so_far", "the crossing, even if it is short of the tolerance"}),
            std::back_inserter(columns));
        for (std::size_t i = 0; i < most_brackets; ++i) {
            for (const char* end : {"low", "high"}) {
                columns.push_back(
                    {bracket_column(i, end),
                     fmt::format("{} end of a range that clearly holds a crossing", end)});
            }
        }
        return columns;
    }

    /// Only a search asks a question.
    std::vector<Row> of_sweep(const Settings& /*settings*/,
                              const std::vector<Row>& /*points*/) const override {
        return {};
    }

    std::string describe(const Settings& settings, const std::vector<Row>& curves,
                         std::size_t most_rows) const override {
        return "The value of " + meaning_ + "\n" +
               listing({"", "linear-noise", "realisations", "simulated"}, curves, most_rows,
                       question_section, [&](const Row& curve) -> TextRow {
                           return {settings.label(curve.point(), true),
                                   shown(curve["crossing_theory"]),
                                   fmt::format("{}", curve["crossing_realisations"]),
                                   answer_in_words(curve)};
                       });
    }

    std::vector<Advice> warnings(const Settings& settings,
                                 const std::vector<Row>& curves) const override {
        std::map<CurveStatus, std::vector<const Row*>> by_status;
        for (const Row& curve : curves) {
            by_status[curve.code<CurveStatus>("crossing_status")].push_back(&curve);
        }
        by_status.erase(CurveStatus::found);
        by_status.erase(CurveStatus::not_simulated);
        std::vector<Advice> warnings;
        warnings.reserve(by_status.size());
        for (const auto& [status, rows] : by_status) {
            warnings.push_back(
                {"curves",
                 fmt::format("no single crossing at {}{}: {}",
                             settings.label(rows[0]->point(), true),
                             rows.size() > 1 ? fmt::format(" and {} more", rows.size() - 1) : "",
                             why_no_crossing(settings, *rows[0])),
                 {"crossing"}});
        }
        return warnings;
    }

private:
    std::string observable_;
    std::size_t axis_, capacity_;
    double low_;
    std::string meaning_;
};

}  // namespace

std::shared_ptr<const CurveStudy> crossing_curves(const Settings& settings,
                                                  std::string observable) {
    return std::make_shared<CrossingCurves>(settings, std::move(observable));
}

Row crossing_row(const Settings& settings, const Point& curve, const SearchAnswer& answer,
                 double by_theory) {
    Row row(settings.observation->curve_columns, curve);
    row.set("crossing", answer.crossing);
    row.set("crossing_so_far", answer.so_far);
    row["crossing_theory"] = by_theory;
    row["crossing_realisations"] = answer.realisations;
    row.set_code("crossing_status", answer.status);
    row.set_code("crossing_flags", answer.flags);
    for (std::size_t i = 0; i < std::min(most_brackets, answer.brackets.size()); ++i) {
        row[bracket_column(i, "low")] = answer.brackets[i].low;
        row[bracket_column(i, "high")] = answer.brackets[i].high;
    }
    return row;
}

TrialOutcome outcome_of(const Settings& settings, const Row& point) {
    const std::string& measure = settings.question.measure;
    const std::size_t species = settings.question.species.value_or(0);
    const double bias =
        point.columns().has(measure + "_bias") ? point.at(measure + "_bias", species) : 0;
    return {point.estimate(measure, species), bias,
            point.flags() & settings.observation->spoilers.at(measure)};
}

}  // namespace rpswave
