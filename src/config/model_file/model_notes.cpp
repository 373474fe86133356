#include "rpswave/config/model_file/model_notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "rpswave/config/model_file/reaction_text.hpp"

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

bool has_vacancy(const Reaction& reaction, const Contents& side) {
    return std::count(side.begin(), side.begin() + reaction.slots(), vacancy) > 0;
}

bool stays_full(const Settings& settings) {
    const System system = settings.system_at(settings.points().front());
    const auto& densities = system.start_densities;
    const auto& counts = settings.start.counts;
    const double filled = counts.empty()
                              ? std::reduce(densities.begin(), densities.end())
                              : std::reduce(counts.begin(), counts.end(), 0.0) / system.slots();
    return filled > 1 - 1e-12 && !system.can_reappear(vacancy);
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
    const bool is_full = stays_full(settings);
    std::vector<Advice> advice;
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
        if (reaction.reach == Reach::edge && settings.lattice.side == 1) {
            say("never fires, since a lone cell has no neighbour; use cells = 2 or more");
        } else if (reaction.reach != Reach::edge &&
                   static_cast<double>(reaction.slots()) > least_capacity) {
            say(
                fmt::format("never fires at capacity = {}, since it takes {} slots of one cell; "
                            "raise the capacity, or write it across an edge with |",
                            least_capacity, reaction.slots()));
        } else if (is_full && has_vacancy(reaction, reaction.before)) {
            say("never fires, since the cells start full and stay so; leave room in the start, or "
                "use exchange");
        }
    }
    return advice;
}

}  // namespace rpswave
