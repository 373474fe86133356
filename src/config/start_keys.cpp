#include "rpswave/config/start_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/algorithm/string/replace.hpp>

#include "rpswave/config/model_file/place_list.hpp"
#include "rpswave/config/model_kind.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/config/start_file/start_table.hpp"
#include "rpswave/config/text.hpp"

namespace rpswave {
namespace {

constexpr std::string_view inline_start = "counts:";

void read_start(Settings& s, const Given& given) {
    const std::string word = simplified(given.text);
    if (word == "random" || word == "uniform") {
        s.start = {word == "random" ? Start::Kind::random : Start::Kind::uniform, {}};
        return;
    }
    const bool is_inline = word.starts_with(inline_start);
    const std::filesystem::path path = given.folder / unquoted(given.text);
    if (std::error_code error;
        !is_inline && (word.empty() || !std::filesystem::exists(path, error))) {
        throw ValueError(fmt::format(
            "there is no file '{}'; allowed: random, uniform, or a CSV file with columns {}",
            path.string(), fmt::join(s.species(), ", ")));
    }
    s.start.kind = Start::Kind::given;
    s.start.counts = parse_start_table(
        is_inline ? TextLines(boost::replace_all_copy(word.substr(inline_start.size()), "/", "\n"),
                              given.origin + ": start")
                  : TextLines(path),
        {s.lattice, s.swept.back(), s.species()});
}

/// A given start is written out, so that the stored settings need no other file.
std::string show_start(const Settings& s) {
    if (s.start.kind != Start::Kind::given) {
        return s.start.kind == Start::Kind::random ? "random" : "uniform";
    }
    std::string text(inline_start);
    for (std::size_t i = 0; i < s.start.counts.size(); ++i) {
        text += fmt::format("{} {}", i > 0 && i % s.species().size() == 0 ? " /" : "",
                            s.start.counts[i]);
    }
    return text;
}

void read_place(Settings& s, const Given& given) {
    if (simplified(given.text) == "none") {
        s.place_text = s.placer ? "none" : "";
        s.placer = nullptr;
    } else {
        std::tie(s.placer, s.place_text) = read_placer(s.kind->model, given.text, given.origin);
    }
}

}  // namespace

Key start_key(const Model& model) {
    return {"sampling",
            "start",
            "random",
            fmt::format("random, uniform, or a CSV file with columns {}",
                        fmt::join(model.species, ", ")),
            Role::fixed,
            read_start,
            show_start};
}

Key place_key() {
    return {"sampling",
            "place",
            "",
            "individuals to put in after the start, as '1 A at centre' or 'N A at x < 10'; or none "
            "(default: the model's)",
            Role::fixed,
            read_place,
            [](const Settings& s) { return s.place_text; }};
}

}  // namespace rpswave
