#include "rpswave/config/model_file/file_kind.hpp"

#include <fmt/ranges.h>

#include <boost/algorithm/string.hpp>

#include "rpswave/config/mean_field_states.hpp"
#include "rpswave/config/model_file/model_notes.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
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

class FileChecks final : public ModelChecks {
public:
    explicit FileChecks(ModelFile file) : file_(std::move(file)) {}

    std::vector<Advice> advise(const Settings& settings,
                               const std::vector<Row>& /*points*/) const override {
        auto advice = model_advice(file_, settings);
        std::ranges::copy(second_state_advice(settings), std::back_inserter(advice));
        return advice;
    }

private:
    ModelFile file_;
};

/// A key for each derived parameter, which shows its value and refuses another.
OwnSettings derived_keys(const ModelFile& file) {
    const auto derived = std::make_shared<const std::vector<ModelFile::Derived>>(file.derived);
    OwnSettings own;
    for (const auto& [name, value] : file.derived) {
        const std::size_t place = file.parameters.size() + 1 + own.keys.size();
        own.keys.push_back(
            {"parameters", parameter_mark + name, "", "", Role::job,
             [text = value.text()](Settings&, const Given&) {
                 throw ValueError(fmt::format(
                     "the model defines it as {}; set what it depends on, or change the model",
                     excerpt(text)));
             },
             [text = value.text(), derived, place](const Settings& settings) {
                 const auto points = settings.points();
                 const double first = with_derived(points.front(), *derived)[place];
                 return fmt::format("{} = {:.8g}{}", text, first,
                                    points.size() > 1 ? " at the first point" : "");
             }});
    }
    return own;
}

}  // namespace

std::string inline_model(const std::vector<std::string>& lines) {
    return lines.empty() ? "" : fmt::format("{} {}", inline_mark, fmt::join(lines, " \\ "));
}

std::shared_ptr<const ModelKind> kind_from_setting(const Given& given) {
    const ModelFile file(model_lines(given));
    return std::make_shared<ModelKind>(file.model(),
                                       ModelNaming{.title = "a model file",
                                                   .lines = file.lines(),
                                                   .explanation = explain_model(file),
                                                   .section = "parameters",
                                                   .key_prefix = parameter_mark,
                                                   .dataset_prefix = "parameter_",
                                                   .format = 3},
                                       std::make_shared<FileChecks>(file), Repertoire{},
                                       derived_keys(file));
}

}  // namespace rpswave
