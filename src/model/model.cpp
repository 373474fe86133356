#include "rpswave/model/model.hpp"

#include "rpswave/support/precondition.hpp"

namespace rpswave {

void Model::add(Reaction reaction, const std::function<double(const Conditions&)>& rate) {
    rules.push_back({reaction, rate});
    if (reaction.reach == Reach::edge) {
        std::swap(reaction.before[0], reaction.before[1]);
        std::swap(reaction.after[0], reaction.after[1]);
        rules.push_back({reaction, rate});
    }
}

System Model::at(const Conditions& conditions) const {
    precondition(!species.empty() && species.size() <= most_species, "a model has 1 to 7 species");
    precondition(conditions.point.values.size() == parameters.size() + 1,
                 "a point has a value for each parameter, and the capacity");
    System system{
        species.size(),
        {},
        conditions.lattice,
        static_cast<Count>(conditions.point.capacity()),
        start_densities ? start_densities(conditions)
                        : std::vector(species.size(), 1 / static_cast<double>(species.size() + 1)),
        signature ? signature(conditions) : std::vector{static_cast<double>(species.size())}};
    system.reactions.reserve(rules.size());
    for (const Rule& rule : rules) {
        Reaction reaction = rule.reaction;
        reaction.rate = rule.rate(conditions);
        if (reaction.rate == 0) {
            continue;
        }
        system.reactions.push_back(reaction);
        if (!signature) {
            auto shape = static_cast<std::size_t>(reaction.reach);
            for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
                shape = (shape * content_count + reaction.before[slot]) * content_count +
                        reaction.after[slot];
            }
            system.signature.insert(system.signature.end(),
                                    {static_cast<double>(shape), reaction.rate});
        }
    }
    return system;
}

}  // namespace rpswave
