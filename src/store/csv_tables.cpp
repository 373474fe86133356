#include "rpswave/store/csv_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <deque>
#include <set>

#include "rpswave/config/keys.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/store/copies.hpp"
#include "rpswave/store/csv_limit.hpp"
#include "rpswave/store/csv_parts.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

/// A spreadsheet would run a name that starts like a formula, and ./ does not change what it names.
std::string csv_path(const std::string& path) {
    const bool plain = path.find_first_of("=+-@\t\r\n ") != 0;
    return '"' + boost::replace_all_copy(plain ? path : "./" + path, "\"", "\"\"") + '"';
}

/// A setting may hold commas, or start like a formula.
std::string csv_setting(const std::string& text) {
    const bool is_formula = text.find_first_of("=+-@") == 0 && !is_number(text);
    return is_formula || text.find(',') != std::string::npos
               ? fmt::format("\"{}{}\"", is_formula ? "'" : "", text)
               : text;
}

CsvPart summary_part(const Chosen& from) {
    return {from.fields_of(from.settings.blank_row()).first, [&from](const RowSink& put) {
                for (const std::size_t point : from.points) {
                    put(from.fields_of(from.tables.points[point]).second);
                }
            }};
}

CsvPart curves_part(const Chosen& from, const Method& method) {
    const Settings& settings = from.settings;
    if (method.search->curves(settings) == nullptr) {
        throw InputError(fmt::format("'{}' was not made by {}; choose another table",
                                     from.file.path().string(), method.name));
    }
    if (settings.method->has_question && settings.method != &method) {
        throw InputError(fmt::format("'{0}' was made by {1}; choose the table {1}",
                                     from.file.path().string(), settings.method->name));
    }
    const CurveStudy& study = *method.search->curves(settings);
    const CurveTable table = study.table();
    if (const auto offered = observable_names(*settings.kind);
        std::ranges::find(offered, study.observable()) != offered.end()) {
        require_observable(from, std::string(study.observable()));
    }
    if (settings.observation->curves != &study) {
        throw InputError(fmt::format(
            "'{}' has no {}, which needs the {} of the built-in model; choose another table",
            from.file.path().string(), table.title, study.observable()));
    }
    if (from.choice.point) {
        require_datasets(from.file);
    }
    if (from.file.has(table.answer)) {
        require_datasets(from.file, {table.status});
    }
    Fields names = from.fields_of(Row(settings.observation->curve_columns)).first;
    const auto place = std::ranges::find(names, table.words_before) - names.begin();
    names.insert(names.begin() + place, "status");
    names.insert(names.begin() + place + 1, table.keys.begin(), table.keys.end());
    return {names, [&from, &settings, table, place, curves = from.curves()](const RowSink& put) {
                for (const Row& curve : curves) {
                    Fields words{curve.label(table.status)};
                    for (const std::string& key : table.keys) {
                        words.push_back(settings.shown(key));
                    }
                    Fields row = from.fields_of(curve).second;
                    row.insert(row.begin() + place, words.begin(), words.end());
                    put(row);
                }
            }};
}

CsvPart spectrum_part(const Chosen& from) {
    const h5::File& file = from.file;
    require_observable(from, "spectrum");
    require_datasets(file, {"k", "omega"});
    const bool by_species =
        std::ranges::any_of(from.settings.observation->theories, &Theory::per_species);
    const bool has_species = file.has("power") || by_species;
    Fields spectra{"power", "power_error"};
    for (const Theory& theory : from.settings.observation->theories) {
        spectra.insert(spectra.end(), {theory.datasets.power, theory.datasets.sampled});
    }
    std::erase_if(spectra, [&](const std::string& name) { return !file.has(name); });
    if (spectra.empty()) {
        throw InputError(fmt::format("'{}' has no spectra", file.path().string()));
    }
    Fields names = from.settings.kind->parameter_datasets;
    if (has_species) {
        names.emplace_back("species");
    }
    names.insert(names.end(), {"k", "omega"});
    names.insert(names.end(), spectra.begin(), spectra.end());
    return {
        names, [&from, &file, has_species, by_species, spectra](const RowSink& put) {
            const auto& species = from.settings.species();
            const auto k = file.read<double>("k");
            const auto omega = file.read<double>("omega");
            for (const std::size_t point : from.points) {
                std::vector<std::vector<double>> columns;
                for (const std::string& name : spectra) {
                    h5::Shape within{k.size(), omega.size()};
                    if (name.starts_with("power") || by_species) {
                        within.insert(within.begin(), species.size());
                    }
                    columns.push_back(file.read<double>(name, from.slab(name, within, {point})));
                }
                Fields row = from.settings_at(point);
                for (std::size_t bin = 0; bin < columns.front().size(); ++bin) {
                    const std::size_t line = bin / omega.size();
                    row.resize(from.settings.swept.size());
                    if (has_species) {
                        row.push_back(species.at(line / k.size()));
                    }
                    row.insert(row.end(), {csv_number(k[line % k.size()]),
                                           csv_number(omega[bin % omega.size()])});
                    for (const auto& column : columns) {
                        row.push_back(csv_number(
                            column[bin % column.size()]));  // a theory may have no species
                    }
                    put(row);
                }
            }
        }};
}

void trajectory_rows(const Chosen& from, std::size_t point, const RowSink& put) {
    const h5::File& file = from.file;
    const auto& species = from.settings.species();
    const auto realisations = file.read<double>("realisation");
    const auto times = file.read<double>("time");
    const auto x = file.read<double>("x");
    const auto y = file.has("y") ? file.read<double>("y") : std::vector<double>{};
    h5::Shape within{realisations.size(), times.size(), x.size(), species.size()};
    if (!y.empty()) {
        within.insert(within.begin() + 2, y.size());
    }
    Fields row = from.settings_at(point);
    for (std::size_t snapshot = 0; snapshot < realisations.size() * times.size(); ++snapshot) {
        const std::size_t realisation = snapshot / times.size();
        const std::size_t time = snapshot % times.size();
        const auto values = file.read<double>(
            "trajectory", from.slab("trajectory", within, {point, realisation, time}));
        const bool simulated = values.front() > -1;
        for (std::size_t cell = 0; simulated && cell < values.size() / species.size(); ++cell) {
            row.resize(from.settings.swept.size());
            row.insert(row.end(), {csv_number(realisations[realisation]), csv_number(times[time])});
            if (!y.empty()) {
                row.push_back(csv_number(y[cell / x.size()]));
            }
            row.push_back(csv_number(x[cell % x.size()]));
            for (std::size_t i = 0; i < species.size(); ++i) {
                row.push_back(csv_number(values[cell * species.size() + i]));
            }
            put(row);
        }
    }
}

CsvPart trajectory_part(const Chosen& from) {
    if (!from.file.has("trajectory")) {
        throw InputError(fmt::format(
            "'{}' has no trajectories; make it by run or meanfield with trajectories = 1 or more",
            from.file.path().string()));
    }
    require_datasets(from.file, {"realisation", "time", "x"});
    Fields names = from.settings.kind->parameter_datasets;
    names.insert(names.end(), {"realisation", "time", "y", "x"});
    names.erase(names.end() - 2, names.end() - (from.file.has("y") ? 2 : 1));
    names.insert(names.end(), from.settings.species().begin(), from.settings.species().end());
    return {names, [&from](const RowSink& put) {
                for (const std::size_t point : from.points) {
                    trajectory_rows(from, point, put);
                }
            }};
}

/// The first columns of a table of several files: their names, and then each file's values.
std::pair<Fields, std::vector<Fields>> distinctions(std::span<const h5::File> files) {
    Fields names{"file"};
    std::vector<Fields> values;
    std::vector<Settings> settings;
    for (const h5::File& file : files) {
        values.push_back({csv_path(file.path().string())});
        settings.push_back(read_header(file).settings());
    }
    for (const Key& key : settings[0].kind->keys) {
        const auto differs = [&](const Settings& other) {
            return other.shown(key.name) != settings[0].shown(key.name);
        };
        if ((key.role == Role::fixed || key.role == Role::criterion) && key.name != "model" &&
            std::ranges::any_of(settings, differs)) {
            names.push_back(key.name);
            for (std::size_t i = 0; i < files.size(); ++i) {
                const std::string text = settings[i].shown(key.name);
                // Not all of a start's counts.
                values[i].push_back(csv_setting(text.substr(0, text.find(':'))));
            }
        }
    }
    return {names, values};
}

void require_some_point(const std::deque<Chosen>& chosen) {
    const Where& where = chosen.front().choice.where;
    if (where.takes_all() ||
        std::ranges::any_of(chosen, [](const Chosen& from) { return !from.points.empty(); })) {
        return;
    }
    Fields offers;
    for (const Chosen& from : chosen) {
        offers.push_back(
            fmt::format("'{}' has {}", from.file.path().string(), where.offered_by(from.settings)));
    }
    throw InputError(
        fmt::format("where: no point has these settings; {}", fmt::join(offers, "; ")));
}

struct CsvTable {
    std::string_view name;
    std::function<CsvPart(const Chosen&)> make;
    CsvPart (*make_of_all)(const std::deque<Chosen>&) =
        nullptr;  ///< instead, if its rows join files
};

std::vector<CsvTable> csv_tables() {
    const auto of_arrays = [](const std::string& observable, const Fields& axes,
                              const Fields& of_point = {}) {
        return [=](const Chosen& from) { return arrays_part(from, observable, axes, of_point); };
    };
    std::vector<CsvTable> tables{{"summary", summary_part}, {"spectrum", spectrum_part}};
    for (const Method* method : search_methods()) {
        tables.push_back(
            {method->name, [method](const Chosen& from) { return curves_part(from, *method); }});
    }
    tables.insert(tables.end(), {{"trajectory", trajectory_part},
                                 {"series", of_arrays("series", {"time", "species"})},
                                 {"extinction", of_arrays("extinction", {"time", "species"})},
                                 {"structure", of_arrays("structure", {"species", "k"})},
                                 {"correlation", of_arrays("structure", {"species", "r"})},
                                 {"spirals", of_arrays("spirals", {"time"}, {"smoothing"})},
                                 {"profile", of_arrays("profile", {"time", "species", "x"})},
                                 {"spread", of_arrays("profile", {"time", "species"})},
                                 {"distribution", of_arrays("distribution", {"species", "bin"})},
                                 {"limit", {}, limit_part}});
    return tables;
}

}  // namespace

std::vector<std::string_view> csv_table_names() {
    std::vector<std::string_view> names;
    std::ranges::transform(csv_tables(), std::back_inserter(names), &CsvTable::name);
    return names;
}

void write_csv(std::FILE* out, std::size_t table, std::span<const h5::File> files,
               const CsvChoice& choice) {
    std::deque<Chosen> chosen;
    for (const h5::File& file : files) {
        chosen.emplace_back(file, choice);
    }
    require_some_point(chosen);
    const auto [table_name, make, make_of_all] = csv_tables().at(table);
    std::vector<CsvPart> parts;
    if (make_of_all != nullptr) {
        parts.push_back(make_of_all(chosen));
    } else {
        std::ranges::transform(chosen, std::back_inserter(parts), make);
    }
    auto [names, firsts] =
        parts.size() > 1 ? distinctions(files) : std::pair(Fields{}, std::vector<Fields>(1));
    std::vector<std::vector<std::size_t>> places;
    for (const CsvPart& part : parts) {
        auto& its_places = places.emplace_back();
        std::set<std::string> taken(names.begin(), names.begin() + (parts.size() > 1 ? 1 : 0));
        for (std::string name : part.names) {
            // A species may be called x, or time.
            while (!taken.insert(name).second) {
                name += '_';
            }
            its_places.push_back(
                static_cast<std::size_t>(std::ranges::find(names, name) - names.begin()));
            names.resize(std::max(names.size(), its_places.back() + 1), name);
        }
    }
    fmt::print(out, "{}\n", fmt::join(names, ","));
    for (std::size_t i = 0; i < parts.size(); ++i) {
        Fields row = firsts[i];
        row.resize(names.size(), "nan");
        parts[i].rows([&](const Fields& fields) {
            for (std::size_t field = 0; field < fields.size(); ++field) {
                row[places[i][field]] = fields[field];
            }
            fmt::print(out, "{}\n", fmt::join(row, ","));
        });
    }
}

}  // namespace rpswave
