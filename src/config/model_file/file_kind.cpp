#include "rpswave/config/model_file/file_kind.hpp"

#include <fmt/ranges.h>

#include <boost/algorithm/string.hpp>

#include "rpswave/config/model_file/model_notes.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/stats/packs.hpp"
#include "rpswave/support/errors.hpp"
#include "rpswave/theory/general_theory.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {
namespace {

constexpr std::string_view inline_mark = "text:";

TextLines model_lines(const Given& given) {
    const std::string value = unquoted(given.text);
    if (value.starts_with(inline_mark)) {
        return {boost::replace_all_copy(value.substr(inline_mark.size()), "\\", "\n"), "model"};
    }
    const std::filesystem::path path = given.folder / value;
    if (std::error_code error; value.empty() || !std::filesystem::exists(path, error) ||
                               std::filesystem::is_directory(path, error)) {
        throw InputError(fmt::format(
            "{}: model = {}: there is no file '{}'; for the built-in model, leave the setting out",
            given.origin, excerpt(value), path.string()));
    }
    return TextLines(path);
}

std::string describe_stability(const Settings& settings, bool /*searching*/) {
    std::map<Stability, std::vector<Point>> points;
    for (const Point& point : settings.points()) {
        points[steady_state(settings.system_at(point)).stability].push_back(point);
    }
    points.erase(Stability::holds);
    std::string text = fmt::format(
        "A model of {}. Mode fits, finite-N theory and mustar are only for the built-in one.\n",
        fmt::join(settings.species(), ", "));
    for (const auto& [stability, where] : points) {
        text +=
            fmt::format("No theory at {}{}: {}.\n", settings.label(where[0]),
                        where.size() > 1 ? fmt::format(" and {} more", where.size() - 1) : "",
                        general_theory().obstacles[static_cast<std::size_t>(stability)].meaning);
    }
    return text;
}

/// Packs suit only where their errors will not be flagged.
bool suits_file_model(const EngineType& engine, const Settings& settings, const Point& point) {
    if (engine.shares_slots) {
        return false;
    }
    const double variance = steady_state(settings.system_at(point)).variance;
    return settings.realisations >= least_packs_for_errors * engine.width ||
           Tie::expected_inflation(variance, point.capacity()) <= 1.2;
}

}  // namespace

std::string inline_model(const std::vector<std::string>& lines) {
    return lines.empty() ? "" : fmt::format("{} {}", inline_mark, fmt::join(lines, " \\ "));
}

std::shared_ptr<const ModelKind> kind_from_setting(const Given& given) {
    const ModelFile file(model_lines(given));
    ModelKind kind = general_kind(file.model());
    kind.file_lines = file.lines();
    kind.explanation = explain_model(file);
    kind.theories = {general_theory()};
    kind.peak_band = general_peak_band;
    kind.needs = [](const System& system, const Row& /*row*/) { return general_needs(system); };
    kind.describe = describe_stability;
    kind.advise = [file](const Settings& settings, const std::vector<Row>& /*points*/) {
        return model_advice(file, settings);
    };
    kind.suits = suits_file_model;
    kind.event_rate = [](const System& system) { return steady_state(system).event_rate; };
    return completed(std::move(kind));
}

}  // namespace rpswave
