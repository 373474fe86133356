#include "rpswave/engine/three_cycle.hpp"

#include <algorithm>

namespace rpswave {

std::optional<ThreeCycle> ThreeCycle::of(const System& system) {
    const auto rate_of = [&](Reach reach, Contents before, Contents after) {
        const auto found = std::ranges::find_if(system.reactions, [&](const Reaction& reaction) {
            return reaction == Reaction{reach, before, after, reaction.rate};
        });
        return found != system.reactions.end() ? found->rate : 0;
    };
    // Each family of reactions must have one rate, and together they must be the whole table.
    std::size_t members = 0;
    bool are_alike = true;
    const auto family = [&](Reach reach, std::initializer_list<std::array<Contents, 2>> of_a) {
        const double rate = rate_of(reach, of_a.begin()->at(0), of_a.begin()->at(1));
        for (auto sides : of_a) {
            for (int turn = 0; turn < 3; ++turn) {
                are_alike = are_alike && rate_of(reach, sides[0], sides[1]) == rate;
                members += rate > 0 ? 1 : 0;
                for (std::size_t at = 0; at < (reach == Reach::slot ? 2U : 4U); ++at) {
                    Content& content = sides[at % 2][at / 2];
                    content =
                        content == vacancy ? vacancy : static_cast<Content>((content + 1) % 3);
                }
            }
        }
        return rate;
    };
    const ThreeCycle rates{
        family(Reach::cell, {{{{0, vacancy}, {0, 0}}}}),
        family(Reach::cell, {{{{0, 1}, {0, vacancy}}}}),
        family(Reach::cell, {{{{0, 1}, {0, 0}}}}),
        family(Reach::slot, {{{{0}, {1}}}, {{{0}, {2}}}}),
        family(Reach::edge, {{{{0, vacancy}, {vacancy, 0}}}, {{{vacancy, 0}, {0, vacancy}}}}),
        family(Reach::edge, {{{{0, 1}, {1, 0}}}, {{{1, 0}, {0, 1}}}})};
    return system.species == 3 && are_alike && members == system.reactions.size()
               ? std::optional(rates)
               : std::nullopt;
}

}  // namespace rpswave
