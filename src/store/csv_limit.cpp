#include "rpswave/store/csv_limit.hpp"

#include <algorithm>
#include <map>

#include "rpswave/stats/limit_fit.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

struct CurveFamily {
    Fields settings;
    std::map<double, Estimate> answers{};  ///< by capacity
    double theory = not_a_number;
};

/// The names and the values of all that makes a curve another system, apart from its capacity.
std::pair<Fields, Fields> family_of(const Chosen& from, const Point& curve) {
    const Settings& settings = from.settings;
    const CurveStudy& study = *settings.observation->curves;
    Fields names;
    Fields values;
    for (std::size_t place = 0; place + 1 < curve.values.size(); ++place) {
        if (place != study.axis()) {
            names.push_back("curve_" + settings.kind->parameter_datasets[place]);
            values.push_back(csv_number(curve[place]));
        }
    }
    Fields keys{"dimensions", "cells", "length"};
    std::ranges::copy(study.table().keys, std::back_inserter(keys));
    for (const std::string& key : keys) {
        names.push_back(key);
        values.push_back(settings.shown(key));
    }
    return {names, values};
}

void add_families(const Chosen& from, std::vector<CurveFamily>& families) {
    const CurveTable table = from.settings.observation->curves->table();
    for (const Row& curve : from.curves()) {
        const Fields settings = family_of(from, curve.point()).second;
        auto family = std::ranges::find(families, settings, &CurveFamily::settings);
        if (family == families.end()) {
            family = families.insert(family, {settings});
        }
        family->theory = curve[table.theory];
        // Two files may hold the same realisations, so only the better answer at an N counts.
        if (const Estimate answer = curve.estimate(table.answer); answer.error > 0) {
            Estimate& best =
                family->answers.try_emplace(curve.point().capacity(), answer).first->second;
            best = answer.error < best.error ? answer : best;
        }
    }
}

Fields limit_row(const CurveFamily& family) {
    std::vector<LimitSample> samples;
    for (const auto& [capacity, answer] : family.answers) {
        samples.push_back({1 / capacity, answer});
    }
    LimitFit fit = fit_limit(samples);
    const bool has_fit = !fit.coefficients.empty();
    const double degree = has_fit ? static_cast<double>(fit.coefficients.size() - 1) : not_a_number;
    fit.coefficients.resize(4, has_fit ? 0 : not_a_number);
    Fields row = family.settings;
    for (const double value :
         {fit.limit.value, fit.limit.error, fit.slope.value, fit.slope.error, degree, fit.chi2,
          fit.freedom, family.theory, fit.coefficients[2], fit.coefficients[3]}) {
        row.push_back(csv_number(value));
    }
    return row;
}

}  // namespace

CsvPart limit_part(const std::deque<Chosen>& files) {
    std::vector<CurveFamily> families;
    Fields names;
    for (const Chosen& from : files) {
        const CurveStudy* study = from.settings.observation->curves;
        if (study == nullptr || !from.file.has(study->table().answer)) {
            throw InputError(
                fmt::format("'{}' has no simulated curves to take a limit of; make it by a search "
                            "over several values of capacity",
                            from.file.path().string()));
        }
        const Fields its_names = family_of(from, from.settings.curves().front()).first;
        if (!names.empty() && names != its_names) {
            throw InputError(
                fmt::format("'{}' has curves of another kind than '{}'; export them apart",
                            from.file.path().string(), files.front().file.path().string()));
        }
        names = its_names;
        add_families(from, families);
    }
    if (const auto lone = std::ranges::count_if(
            families, [](const CurveFamily& family) { return family.answers.size() < 2; });
        lone > 0) {
        print_warning(
            fmt::format("{} of the {} families of curves have an answer at fewer than two values "
                        "of capacity, and so no limit; add more values",
                        lone, families.size()));
    }
    names.insert(names.end(), {"limit", "limit_error", "slope", "slope_error", "degree", "chi2",
                               "freedom", "theory", "quadratic", "cubic"});
    return {names, [families](const RowSink& put) {
                for (const CurveFamily& family : families) {
                    put(limit_row(family));
                }
            }};
}

}  // namespace rpswave
