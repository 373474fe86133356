#include "rpswave/stats/exact_sum.hpp"

#include <cmath>
#include <stdexcept>

namespace rpswave {
namespace {

using SumBytes = std::array<std::uint8_t, sizeof(ExactSum)>;

// A sum is stored as a byte with the sign and the number of digits; then, unless that is zero,
// a byte with the place of the lowest digit, and the digits of the magnitude in base 256.
constexpr std::uint8_t sign_flag = 0x80;

}  // namespace

void ExactSum::add_rare(double scaled) {
    double rest = std::abs(scaled);
    // 27 of the 191 bits are kept free, for the most realisations that the settings allow.
    if (!(rest < 0x1p164)) {
        throw std::overflow_error("a measured value is too large for the exact sums");
    }
    ExactSum magnitude;
    // Half of all covariances are negative, so those must be quick too.
    if (rest < 0x1p126) {
        magnitude.add(rest, 0);
        *this += -magnitude;
        return;
    }
    constexpr std::array places{1.0, 0x1p64, 0x1p128};
    for (std::size_t i = places.size(); i-- > 0;) {
        magnitude.limbs[i] = static_cast<std::uint64_t>(rest / places[i]);
        rest -= static_cast<double>(magnitude.limbs[i]) * places[i];
    }
    *this += scaled < 0 ? -magnitude : magnitude;
}

double ExactSum::value(int fraction_bits) const {
    const auto parts = negative() ? (-*this).limbs : limbs;
    const double magnitude = static_cast<double>(parts[2]) * 0x1p128 +
                             static_cast<double>(parts[1]) * 0x1p64 + static_cast<double>(parts[0]);
    return std::ldexp(negative() ? -magnitude : magnitude, -fraction_bits);
}

Bytes encode_sums(std::span<const ExactSum> sums) {
    Bytes encoded;
    for (const ExactSum& sum : sums) {
        if (sum == ExactSum{}) {
            encoded.push_back(0);
            continue;
        }
        const auto digits = std::bit_cast<SumBytes>(sum.negative() ? -sum : sum);
        std::uint8_t first = 0;
        std::uint8_t end = digits.size();
        while (digits[first] == 0) {
            ++first;
        }
        while (digits[end - 1U] == 0) {
            --end;
        }
        encoded.push_back(
            static_cast<std::uint8_t>((sum.negative() ? sign_flag : 0) | (end - first)));
        encoded.push_back(first);
        encoded.insert(encoded.end(), digits.begin() + first, digits.begin() + end);
    }
    encoded.shrink_to_fit();
    return encoded;
}

void add_encoded_sums(std::span<const std::uint8_t> encoded, std::span<ExactSum> sums) {
    ByteReader in(encoded);
    for (ExactSum& sum : sums) {
        const auto head = in.get<std::uint8_t>();
        if (head == 0) {
            continue;
        }
        const std::size_t count = head % sign_flag;
        const std::size_t first = in.get<std::uint8_t>();
        SumBytes digits{};
        if (first + count > digits.size()) {
            throw StorageError("a saved sum is malformed");
        }
        in.get_all(std::span(digits).subspan(first, count));
        const auto magnitude = std::bit_cast<ExactSum>(digits);
        sum += head >= sign_flag ? -magnitude : magnitude;
    }
    if (!in.empty()) {
        throw StorageError("there are more saved sums than the settings imply");
    }
}

}  // namespace rpswave
