#include "rpswave/config/model_file/model_notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "rpswave/config/model_file/reaction_text.hpp"
#include "rpswave/config/start_advice.hpp"
#include "rpswave/config/text.hpp"

namespace rpswave {
namespace {

std::string propensity_text(const ModelFile::Process& process, const Reaction& reaction,
                            const ReactionText& names) {
    const bool across = reaction.reach == Reach::edge;
    std::string text = process.rate.as_factor() + (process.is_move ? "/(d a²)"
                                                   : across        ? "/z"
                                                                   : "");
    for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
        const std::string count =
            (across && slot == 1 ? "n′_" : "n_") + names.name_of(reaction.before[slot]);
        const int drawn = reaction.like_before(slot);
        text += drawn == 0 ? " " + count : fmt::format(" ({} − {})", count, drawn);
    }
    return text + (reaction.slots() == 1 ? "" : reaction.slots() == 2 ? " / N" : " / N²");
}

/// What a reaction adds to a species' equation if all cells are alike.
std::string mean_field_term(const ModelFile::Process& process, Content species,
                            const ReactionText& names) {
    const Reaction& reaction = process.reactions[0];
    int jump = 0;
    std::string factors;
    for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
        jump +=
            (reaction.after[slot] == species ? 1 : 0) - (reaction.before[slot] == species ? 1 : 0);
        factors += " [" + names.name_of(reaction.before[slot]) + "]";
    }
    return jump == 0 ? ""
                     : fmt::format(" {} {}{}{}", jump > 0 ? "+" : "−",
                                   std::abs(jump) > 1 ? fmt::format("{} × ", std::abs(jump)) : "",
                                   process.rate.as_factor(), factors);
}

bool is_same_event(const Reaction& one, Reaction other) {
    if (one != other && other.reach == Reach::edge) {
        std::swap(other.before[0], other.before[1]);
        std::swap(other.after[0], other.after[1]);
    }
    return one == other;
}

bool involves(const ModelFile::Process& process, Content content) {
    return std::ranges::any_of(process.reactions, [&](const Reaction& reaction) {
        return reaction.takes(content) > 0 || reaction.leaves(content) > 0;
    });
}

/// For each process, a reactant that it lacks at every point, if there is one.
std::vector<std::optional<Content>> lacking_reactants(const ModelFile& file,
                                                      const Settings& settings) {
    std::vector<std::optional<Content>> lacking(file.processes.size(), vacancy);
    for (const Point& point : settings.points()) {
        const System system = settings.system_at(point);
        const Supply supply = supply_ever(system, supply_at_start(system, settings.start));
        for (std::size_t i = 0; i < lacking.size(); ++i) {
            for (const Reaction& reaction : file.processes[i].reactions) {
                if (lacking[i]) {
                    lacking[i] = lacking_reactant(reaction, supply);
                }
            }
        }
        if (std::ranges::none_of(lacking, [](auto content) { return content.has_value(); })) {
            break;
        }
    }
    return lacking;
}

bool is_named_like_vacancy(const std::string& name) {
    constexpr std::array words{"e", "Ø", "ø", "empty", "vacancy", "vacant", "hole", "void"};
    return std::ranges::count(words, simplified(name)) > 0;
}

/// A warning if the start has vacancies that no reaction uses, and that seem unintended.
std::string hidden_vacancies(const ModelFile& file, const Settings& settings) {
    const auto any_process = [&](bool is_move, Content content) {
        return std::ranges::any_of(file.processes, [&](const ModelFile::Process& process) {
            return process.is_move == is_move && involves(process, content);
        });
    };
    const auto densities = settings.system_at(settings.points().front()).start_densities;
    const double share = 1 - std::reduce(densities.begin(), densities.end());
    if (settings.has_given_start() || share < 1e-12 || any_process(false, vacancy)) {
        return {};
    }
    const std::string vacancies = fmt::format(
        "{:.3g}% of the slots start as vacancies, which no reaction fills", 100 * share);
    if (const auto name = std::ranges::find_if(file.species, is_named_like_vacancy);
        name != file.species.end()) {
        const auto species = static_cast<Content>(name - file.species.begin());
        if (file.start.empty() || (densities[species] == 0 && !any_process(true, species))) {
            return fmt::format(
                "'{0}' is declared as a species, and besides it {1}; if {0} means an empty slot, "
                "take it out of 'species:' and write E, and if not, give its density in 'start:'",
                *name, vacancies);
        }
    }
    return file.start.empty() && !any_process(true, vacancy)
               ? vacancies + ", since no line gives the start; add 'start:' with the densities"
               : "";
}

}  // namespace

std::string explain_model(const ModelFile& file) {
    const ReactionText names(file.species);
    std::string text = fmt::format(
        "Propensities. n is a count in a cell, n′ that in each of its z = 2d neighbours, a is "
        "the\nspacing, and {} a vacancy.\n",
        names.name_of(vacancy));
    for (const auto& process : file.processes) {
        for (const Reaction& reaction : process.reactions) {
            text += fmt::format("  {:<36}  {}\n", names.write(reaction),
                                propensity_text(process, reaction, names));
        }
    }
    text += "Mean field where all cells are alike. A name in brackets is its density.\n";
    for (Content species = 0; species < static_cast<Content>(file.species.size()); ++species) {
        std::string terms;
        for (const auto& process : file.processes) {
            terms += mean_field_term(process, species, names);
        }
        text += fmt::format("  d[{}]/dt ={}\n", file.species[species],
                            terms.empty() ? " 0" : terms.substr(terms[1] == '+' ? 2 : 0));
    }
    return text;
}

std::vector<Advice> model_advice(const ModelFile& file, const Settings& settings) {
    const double least_capacity = std::ranges::min(settings.swept.back());
    const auto lacking = lacking_reactants(file, settings);
    std::vector<Advice> advice;
    for (const auto& [place, text] : file.doubts) {
        advice.push_back({text, fmt::format("{}: {}", place, text)});
    }
    if (settings.placer && file.start.empty() && settings.start.kind != Start::Kind::given) {
        advice.push_back(
            {"placed in a crowd",
             fmt::format("no line gives the start, so every cell holds the species in equal shares "
                         "before any is placed; for an empty lattice, add 'start: {} = 0'",
                         file.species[0])});
    } else if (const std::string text = hidden_vacancies(file, settings); !text.empty()) {
        advice.push_back({"hidden vacancies", text});
    }
    for (auto process = file.processes.begin(); process != file.processes.end(); ++process) {
        const auto say = [&](const std::string& fault) {
            advice.push_back({process->text + fault,
                              fmt::format("{}: '{}' {}", process->place, process->text, fault)});
        };
        const auto twin = std::find_if(file.processes.begin(), process, [&](const auto& earlier) {
            return std::ranges::find_first_of(earlier.reactions, process->reactions,
                                              is_same_event) != earlier.reactions.end();
        });
        if (twin != process) {
            say(
                fmt::format("repeats {}, so their rates add; a line already stands for every order "
                            "and direction, so keep one",
                            twin->place));
        }
        const Reaction& reaction = process->reactions[0];
        const auto lacks = lacking[static_cast<std::size_t>(process - file.processes.begin())];
        if (reaction.reach == Reach::edge && settings.lattice.side == 1) {
            say("never fires, since a lone cell has no neighbour; use cells = 2 or more");
        } else if (reaction.reach != Reach::edge &&
                   static_cast<double>(reaction.slots()) > least_capacity) {
            say(
                fmt::format("never fires at capacity = {}, since it takes {} slots of one cell; "
                            "raise the capacity, or write it across an edge with |",
                            least_capacity, reaction.slots()));
        } else if (lacks == vacancy) {
            say("never fires, since the cells start full and stay so; leave room in the start, or "
                "use exchange");
        } else if (lacks) {
            say(
                fmt::format("never fires, since the start has too few of {0} for it, and nothing "
                            "makes more; add {0} to the start",
                            file.species[*lacks]));
        }
    }
    return advice;
}

}  // namespace rpswave
