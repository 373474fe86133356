#include "rpswave/config/observing.hpp"

#include <fmt/ranges.h>

#include <boost/algorithm/string.hpp>

#include "rpswave/config/text.hpp"
#include "rpswave/measure/extinction.hpp"
#include "rpswave/measure/series.hpp"
#include "rpswave/measure/stationarity.hpp"
#include "rpswave/theory/structure_theory.hpp"

namespace rpswave {
namespace {

/// `moments` is always measured, and `stationarity` goes with whatever needs a steady state.
bool can_be_chosen(const ObservableType& type) {
    return type.name != "moments" && type.name != "stationarity";
}

std::vector<std::string> chosen_names(const std::vector<ObservableType>& types) {
    std::vector<std::string> names;
    for (const ObservableType& type : types) {
        names.insert(names.end(), can_be_chosen(type) ? 1 : 0, type.name);
    }
    return names;
}

std::vector<ObservableType> offered_observables(const ModelKind& kind) {
    std::vector<ObservableType> types = (kind.usual ? *kind.usual : kind).observables;
    types.insert(types.end(),
                 {structure_with_theory(), series_observable(), extinction_observable()});
    return types;
}

/// Leaves out the comparisons and the advice that rest on what is not measured.
void fit_to_observables(ModelKind& kind) {
    const auto is_unmeasured = [&](const std::string& name) {
        return std::ranges::none_of(kind.observables, [&](const ObservableType& type) {
            return std::ranges::count(type.columns, name, &Column::name) > 0;
        });
    };
    for (Theory& theory : kind.theories) {
        for (const Theory::Compared& number : theory.compared) {
            if (is_unmeasured(number.measured)) {
                theory.extras.push_back({number.predicted, theory.name + " " + number.measured});
            }
        }
        std::erase_if(theory.compared,
                      [&](const auto& number) { return is_unmeasured(number.measured); });
    }
    if (std::ranges::any_of(kind.headline, is_unmeasured)) {
        kind.headline = ModelKind().headline;
    }
    if (!kind.measures("modes")) {
        kind.search = nullptr;
    }
    if (kind.measures("spectrum") || kind.measures("modes")) {
        return;
    }
    kind.theories.clear();
    kind.headline.clear();
    kind.needs = [usual = kind.needs, is_steady = kind.measures("stationarity")](
                     const System& system, const Row& row) {
        return SamplingNeeds{.relaxation = is_steady ? usual(system, row).relaxation : 0};
    };
    if (!kind.measures("stationarity")) {
        kind.describe = ModelKind().describe;
        kind.ignored_flags = empty_lattice;
    }
}

}  // namespace

std::vector<std::string> parse_observables(const ModelKind& kind, std::string_view text) {
    const std::vector<std::string> known = chosen_names(offered_observables(kind));
    std::vector<std::string> names;
    boost::split(names, simplified(text), boost::is_any_of(", \t[]()'\"+"));
    std::erase(names, "");
    for (const std::string& name : names) {
        if (std::ranges::count(known, name) == 0) {
            const auto meant = nearest(name, known);
            throw ValueError(
                name == "modes"
                    ? fmt::format("modes is only for the built-in model; this one has {}",
                                  fmt::join(known, ", "))
                : meant ? fmt::format("there is no observable '{}'; did you mean '{}'?",
                                      excerpt(name), *meant)
                        : fmt::format("there is no observable '{}'; choose from {}", excerpt(name),
                                      fmt::join(known, ", ")));
        }
    }
    if (names.empty()) {
        throw ValueError(fmt::format("name one or more of {}", fmt::join(known, ", ")));
    }
    return names;
}

std::shared_ptr<const ModelKind> observing(const std::shared_ptr<const ModelKind>& kind,
                                           const std::vector<std::string>& names) {
    auto usual = kind->usual ? kind->usual : kind;
    std::vector<ObservableType> types = offered_observables(*usual);
    std::erase_if(types, [&](const ObservableType& type) {
        return type.name != "moments" && std::ranges::count(names, type.name) == 0;
    });
    if (chosen_names(types) == chosen_names(usual->observables)) {
        return usual;
    }
    ModelKind changed = *usual;
    changed.usual = usual;
    changed.chosen = chosen_names(types);
    changed.observables = types;
    // The modes have their own checks.
    if (!changed.measures("modes") &&
        std::any_of(types.begin() + 1, types.end(),
                    std::mem_fn(&ObservableType::needs_steady_state))) {
        changed.observables.push_back(stationarity_observable());
    }
    fit_to_observables(changed);
    return completed(std::move(changed));
}

std::shared_ptr<const ModelKind> observing_both(const std::shared_ptr<const ModelKind>& kind,
                                                const ModelKind& other) {
    std::vector<std::string> names = chosen_names(kind->observables);
    std::ranges::copy(chosen_names(other.observables), std::back_inserter(names));
    return observing(kind, names);
}

}  // namespace rpswave
