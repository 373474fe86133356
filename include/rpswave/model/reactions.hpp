#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

// The model's events. A cell has N slots, each empty or with one individual, and a reaction
// replaces what one, two or three slots hold.
namespace rpswave {

inline constexpr std::size_t most_species = 7;

/// What a slot holds: the number of a species, from 0, or `vacancy`.
using Content = std::uint8_t;
inline constexpr Content vacancy = most_species;
inline constexpr std::size_t content_count = most_species + 1;

/// A kernel whose arrays hold only `width` contents keeps the vacancies last.
constexpr std::size_t place_of(Content content, std::size_t width) {
    return content == vacancy ? width - 1 : content;
}

/// Which slots a reaction takes. Its propensity is its rate times the number of ways to draw them
/// in order, without replacement, divided by N for each slot after the first.
enum class Reach {
    slot,    ///< one
    cell,    ///< two of one cell
    triple,  ///< three of one cell
    edge,    ///< one of a cell, and one of the next cell along an axis
};

using Contents = std::array<Content, 3>;

struct Reaction {
    Reach reach;
    Contents before;
    Contents after;
    double rate = 0;

    /// How many of `before` and `after` count.
    std::size_t slots() const { return reach == Reach::slot ? 1 : reach == Reach::triple ? 3 : 2; }

    int takes(Content content) const { return count_in(before, content); }
    int leaves(Content content) const { return count_in(after, content); }
    /// How much the total of a content changes.
    int gain(Content content) const { return leaves(content) - takes(content); }

    /// How many of the slots before this one are in its cell and hold the same.
    int like_before(std::size_t slot) const {
        int count = 0;
        for (std::size_t other = 0; reach != Reach::edge && other < slot; ++other) {
            count += before[other] == before[slot] ? 1 : 0;
        }
        return count;
    }

    bool operator==(const Reaction&) const = default;

private:
    int count_in(const Contents& side, Content content) const {
        return static_cast<int>(std::count(side.begin(), side.begin() + slots(), content));
    }
};

}  // namespace rpswave
