#include "rpswave/engine/mean_field/rare_species.hpp"

#include <bitset>
#include <cmath>

namespace rpswave {
namespace {

using ContentSet = std::bitset<content_count>;

bool only_members_make_members(const System& system, ContentSet set) {
    return std::ranges::none_of(system.reactions, [&](const Reaction& reaction) {
        const auto has_member = [&](const Contents& side) {
            return std::any_of(side.begin(), side.begin() + reaction.slots(),
                               [&](Content content) { return set[content]; });
        };
        return has_member(reaction.after) && !has_member(reaction.before);
    });
}

/// No two share a species. A set comes after its subsets, so each is a least one.
std::vector<std::vector<std::size_t>> families_of(const System& system) {
    std::vector<std::vector<std::size_t>> families;
    ContentSet taken;
    for (unsigned bits = 1; bits < 1U << system.species; ++bits) {
        const ContentSet set(bits);
        if ((set & taken).none() && only_members_make_members(system, set)) {
            taken |= set;
            auto& members = families.emplace_back();
            for (std::size_t species = 0; species < system.species; ++species) {
                if (set[species]) {
                    members.push_back(species);
                }
            }
        }
    }
    return families;
}

}  // namespace

RareSpecies::RareSpecies(const System& system, std::size_t width)
    : species_(system.species),
      width_(width),
      group_size_(width * (std::ranges::count(system.reactions, Reach::edge, &Reaction::reach) > 0
                               ? system.lattice.cells()
                               : 1)),
      families_(families_of(system)),
      exponents_(width * system.lattice.cells() / group_size_ * species_) {}

void RareSpecies::rescale(Densities& densities) {
    for (std::size_t index = 0; index < densities.size() / group_size_; ++index) {
        const auto group = std::span(densities).subspan(index * group_size_, group_size_);
        const auto exponents = std::span(exponents_).subspan(index * species_, species_);
        for (const auto& members : families_) {
            double largest = 0;
            for (const std::size_t species : members) {
                for (std::size_t at = species; at < group.size(); at += width_) {
                    largest = std::max(largest, group[at]);
                }
            }
            const bool sinks = largest > 0 && largest < 0x1p-300;
            const bool rises = exponents[members[0]] > 0 && largest > 0x1p-200;
            if (!sinks && !rises) {
                continue;
            }
            const int shift = sinks ? 64 : -64;
            for (const std::size_t species : members) {
                for (std::size_t at = species; at < group.size(); at += width_) {
                    group[at] = std::ldexp(group[at], shift);
                }
                exponents[species] += shift;
            }
        }
    }
}

void RareSpecies::append_true_densities(const Densities& densities,
                                        std::vector<double>& record) const {
    for (std::size_t at = 0; at < densities.size(); ++at) {
        if (at % width_ < species_) {
            const auto exponent = exponents_[at / group_size_ * species_ + at % width_];
            record.push_back(std::ldexp(densities[at],
                                        -static_cast<int>(std::min<std::int64_t>(exponent, 4096))));
        }
    }
}

}  // namespace rpswave
