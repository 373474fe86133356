#include "rpswave/model/reactions.hpp"

namespace rpswave {

std::vector<Reaction> reaction_table(const Rates& rates) {
    std::vector<Reaction> table;
    for (const Content self : {Content{0}, Content{1}, Content{2}}) {
        const auto prey = static_cast<Content>((self + 1) % 3);
        const auto predator = static_cast<Content>((self + 2) % 3);
        table.insert(table.end(), {
                                      {Reach::cell, {self, vacancy}, {self, self}, rates.beta},
                                      {Reach::cell, {self, prey}, {self, vacancy}, rates.sigma},
                                      {Reach::cell, {self, prey}, {self, self}, rates.zeta},
                                      {Reach::slot, {self, vacancy}, {prey, vacancy}, rates.mu},
                                      {Reach::slot, {self, vacancy}, {predator, vacancy}, rates.mu},
                                      {Reach::edge, {self, vacancy}, {vacancy, self}, rates.hop},
                                      {Reach::edge, {vacancy, self}, {self, vacancy}, rates.hop},
                                      {Reach::edge, {self, prey}, {prey, self}, rates.swap},
                                      {Reach::edge, {self, predator}, {predator, self}, rates.swap},
                                  });
    }
    std::erase_if(table, [](const Reaction& reaction) { return reaction.rate == 0; });
    return table;
}

}  // namespace rpswave
