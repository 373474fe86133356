#include "rpswave/cli/given_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rpswave/config/limits.hpp"
#include "rpswave/config/model_file/statement.hpp"
#include "rpswave/config/observation.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/find/find_method.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

bool same_output(const std::filesystem::path& one, const std::filesystem::path& other) {
    std::error_code unknown;
    const auto resolved = [&](const auto& path) {
        return weakly_canonical(absolute(path, unknown), unknown);
    };
    return one == other || (resolved(one) == resolved(other) && !unknown);
}

GivenSettings settings_in_result(const std::string& path) {
    GivenSettings stored = latest_header(path).given();
    for (auto& [key, given] : stored) {
        given.origin = path;
    }
    // It only followed the cells, and must go on doing so, or other cells would change the hop
    // rate.
    if (parse_number(stored["length"].text, {0, infinity}) ==
        parse_number(stored["cells"].text, {0, infinity})) {
        stored.erase("length");
    }
    return stored;
}

/// Whether a line declares species. A config names one only beside a measure.
bool is_model_file(const std::string& path) {
    TextLines lines(path);
    bool has_species = false;
    bool has_measure = false;
    for (std::size_t i = 0; i < most_model_lines && lines.peek(i) != nullptr; ++i) {
        const std::string line = trimmed(*lines.peek(i));
        has_species = has_species || Statement(line).kind == Statement::Kind::species;
        has_measure = has_measure || line.starts_with("measure");
    }
    return has_species && !has_measure;
}

GivenSettings settings_in_config(const std::string& path) {
    if (!std::filesystem::exists(path) && is_number(path)) {
        throw InputError(fmt::format(
            "unexpected '{}'; a value with spaces needs quotes, as in --capacity '50, 100'",
            excerpt(path)));
    }
    GivenSettings given;
    try {
        given = parse_ini(TextLines(path));
    } catch (const InputError&) {
        if (std::error_code unknown;
            std::filesystem::is_regular_file(path, unknown) && is_model_file(path)) {
            throw InputError(
                fmt::format("'{0}' is a model file, and not a config; write --model {0}", path));
        }
        throw;
    }
    if (given.empty()) {
        throw InputError(path + ": the file has no settings; to use the defaults, leave it out");
    }
    return given;
}

/// New values go last, so that the points of a sweep over one setting keep their numbers.
void add_stored_values(const Settings& stored, Settings& settings) {
    for (std::size_t i = 0; i < settings.swept.size(); ++i) {
        if (settings.searches() && settings.is_curve_axis(i)) {
            continue;  // its values are bounds
        }
        auto& values = settings.swept[i];
        const auto& old = stored.swept[i];
        const std::set<double> known(old.begin(), old.end());
        std::erase_if(values, [&](double value) { return known.contains(value); });
        values.insert(values.begin(), old.begin(), old.end());
    }
    settings.observe_also(stored);
}

/// Throws an InputError if the command searches for something that these settings do not measure.
Settings fit_for_command(Settings settings) {
    const CurveStudy* sought = settings.searches() ? settings.search()->curves(settings) : nullptr;
    if (sought == nullptr || sought == settings.observation->curves) {
        return settings;
    }
    throw InputError(sought == settings.kind->repertoire.curves
                         ? fmt::format("{} needs the observable {}; add it to the list",
                                       settings.method->name, sought->observable())
                         : fmt::format("{} is for the built-in model alone; use find, or sweep "
                                       "this one's parameters with run",
                                       settings.method->name));
}

}  // namespace

std::vector<Arguments> split_by_cells(const Arguments& arguments) {
    GivenSettings given = arguments.settings;
    const bool from_result = !arguments.files.empty() && is_output(arguments.files[0]);
    if (!arguments.files.empty() && !from_result) {
        given.merge(settings_in_config(arguments.files[0]));
    }
    std::vector<double> sides;
    try {
        sides = parse_sweep(given["cells"].text, {1, 0x1p53, true});
    } catch (const ValueError&) {
        return {arguments};  // the settings' reader says what is wrong
    }
    if (sides.size() == 1) {
        return {arguments};
    }
    if (from_result && arguments.has("output") &&
        same_output(arguments.files[0], arguments.output())) {
        throw InputError(
            "each value of cells makes a file of its own; give their common name with -o");
    }
    std::vector<Arguments> parts(sides.size(), arguments);
    for (std::size_t i = 0; i < sides.size(); ++i) {
        const std::string side = fmt::format("{:.0f}", sides[i]);
        parts[i].settings["cells"] = {side, given["cells"].origin, {}};
        if (arguments.has("output")) {
            parts[i].options["output"] =
                lattice_name(arguments.output(), static_cast<std::uint64_t>(sides[i]));
        }
        settings_of(parts[i]);  // a mistake in the last must not wait for the others
    }
    return parts;
}

const Method& method_of_config(const Arguments& arguments) {
    const bool has_config = !arguments.files.empty() && !is_output(arguments.files[0]);
    if (arguments.settings.contains("vary") ||
        (has_config && settings_in_config(arguments.files[0]).contains("vary"))) {
        return find_method();
    }
    if (arguments.files.empty()) {
        return sweep_method;
    }
    if (is_output(arguments.files[0])) {
        const Method& method = *latest_header(arguments.files[0]).method;
        return method.search != nullptr ? method : sweep_method;
    }
    const GivenSettings given = settings_in_config(arguments.files[0]);
    for (const Method* method : search_methods()) {
        const auto is_its_key = [&](const auto& item) {
            const Key* key = find_key(item.first);
            return key != nullptr && key->section == method->name;
        };
        if (!method->has_question && !given.contains("realisations") &&
            std::ranges::any_of(given, is_its_key)) {
            return *method;
        }
    }
    return sweep_method;
}

Settings settings_of(const Arguments& arguments) {
    GivenSettings given = arguments.settings;
    const Method& method = arguments.method != nullptr ? *arguments.method : sweep_method;
    // Whether a search applies is known only once any stored observables are added.
    const auto resolved = [&] {
        Settings settings =
            resolve_settings(given, method.resumes && !method.has_question ? sweep_method : method);
        settings.method = &method;
        return settings;
    };
    if (arguments.files.empty()) {
        return fit_for_command(resolved());
    }
    const std::string& path = arguments.files[0];
    const bool in_place =
        method.resumes && arguments.has("output") && same_output(path, arguments.output());
    const bool is_result = is_output(path);
    given.merge(is_result ? settings_in_result(path) : settings_in_config(path));
    if (in_place && !is_result) {
        throw InputError(
            fmt::format("no output; name one with -o, as in rpswave {} CONFIG -o result.h5. Only a "
                        "result can be extended in place",
                        method.name));
    }
    Settings settings = resolved();
    if (in_place) {
        if (const Settings stored = latest_header(path).settings();
            stored.shown("model") == settings.shown("model")) {
            add_stored_values(stored, settings);
            check_limits(fit_for_command(settings));
        }
    }
    return fit_for_command(settings);
}

}  // namespace rpswave
