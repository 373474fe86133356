#include "rpswave/find/crossing_theory.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "rpswave/find/bracket_search.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

constexpr int theory_scan_steps = 24;
/// Of a step of the scan, which leaves eight digits of the range.
constexpr int theory_halvings = 23;

/// The number of the question, by theory.
class PredictedNumber {
public:
    PredictedNumber(const Settings& settings, const Point& curve)
        : settings_(settings), curve_(curve) {
        // The theories of a model come with its spectrum.
        auto names = settings.observation->names();
        names.emplace_back("spectrum");
        settings_.observation = std::make_shared<Observation>(*settings.kind, names,
                                                              settings.observation->asked_curves);
        const Columns& columns = *settings_.observation->point_columns;
        const std::string& measure = settings.question.measure;
        const auto& compared = settings_.observation->theories.front().compared;
        const auto pair = std::ranges::find(compared, measure, &Theory::Compared::measured);
        for (const std::string& name : {pair != compared.end() ? pair->predicted : "",
                                        "theory_species_" + measure, "theory_" + measure}) {
            column_ = column_.empty() && columns.has(name) ? name : column_;
        }
    }

    bool exists() const { return !column_.empty(); }

    /// Over the level; NaN where the theory does not hold.
    double excess_at(double value) const try {
        const Point point = curve_.with(settings_.question.axis.value(), value);
        const Measurement measurement = settings_.measurement_at(point);
        Row row = settings_.blank_row(point);
        const auto& types = settings_.observation->observables;
        const auto owner = std::ranges::find_if(types, [&](const ObservableType& type) {
            return std::ranges::count(type.columns, column_, &Column::name) > 0;
        });
        if (Arrays unused; owner != types.end()) {
            owner->predict(measurement, row, unused);
        } else {
            settings_.observation->theories.front().predict(measurement, {.with_spectrum = false},
                                                            row);
        }
        const bool by_species = row.columns()[column_].per_species;
        return row.at(column_, by_species ? settings_.question.species.value_or(0) : 0) -
               settings_.question.level.value();
    } catch (const InputError&) {
        return not_a_number;  // the model's rates make no sense there
    }

private:
    Settings settings_;
    const Point& curve_;
    std::string column_;
};

}  // namespace

std::vector<double> theory_crossings(const Settings& settings, const Point& curve) {
    const PredictedNumber number(settings, curve);
    std::vector<double> roots;
    if (!number.exists()) {
        return roots;
    }
    const Bracket between{settings.question.between[0], settings.question.between[1]};
    const auto at = [&](double place) {
        return std::pair(place, number.excess_at(value_between(between, place)));
    };
    auto before = at(0);
    for (int step = 1; step <= theory_scan_steps; ++step) {
        auto known = std::exchange(before, at(1.0 * step / theory_scan_steps));
        auto other = before;
        if (std::isnan(known.second)) {
            std::swap(known, other);
        }
        // A number may also cross just before the theory ends.
        const auto is_like_known = [&](double excess) {
            return !std::isnan(excess) && (excess > 0) == (known.second > 0);
        };
        if (std::isnan(known.second) || is_like_known(other.second)) {
            continue;
        }
        for (int halving = 0; halving < theory_halvings; ++halving) {
            const auto middle = at((known.first + other.first) / 2);
            (is_like_known(middle.second) ? known : other) = middle;
        }
        if (!std::isnan(other.second)) {
            roots.push_back(value_between(between, (known.first + other.first) / 2));
        }
    }
    return roots;
}

}  // namespace rpswave
