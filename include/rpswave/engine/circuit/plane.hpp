// A slot holds the code of its content in one to three planes. Bit l of each belongs to lane l.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <functional>

#include "rpswave/model/reactions.hpp"

namespace rpswave {

inline constexpr std::uint32_t circuit_lanes = 256;
inline constexpr std::size_t plane_words = circuit_lanes / 64;

struct alignas(32) Plane {
    bool has(std::size_t lane) const { return (words[lane / 64] >> lane % 64 & 1) != 0; }
    void flip(std::size_t lane) { words[lane / 64] ^= std::uint64_t{1} << lane % 64; }
    bool operator==(const Plane&) const = default;

    std::array<std::uint64_t, plane_words> words{};
};

template <class Operation>
Plane word_by_word(const Plane& x, const Plane& y, Operation operation) {
    Plane result;
    for (std::size_t word = 0; word < plane_words; ++word) {
        result.words[word] = operation(x.words[word], y.words[word]);
    }
    return result;
}

inline Plane operator&(const Plane& x, const Plane& y) {
    return word_by_word(x, y, std::bit_and());
}

inline Plane operator|(const Plane& x, const Plane& y) {
    return word_by_word(x, y, std::bit_or());
}

inline Plane operator^(const Plane& x, const Plane& y) {
    return word_by_word(x, y, std::bit_xor());
}

inline Plane operator~(const Plane& x) {
    return word_by_word(x, x, [](std::uint64_t word, std::uint64_t) { return ~word; });
}

/// A vacancy is 0.
constexpr unsigned code_of(Content content) {
    return content == vacancy ? 0 : content + 1U;
}

constexpr std::size_t planes_for(std::size_t species) {
    return static_cast<std::size_t>(std::bit_width(species));
}

}  // namespace rpswave
