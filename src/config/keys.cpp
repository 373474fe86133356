#include "rpswave/config/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "rpswave/config/model_file/file_kind.hpp"
#include "rpswave/config/observation.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/config/start_keys.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/engine/circuit/plane.hpp"

namespace rpswave {
namespace {

constexpr double most_cells = 1 << 24;

constexpr Bounds positive{1e-12, 1e12};

constexpr std::array<std::string_view, 2> window_names{"hann", "rectangular"};

constexpr std::array<std::string_view, 2> yes_or_no{"yes", "no"};

Key swept(const std::string& section, std::size_t parameter, const Model::Parameter& described,
          bool whole = false) {
    const Bounds bounds{described.least, described.most, whole};
    return {section,
            described.name,
            fmt::format("{}", described.default_value),
            described.meaning,
            Role::swept,
            [=](Settings& s, const Given& given) {
                s.swept[parameter] = parse_sweep(given.text, bounds);
            },
            [=](const Settings& s) {
                const auto& values = s.swept[parameter];
                return values.size() == 1 ? fmt::format("{}", values[0])
                                          : fmt::format("[{}]", fmt::join(values, ", "));
            },
            described.symbols,
            described.other_names};
}

void read_cells(Settings& s, const Given& given) {
    const double most = s.lattice.dimensions == 2 ? std::sqrt(most_cells) : most_cells;
    const auto sides = parse_sweep(given.text, {1, most, true});
    if (sides.size() > 1) {
        throw ValueError("one file holds one lattice; give a single value");
    }
    s.lattice.side = static_cast<std::size_t>(sides[0]);
    s.length = static_cast<double>(s.lattice.side);
}

std::vector<std::string_view> engine_names() {
    std::vector<std::string_view> names;
    for (const EngineType& type : engine_types()) {
        names.emplace_back(type.name);
    }
    names.emplace_back("auto");
    return names;
}

void read_engine(Settings& s, const Given& given) {
    const std::size_t choice = parse_choice(given.text, engine_names());
    s.engine = choice < engine_types().size() ? &engine_types()[choice] : nullptr;
}

void read_width(Settings& s, const Given& given) {
    // So that a flag can undo the width of a config or a result.
    if (given.text == "auto") {
        s.width = 0;
        return;
    }
    if (s.engine != nullptr && !s.engine->is_wide) {
        throw ValueError(
            fmt::format("the packs of {} have one width; use width = auto, or engine = circuit",
                        s.engine->name));
    }
    s.width = static_cast<std::uint32_t>(parse_number(given.text, {1, circuit_lanes, true}));
    if (!std::has_single_bit(s.width)) {
        throw ValueError("it must be a power of two, such as 16 or 256");
    }
}

void read_shard(Settings& s, const Given& given) {
    const std::string text = simplified(given.text);
    const std::size_t slash = text.find('/');
    if (text == "none") {
        s.shard = {};
        return;
    }
    if (slash == std::string::npos) {
        throw ValueError("it must be i/n, with i from 0 to n - 1");
    }
    const double count = parse_number(text.substr(slash + 1), {1, 1e6, true});
    const double index = parse_number(text.substr(0, slash), {0, count - 1, true});
    s.shard = {static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(count)};
}

std::string show_shard(const Settings& s) {
    return s.shard.count == 1 ? "none" : fmt::format("{}/{}", s.shard.index, s.shard.count);
}

std::vector<Key> simulation_keys(const ModelKind& kind) {
    const Model& model = kind.model;
    return {
        swept("lattice", model.parameters.size(),
              {"capacity", 5000, "slots in a cell, N", 1, 1e8, {}, {"n", "population", "slots"}},
              true),
        number_key(
            "lattice", "dimensions", "1", "1 or 2", Role::fixed, {1, 2, true},
            [](auto& s) -> auto& { return s.lattice.dimensions; }),
        {"lattice", "cells", "32", "cells along each side; a sweep makes a file for each value",
         Role::fixed, read_cells,
         [](const Settings& s) { return fmt::format("{}", s.lattice.side); }},
        number_key(
            "lattice", "length", "", "side of the domain (default: cells)", Role::fixed, positive,
            [](auto& s) -> auto& { return s.length; }),

        start_key(model),
        place_key(),
        number_key(
            "sampling", "burn-in", "1000", "time of the first sample", Role::fixed, {0, 1e12},
            [](auto& s) -> auto& { return s.sampling.burn_in; }),
        number_key(
            "sampling", "interval", "1", "time between samples", Role::fixed, positive,
            [](auto& s) -> auto& { return s.sampling.interval; }),
        number_key(
            "sampling", "samples", "2048", "snapshots in a record", Role::fixed, {1, 1 << 24, true},
            [](auto& s) -> auto& { return s.sampling.samples; }),
        choice_key(
            "sampling", "window", "hann or rectangular", Role::fixed, window_names,
            [](auto& s) -> auto& { return s.sampling.window; }),
        {"sampling", "smoothing", "",
         fmt::format("for spirals: the Gaussian's standard deviation, in cells (default: {})",
                     default_smoothing),
         Role::fixed,
         [](Settings& s, const Given& given) {
             s.smoothing = parse_number(given.text, {0, 100});
         },
         [](const Settings& s) {
             return s.smoothing == default_smoothing ? "" : fmt::format("{}", s.smoothing);
         }},
        {"sampling", "observables", "",
         fmt::format("a list of {} (default: those of {} that the model has)",
                     fmt::join(observable_names(kind), ", "),
                     fmt::join(usual_observable_names(kind), ", ")),
         Role::extends,
         [](Settings& s, const Given& given) {
             s.observation =
                 std::make_shared<Observation>(*s.kind, parse_observables(*s.kind, given.text));
         },
         [](const Settings& s) {
             // Without a list, a question would have only its own observable.
             return s.observation->is_usual && !s.method->has_question
                        ? ""
                        : fmt::format("{}", fmt::join(s.observation->names(), ", "));
         }},
        number_key(
            "ensemble", "realisations", "150", "at each point", Role::extends,
            {1, most_realisations, true}, [](auto& s) -> auto& { return s.realisations; }),
        {"ensemble", "seed", "1", "of all the randomness", Role::fixed,
         [](Settings& s, const Given& given) { s.seed = parse_seed(given.text); },
         [](const Settings& s) { return fmt::format("{}", s.seed); }},
        {"ensemble", "engine", engine_types().front().name,
         fmt::format("one of {}; all are exact, and auto picks the fastest for each point",
                     fmt::join(engine_names(), ", ")),
         Role::fixed, read_engine,
         [](const Settings& s) { return s.engine != nullptr ? s.engine->name : "auto"; }},
        {"ensemble", "width", "",
         "realisations in a pack of circuit: a power of two up to 256, or auto", Role::fixed,
         read_width,
         [](const Settings& s) { return s.width > 0 ? fmt::format("{}", s.width) : ""; }},
        number_key(
            "ensemble", "trajectories", "1", "realisations at each point that keep their record",
            Role::fixed, {0, most_realisations, true},
            [](auto& s) -> auto& { return s.trajectories; }),

    };
}

std::vector<Key> job_keys() {
    return {
        {"job",
         "checkpoint",
         "",
         "seconds between saves (default: 300, or up to 3600 where saving is slow)",
         Role::job,
         [](Settings& s, const Given& given) {
             s.checkpoint = parse_number(given.text, {1e-3, 1e12});
         },
         {}},
        {"job",
         "partial-result",
         "yes",
         "yes or no: whether a job that stops early writes its file, or leaves its checkpoints",
         Role::job,
         [](Settings& s, const Given& given) {
             s.partial_result = parse_choice(given.text, yes_or_no) == 0;
         },
         {}},
        {"job",
         "time-limit",
         "",
         "as SLURM spells it (default: the SLURM job's)",
         Role::job,
         [](Settings& s, const Given& given) { s.time_limit = parse_slurm_time(given.text); },
         {}},
        {"job", "shard", "none", "i/n, with i from 0: this job's share of the work", Role::fixed,
         read_shard, show_shard},
    };
}

}  // namespace

std::vector<Key> goal_keys(const char* section) {
    // Two stages of two points, each with enough realisations for an error.
    constexpr double least_budget = 4 * least_for_an_error;
    return {number_key(
                section, "tolerance", "0.002", "standard error that a search is to reach",
                Role::extends, positive, [](auto& s) -> auto& { return s.goal.tolerance; }),
            number_key(
                section, "budget", "20000", "most realisations to spend on a curve", Role::extends,
                {least_budget, most_realisations, true},
                [](auto& s) -> auto& { return s.goal.budget; })};
}

std::vector<Key> keys_for(const ModelKind& kind) {
    // The model decides the other keys, so `resolve_settings` has read it before it knows them.
    std::vector<Key> keys{{"model", "model", "",
                           "a file with your own reactions (default: the built-in model)",
                           Role::fixed, [](Settings&, const Given&) {},
                           [](const Settings& s) { return inline_model(s.kind->naming.lines); }}};
    for (std::size_t place = 0; place < kind.model.parameters.size(); ++place) {
        keys.push_back(swept(kind.naming.section, place, kind.model.parameters[place]));
        keys.back().name.insert(0, kind.naming.key_prefix);
    }
    for (const auto& more :
         {simulation_keys(kind), kind.own.keys, question_keys(kind), job_keys()}) {
        keys.insert(keys.end(), more.begin(), more.end());
    }
    return keys;
}

const std::vector<Key>& all_keys() {
    return default_kind()->keys;
}

std::string canonical_name(std::string_view spelling) {
    static const std::map<std::string, std::string> aliases{
        {"burnin", "burn-in"}, {"timelimit", "time-limit"}, {"realizations", "realisations"}};
    std::string name = simplified(spelling);
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c == '_' || c == ' '; }, '-');
    for (const Key& key : all_keys()) {
        if (std::ranges::count(key.symbols, name) > 0) {
            return key.name;
        }
    }
    const auto alias = aliases.find(name);
    return alias == aliases.end() ? name : alias->second;
}

const Key* find_key(std::string_view spelling) {
    const std::string name = canonical_name(spelling);
    const auto& keys = all_keys();
    const auto found =
        std::find_if(keys.begin(), keys.end(), [&](const Key& key) { return key.name == name; });
    return found == keys.end() ? nullptr : &*found;
}

std::optional<std::string> suggested_key(std::string_view spelling) {
    // As `Key::other_names`, for the keys that every model has.
    static const std::map<std::string, std::vector<std::string_view>> other_names{

        {"cells", {"l", "size", "side", "sites", "ω", "Ω"}},

        {"dimensions", {"d", "ndim"}},
        {"interval", {"dt", "step", "timestep"}},

        {"realisations", {"runs", "trials", "repeats", "replicas", "ensemble"}},
        {"samples", {"steps", "snapshots"}},
        {"time-limit", {"time", "walltime"}}};
    const std::string name = canonical_name(spelling);
    std::vector<std::string> names;
    for (const Key& key : all_keys()) {
        const auto others = other_names.find(key.name);
        if (std::ranges::count(key.other_names, name) > 0 ||
            (others != other_names.end() && std::ranges::count(others->second, name) > 0)) {
            return key.name;
        }
        names.push_back(key.name);
    }
    return nearest(name, names);
}

}  // namespace rpswave
