#include "rpswave/engine/circuit/logic.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>

namespace rpswave {
namespace {

constexpr unsigned all_true = 0xff;

/// The smallest formula for one function of a slot's planes, as one gate on two smaller ones.
struct Recipe {
    int gates = std::numeric_limits<int>::max() / 4;
    bool is_differ = false;
    bool negated = false;
    unsigned x = 0, y = 0;  ///< truth tables
};

using Recipes = std::array<Recipe, all_true + 1>;

Recipes find_recipes(std::size_t planes) {
    Recipes recipes;
    std::vector<unsigned> found;
    const auto offer = [&](unsigned table, Recipe recipe) {
        if (recipe.gates < recipes[table].gates) {
            recipes[table] = recipe;
            recipe.negated = true;
            recipes[table ^ all_true] = recipe;
            found.insert(found.end(), {table, table ^ all_true});
        }
    };
    offer(0, {0});
    for (std::size_t plane = 0; plane < planes; ++plane) {
        offer(input_tables.at(plane), {0});
    }
    // Every function of three planes takes at most this many.
    constexpr int most_gates = 4;
    for (int gates = 1; gates <= most_gates; ++gates) {
        // A copy, since each offer may add to them.
        const std::vector<unsigned> smaller(found.begin(), found.end());
        for (const unsigned x : smaller) {
            for (const unsigned y : smaller) {
                if (recipes[x].gates + recipes[y].gates + 1 == gates) {
                    offer(x & y, {gates, false, false, x, y});
                    offer(x ^ y, {gates, true, false, x, y});
                }
            }
        }
    }
    return recipes;
}

const Recipes& recipes_for(std::size_t planes) {
    static std::map<std::size_t, Recipes> known;
    if (!known.contains(planes)) {
        known[planes] = find_recipes(planes);
    }
    return known[planes];
}

}  // namespace

Wire Logic::add(const Node& node) {
    const auto [entry, is_new] =
        known_.try_emplace(node, static_cast<std::uint32_t>(nodes_.size()));
    if (is_new) {
        nodes_.push_back(node);
    }
    return {entry->second};
}

Wire Logic::both(Wire x, Wire y) {
    if (x == never || y == never || x == ~y) {
        return never;
    }
    if (x == always || y == always || x == y) {
        return x == always ? y : x;
    }
    return add({Node::Kind::both, std::min(x, y), std::max(x, y)});
}

Wire Logic::differ(Wire x, Wire y) {
    const auto [low, high] = std::minmax(x.node, y.node);
    const Wire plain = low == high         ? never
                       : low == never.node ? Wire{high}
                                           : add({Node::Kind::differ, {low}, {high}});
    return x.negated != y.negated ? ~plain : plain;
}

Wire Logic::has_code(std::uint32_t slot, std::size_t planes, unsigned codes, unsigned unused) {
    const Recipes& recipes = recipes_for(planes);
    std::optional<unsigned> best;
    for (unsigned table = 0; table <= all_true; ++table) {
        if (((table ^ codes) & ~unused & all_true) == 0 &&
            (!best || recipes[table].gates < recipes[*best].gates)) {
            best = table;
        }
    }
    const std::function<Wire(unsigned)> build = [&](unsigned table) {
        const Recipe& recipe = recipes[table];
        if (recipe.negated) {
            return ~build(table ^ all_true);
        }
        if (recipe.gates == 0) {
            const auto input = std::ranges::find(input_tables, table) - input_tables.begin();
            return table == 0 ? never : plane(slot, static_cast<std::uint32_t>(input));
        }
        const Wire x = build(recipe.x);
        const Wire y = build(recipe.y);
        return recipe.is_differ ? differ(x, y) : both(x, y);
    };
    return build(best.value());
}

}  // namespace rpswave
