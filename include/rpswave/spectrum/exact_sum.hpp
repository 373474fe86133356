#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>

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
        constexpr int headroom = 27;  // for the most realisations that the settings allow
        const auto bits = std::bit_cast<std::uint64_t>(term);
        const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | 1ULL << 52;
        const int shift = static_cast<int>(bits >> 52 & 0x7ff) - 1075 + fraction_bits;
        if (shift + 53 + headroom > 191) {
            throw std::overflow_error("a measured value is too large for the exact sums");
        }
        // Written without branches: whether a term reaches a limb is close to a coin toss.
        const auto limb = [mantissa](int up) {
            const std::uint64_t raised = up >= 0 && up < 64 ? ~0ULL : 0;
            const std::uint64_t lowered = up < 0 && up > -64 ? ~0ULL : 0;
            return (mantissa << (up & 63) & raised) | (mantissa >> (-up & 63) & lowered);
        };
        const ExactSum magnitude{{limb(shift), limb(shift - 64), limb(shift - 128)}};
        *this += term < 0 ? -magnitude : magnitude;
    }

    double value(int fraction_bits) const;

    bool operator==(const ExactSum&) const = default;
};

/// Stores only the bytes of each sum that lie between its runs of zeros.
Bytes encode_sums(std::span<const ExactSum> sums);

/// Adds encoded sums to as many others.
void add_encoded_sums(std::span<const std::uint8_t> encoded, std::span<ExactSum> sums);

}  // namespace rpswave
