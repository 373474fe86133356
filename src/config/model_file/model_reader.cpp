// Reads a model file: first the names that it declares, and then the statements that use them.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rpswave/config/model_file/model_names.hpp"
#include "rpswave/config/model_file/reaction_text.hpp"
#include "rpswave/config/model_file/side_comment.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

constexpr std::size_t most_processes = 200;

/// Does a step, and adds the place to its mistake.
template <class Step>
void at_place(const std::string& place, Step step) {
    try {
        step();
    } catch (const ValueError& error) {
        throw InputError(fmt::format("{}: {}", place, error.what()));
    }
}

std::vector<Statement> read_statements(TextLines& lines) {
    lines.limit_length(150'000, "is this a model file?");
    std::vector<Statement> all;
    for (std::size_t count = 1; const auto line = lines.next(); ++count) {
        at_place(lines.place(), [&] {
            for (Statement& statement : statements_in(*line)) {
                statement.place = lines.place();
                all.push_back(std::move(statement));
            }
            if (count > most_model_lines || all.size() > 2 * (most_processes + most_parameters)) {
                throw ValueError(
                    fmt::format("a model file has at most {} lines, {} reactions and {} parameters",
                                most_model_lines, most_processes, most_parameters));
            }
        });
    }
    return all;
}

/// The forward and the backward rate, from "1, 2" or "(1, 2)".
std::pair<std::string, std::string> two_rates(const std::string& text) {
    std::string rates = trimmed(text);
    const std::string head = rates.substr(0, rates.find(','));
    if ((rates.starts_with('[') && rates.ends_with(']')) ||
        (rates.starts_with('(') && rates.ends_with(')') &&
         std::ranges::count(head, '(') > std::ranges::count(head, ')'))) {
        rates = rates.substr(1, rates.size() - 2);
    }
    const std::size_t comma = rates.find(',');
    if (comma == std::string::npos || (comma > 0 && all_digits(rates.substr(comma - 1, 1)) &&
                                       all_digits(rates.substr(comma + 1, 1)))) {
        throw ValueError(
            "<-> needs two rates with a comma and a space between them, as in ': 0.5, 0.1'");
    }
    return {rates.substr(0, comma), rates.substr(comma + 1)};
}

class ModelReader {
public:
    ModelReader(ModelFile& file, ModelNames& names)
        : file_(file), names_(names), reactions_(file.species) {}

    void use(const Statement& line) {
        check_label(line.label);
        if (line.kind == Statement::Kind::reaction) {
            read_reaction(line);
        } else if (line.has_rate()) {
            read_move(line);
        } else if (line.kind == Statement::Kind::start) {
            read_start_densities(line);
        } else if (line.kind == Statement::Kind::place) {
            read_placing(line);
        }
        if (file_.processes.size() > most_processes) {
            throw ValueError(
                fmt::format("a model has at most {} reactions; leave some out", most_processes));
        }
    }

private:
    void check_label(const std::string& label) const {
        const auto words = words_in(label, " ");
        const auto is_species = [&](const std::string& word) { return names_.is_species(word); };
        if (!words.empty() && is_species(words.back()) &&
            (words.size() == 1 || all_digits(words[0]) || Statement(label).has_rate())) {
            throw ValueError(fmt::format(
                "'{}' before the colon could be a label or a part of the model; delete it, or "
                "choose a label that is no species",
                excerpt(label)));
        }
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
             const Statement& line) {
        for (const Reaction& reaction : reactions) {
            for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
                note_use(reaction.before[slot]);
                note_use(reaction.after[slot]);
            }
        }
        file_.processes.push_back({std::move(text), reactions, names_.formula(rate),
                                   line.kind != Statement::Kind::reaction, line.place});
    }

    void note_use(Content content) {
        if (content != vacancy) {
            names_.note_use(file_.species[content]);
        }
    }

    void read_reaction(const Statement& line) {
        const std::size_t arrow = line.text.find("->");
        const std::string left = line.text.substr(0, arrow);
        if (line.text.rfind("->") != arrow || left.find('=') != std::string::npos) {
            throw ValueError("a line has one reaction, and nothing else; split this one");
        }
        if (left.find_first_of(":,") != std::string::npos) {
            throw ValueError("the rate comes last; write A + B -> 2 B : rate");
        }
        const std::size_t back = left.find('<');
        const bool both_ways =
            back != std::string::npos && (left.substr(back) == "<" || left.substr(back) == "<-");
        const std::string before = both_ways ? left.substr(0, back) : left;
        const auto [after, rates] = split_at_rate(line.text.substr(arrow + 2));
        const Reaction forward = reactions_.read(before, after);
        if (!both_ways) {
            add(reactions_.write(forward), {forward}, rates, line);
            return;
        }
        const auto [forward_rate, backward_rate] = two_rates(rates);
        const Reaction backward = reactions_.read(after, before);
        add(reactions_.write(forward), {forward}, forward_rate, line);
        add(reactions_.write(backward), {backward}, backward_rate, line);
    }

    void read_move(const Statement& line) {
        const auto [names, rate] = split_at_rate(line.text);
        const bool hops = line.kind == Statement::Kind::hop;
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

    void read_start_densities(const Statement& line) {
        for (const std::string& item : words_in(line.text, ",;")) {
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
            file_.start.push_back({species, names_.formula(item.substr(mark + 1)), line.place});
        }
    }

    void read_placing(const Statement& line) {
        const PlaceList& list = file_.placing.emplace_back(
            line.text, line.place, file_.species,
            [&](const std::string& text) { return names_.formula(text); });
        for (Content species = 0; species < static_cast<Content>(file_.species.size()); ++species) {
            if (list.places(species)) {
                note_use(species);
            }
        }
    }

    ModelFile& file_;
    ModelNames& names_;
    ReactionText reactions_;
};

/// Under a line of the start, "B = 0.1" goes on with it if B is a species.
void join_start_lines(std::vector<Statement>& statements, const ModelNames& names) {
    for (std::size_t i = 1; i < statements.size(); ++i) {
        Statement& line = statements[i];
        if (statements[i - 1].kind == Statement::Kind::start &&
            line.kind == Statement::Kind::parameter && names.is_species(line.name)) {
            line.kind = Statement::Kind::start;
            line.text = line.name + " =" + line.text;
        }
    }
}

}  // namespace

ModelFile::ModelFile(TextLines lines) {
    std::vector<Statement> statements = read_statements(lines);
    ModelNames names(*this);
    const auto for_each = [&](const auto& step) {
        for (const Statement& line : statements) {
            at_place(line.place, [&] { step(line); });
        }
    };
    for_each([&](const Statement& line) {
        if (line.kind == Statement::Kind::species) {
            names.declare_species(line);
        }
    });
    if (species.empty()) {
        throw InputError(fmt::format(
            "{}: no line names the species; add one such as 'species: A B'", lines.name()));
    }
    join_start_lines(statements, names);
    for_each([&](const Statement& line) {
        if (line.kind == Statement::Kind::parameter) {
            names.declare_parameter(line);
        }
    });
    names.settle_parameters();
    ModelReader reader(*this, names);
    for_each([&](const Statement& line) {
        for (const std::string& doubt : {line.doubt, check_side_comments(line, names)}) {
            if (!doubt.empty()) {
                doubts.push_back({line.place, doubt});
            }
        }
        reader.use(line);
    });
    for_each([&](const Statement& line) {
        if (line.kind == Statement::Kind::start && start.empty()) {
            throw ValueError("the start is empty; write it as 'start: A = 0.2, B = 0.1'");
        }
    });
    if (processes.empty()) {
        throw InputError(fmt::format("{}: there is no reaction; add one such as '{} -> 0 : 1'",
                                     lines.name(), species[0]));
    }
    names.check_uses();
}

}  // namespace rpswave
