#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "rpswave/support/bytes.hpp"

namespace rpswave {

/// A 192-bit fixed-point sum. Integer addition has no order, so every way of sharing out,
/// resuming and merging the terms gives the same bits.
struct ExactSum {
    std::array<std::uint64_t, 3> limbs{};  ///< two's complement, lowest first

    ExactSum& operator+=(const ExactSum& other) {
        __extension__ unsigned __int128 carry = 0;
        for (std::size_t i = 0; i < limbs.size(); ++i) {
            carry = carry + limbs[i] + other.limbs[i];
            limbs[i] = static_cast<std::uint64_t>(carry);
            carry >>= 64;
        }
        return *this;
    }

    ExactSum operator-() const {
        ExactSum negated{{~limbs[0], ~limbs[1], ~limbs[2]}};
        return negated += ExactSum{{1, 0, 0}};
    }

    bool negative() const { return (limbs[2] >> 63) != 0; }

    /// Adds `term`, cut towards zero at 2^−fraction_bits.
    void add(double term, int fraction_bits) {
        const auto unit =
            std::bit_cast<double>(static_cast<std::uint64_t>(1023 + fraction_bits) << 52);
        const double scaled = term * unit;
        if (!(scaled >= 0 && scaled < 0x1p126)) [[unlikely]] {
            add_rare(scaled);
            return;
        }
        // Digits of 63 bits, since only signed conversions are one instruction. No step rounds.
        const auto high = static_cast<std::int64_t>(scaled * 0x1p-63);
        const auto low = static_cast<std::int64_t>(scaled - static_cast<double>(high) * 0x1p63);
        const auto upper = static_cast<std::uint64_t>(high);
        const std::uint64_t first = upper << 63 | static_cast<std::uint64_t>(low);
        limbs[0] += first;
        const std::uint64_t second = (upper >> 1) + (limbs[0] < first ? 1 : 0);
        limbs[1] += second;
        limbs[2] += limbs[1] < second ? 1 : 0;
    }

    /// The same, and quicker for a term that is usually positive and fits in one digit.
    void add_small(double term, int fraction_bits) {
        const double scaled =
            term * std::bit_cast<double>(static_cast<std::uint64_t>(1023 + fraction_bits) << 52);
        std::uint64_t sum = 0;
        if (scaled >= 0 && scaled < 0x1p63 &&
            !__builtin_add_overflow(
                limbs[0], static_cast<std::uint64_t>(static_cast<std::int64_t>(scaled)), &sum))
            [[likely]] {
            limbs[0] = sum;
        } else {
            add(term, fraction_bits);
        }
    }

    double value(int fraction_bits) const;

    bool operator==(const ExactSum&) const = default;

private:
    /// Adds the whole part of a number that is negative or very large.
    void add_rare(double scaled);
};

/// Stores only the bytes of each sum that lie between its runs of zeros.
Bytes encode_sums(std::span<const ExactSum> sums);

/// Adds encoded sums to as many others.
void add_encoded_sums(std::span<const std::uint8_t> encoded, std::span<ExactSum> sums);

}  // namespace rpswave
