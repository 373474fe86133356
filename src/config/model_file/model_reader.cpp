// Reads a model file: first the names that it declares, and then the lines that use them.
#include <fmt/format.h>

#include <boost/algorithm/string.hpp>
#include <cmath>
#include <map>
#include <set>

#include "rpswave/config/model_file/model_file.hpp"
#include "rpswave/config/model_file/reaction_text.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

constexpr std::size_t most_model_lines = 10'000;
constexpr std::size_t most_processes = 200;
constexpr std::size_t most_parameters = 64;
constexpr std::size_t longest_name = 40;

/// With one spelling of each sign, and no comment.
std::string plain_model_line(std::string line) {
    using Spelling = std::pair<const char*, const char*>;
    line = trimmed(line);
    if (line.starts_with(';') || line.starts_with('%') || line.starts_with("```")) {
        return {};
    }
    line.erase(std::min({line.size(), line.find('#'), line.find("//")}));
    for (const auto& [typed, plain] : std::initializer_list<Spelling>{
             {"\t", " "},     {"\u00a0", " "}, {"\u2009", " "}, {"\u202f", " "}, {"\u3000", " "},
             {"\u200b", ""},  {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2013", "-"},
             {"\u2014", "-"}, {"×", "*"},      {"·", "*"},      {"⋅", "*"},      {"∅", "0"},
             {"\u00b5", "μ"}, {"\uff1a", ":"}, {"→", "->"},     {"⟶", "->"},     {"⇒", "->"},
             {"↔", "<->"},    {"⟷", "<->"},    {"⇌", "<->"},    {"⇄", "<->"},    {"<=>", "<->"},
             {"=>", "->"},    {"-->", "->"}}) {
        boost::replace_all(line, typed, plain);
    }
    return boost::trim_copy_if(line, boost::is_any_of(" ;"));
}

std::vector<std::string> words_in(const std::string& text, const char* separators) {
    std::vector<std::string> words;
    boost::split(words, text, boost::is_any_of(separators));
    std::erase_if(words, [](const std::string& word) { return trimmed(word).empty(); });
    return words;
}

struct ModelLine {
    enum class Kind { reaction, parameter, species, start, hop, exchange };

    ModelLine(const std::string& line, std::string its_place)
        : text(line), place(std::move(its_place)) {
        if (line.find("->") != std::string::npos) {
            return;
        }
        name = line.substr(0, name_length(line));
        text = trimmed(line.substr(name.size()));
        constexpr std::array<std::string_view, 4> keywords{"species", "start", "hop", "exchange"};
        const auto keyword = std::ranges::find(keywords, simplified(name));
        if (!name.empty() && text.starts_with('=')) {
            kind = Kind::parameter;
        } else if (keyword != keywords.end()) {
            kind = static_cast<Kind>(2 + (keyword - keywords.begin()));
        } else {
            throw InputError(
                fmt::format("{}: '{}' is not a reaction with ->, 'name = number', or a line of "
                            "species, start, hop or exchange; start a title with #",
                            place, excerpt(line)));
        }
        text.erase(0,
                   text.starts_with('=') || (text.starts_with(':') && kind <= Kind::start) ? 1 : 0);
    }

    Kind kind = Kind::reaction;
    std::string name;  ///< its first word
    std::string text;  ///< the rest
    std::string place;
};

class ModelReader {
public:
    explicit ModelReader(ModelFile& file) : file_(file), reactions_(file.species) {}

    void declare(const ModelLine& line) {
        if (line.kind == ModelLine::Kind::species) {
            if (!file_.species.empty()) {
                throw ValueError("the species are declared twice; put them all on one line");
            }
            for (const std::string& name : words_in(line.text, " ,;")) {
                declare_name(name, line);
                file_.species.push_back(name);
            }
            if (file_.species.empty() || file_.species.size() > most_species) {
                throw ValueError(fmt::format("there are {} species; name 1 to {}",
                                             file_.species.size(), most_species));
            }
        } else if (line.kind == ModelLine::Kind::parameter) {
            const Formula value(line.text, [](const std::string& name) -> std::size_t {
                throw ValueError(fmt::format(
                    "a parameter's default is a number, and '{}' is not; write a formula in the "
                    "rate itself, and a list of species after 'species:'",
                    excerpt(name)));
            });
            if (line.name == "N" || !(std::abs(value({})) <= 1e12) ||
                file_.parameters.size() == most_parameters) {
                throw ValueError(
                    line.name == "N"
                        ? "N is the capacity, which a config or --capacity sets; delete this line"
                        : fmt::format("a model has at most {} parameters, each from -1e12 to 1e12",
                                      most_parameters));
            }
            declare_name(line.name, line);
            file_.parameters.push_back(
                {line.name, value({}), "parameter " + line.name + " of the model", -1e12, 1e12});
        }
    }

    void use(const ModelLine& line) {
        if (line.kind == ModelLine::Kind::reaction) {
            read_reaction(line);
        } else if (line.kind == ModelLine::Kind::hop || line.kind == ModelLine::Kind::exchange) {
            read_move(line);
        } else if (line.kind == ModelLine::Kind::start) {
            read_start_densities(line);
        }
        if (file_.processes.size() > most_processes) {
            throw ValueError(
                fmt::format("a model has at most {} reactions; leave some out", most_processes));
        }
    }

    void require_all_used() const {
        if (!unused_.empty()) {
            const auto& [name, place] = *unused_.begin();
            throw InputError(fmt::format(
                "{}: '{}' is declared and never used; use it, or delete it", place, name));
        }
    }

private:
    void declare_name(const std::string& name, const ModelLine& line) {
        if (name_length(name) != name.size() || name.size() > longest_name) {
            throw ValueError(fmt::format(
                "'{}' is not a name; use a letter and then letters, digits or _, up to {} in all",
                excerpt(name), longest_name));
        }
        if (const auto [earlier, is_new] = unused_.emplace(name, line.place); !is_new) {
            throw ValueError(
                fmt::format("'{}' is declared twice, first at {}; rename or delete one", name,
                            earlier->second));
        }
    }

    Formula read_formula(const std::string& text) {
        return {text.substr(0, text.find(';')), [this](const std::string& name) {
                    const auto& parameters = file_.parameters;
                    const auto found = std::ranges::find(parameters, name, &Model::Parameter::name);
                    if (std::ranges::count(file_.species, name) > 0) {
                        throw ValueError(
                            fmt::format("'{0}' is a species, which cannot be in a rate. The counts "
                                        "of the reactants multiply the rate already; if {0} is a "
                                        "catalyst, add it to both sides",
                                        name));
                    }
                    if (found == parameters.end() && name != "N") {
                        throw ValueError(fmt::format(
                            "'{0}' is not declared; add a line such as '{0} = 1'", excerpt(name)));
                    }
                    unused_.erase(name);
                    return static_cast<std::size_t>(found - parameters.begin());
                }};
    }

    /// What stands before the rate, and the rate.
    static std::pair<std::string, std::string> split_at_rate(const std::string& text) {
        const std::size_t mark = text.find_first_of(":;");
        if (mark == std::string::npos || trimmed(text.substr(mark + 1)).empty()) {
            throw ValueError(
                "there is no rate; end the line with a colon and the rate, as in ': 0.5'");
        }
        return {text.substr(0, mark), text.substr(mark + 1)};
    }

    void add(std::string text, const std::vector<Reaction>& reactions, const std::string& rate,
             const ModelLine& line) {
        for (const Reaction& reaction : reactions) {
            for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
                note_use(reaction.before[slot]);
                note_use(reaction.after[slot]);
            }
        }
        file_.processes.push_back({std::move(text), reactions, read_formula(rate),
                                   line.kind != ModelLine::Kind::reaction, line.place});
    }

    void note_use(Content content) {
        unused_.erase(content != vacancy ? file_.species[content] : "");
    }

    void read_reaction(const ModelLine& line) {
        const std::size_t arrow = line.text.find("->");
        const std::string left = line.text.substr(0, arrow);
        if (left.find_first_of(":,") != std::string::npos) {
            throw ValueError(
                "a reaction has no label, and its rate comes last; write A -> B : rate");
        }
        const std::size_t back = left.find('<');
        const bool both_ways =
            back != std::string::npos && (left.substr(back) == "<" || left.substr(back) == "<-");
        const std::string before = both_ways ? left.substr(0, back) : left;
        const auto [after, rates] = split_at_rate(line.text.substr(arrow + 2));
        const Reaction forward = reactions_.read(before, after);
        const std::size_t comma = both_ways ? rates.find(',') : std::string::npos;
        if (both_ways &&
            (comma == std::string::npos || (comma > 0 && all_digits(rates.substr(comma - 1, 1)) &&
                                            all_digits(rates.substr(comma + 1, 1))))) {
            throw ValueError(
                "<-> needs two rates with a comma and a space between them, as in ': 0.5, 0.1'");
        }
        add(reactions_.write(forward), {forward}, rates.substr(0, comma), line);
        if (both_ways) {
            const Reaction backward = reactions_.read(after, before);
            add(reactions_.write(backward), {backward}, rates.substr(comma + 1), line);
        }
    }

    void read_move(const ModelLine& line) {
        const auto [names, rate] = split_at_rate(line.text);
        const bool hops = line.kind == ModelLine::Kind::hop;
        std::set<Content> movers;
        for (const std::string& name : words_in(names, " ,")) {
            movers.insert(reactions_.content_named(name));
        }
        if (movers.contains(vacancy) || movers.size() < (hops ? 1 : 2)) {
            throw ValueError(
                "name the species that move, and no vacancy: 'hop A B : rate' for one or more, or "
                "'exchange A B : rate' for two or more");
        }
        std::string text = hops ? "hop" : "exchange";
        std::vector<Reaction> reactions;
        for (const Content mover : movers) {
            text += " " + file_.species[mover];
            for (const Content other :
                 hops ? std::set{vacancy}
                      : std::set<Content>(movers.upper_bound(mover), movers.end())) {
                reactions.push_back({Reach::edge, {mover, other}, {other, mover}});
            }
        }
        add(text, reactions, rate, line);
    }

    void read_start_densities(const ModelLine& line) {
        const auto items = words_in(line.text, ",;");
        if (!file_.start.empty() || items.empty()) {
            throw ValueError("give the start once, as 'start: A = 0.2, B = 0.1'");
        }
        for (const std::string& item : items) {
            const std::size_t mark = item.find('=');
            if (mark == std::string::npos || item.find('=', mark + 1) != std::string::npos) {
                throw ValueError(
                    fmt::format("'{}' is not 'species = density'; write densities with a decimal "
                                "point, and commas between them",
                                excerpt(trimmed(item))));
            }
            const Content species = reactions_.content_named(trimmed(item.substr(0, mark)));
            if (species == vacancy ||
                std::ranges::count(file_.start, species, &ModelFile::StartDensity::species) > 0) {
                throw ValueError(
                    "give each species' density once; the vacancies are what they leave");
            }
            note_use(species);
            file_.start.push_back({species, read_formula(item.substr(mark + 1)), line.place});
        }
    }

    ModelFile& file_;
    ReactionText reactions_;
    std::map<std::string, std::string> unused_;  ///< each name's place
};

}  // namespace

ModelFile::ModelFile(TextLines lines) {
    lines.limit_length(150'000, "is this a model file?");
    ModelReader reader(*this);
    const auto at_line = [&reader](void (ModelReader::*step)(const ModelLine&),
                                   const ModelLine& line) {
        try {
            (reader.*step)(line);
        } catch (const ValueError& error) {
            throw InputError(fmt::format("{}: {}", line.place, error.what()));
        }
    };
    std::vector<ModelLine> kept;
    for (std::size_t count = 1; const auto raw = lines.next(); ++count) {
        if (count > most_model_lines || kept.size() > 2 * (most_processes + most_parameters)) {
            throw InputError(
                fmt::format("{}: a model file has at most {} lines, {} reactions and {} parameters",
                            lines.place(), most_model_lines, most_processes, most_parameters));
        }
        if (const std::string line = plain_model_line(*raw); !line.empty()) {
            at_line(&ModelReader::declare, kept.emplace_back(line, lines.place()));
        }
    }
    if (species.empty()) {
        throw InputError(fmt::format(
            "{}: no line names the species; add one such as 'species: A B'", lines.name()));
    }
    for (const ModelLine& line : kept) {
        at_line(&ModelReader::use, line);
    }
    if (processes.empty()) {
        throw InputError(fmt::format("{}: there is no reaction; add one such as '{} -> 0 : 1'",
                                     lines.name(), species[0]));
    }
    reader.require_all_used();
}

}  // namespace rpswave
