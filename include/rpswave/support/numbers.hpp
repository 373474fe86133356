#pragma once

#include <array>
#include <charconv>
#include <limits>
#include <numbers>

namespace rpswave {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double two_pi = 2 * std::numbers::pi;

constexpr double square(double x) {
    return x * x;
}

/// The number that `x` becomes when printed with so many significant digits and read back.
inline double round_to_digits(double x, int digits) {
    std::array<char, 32> text{};
    const auto end =
        std::to_chars(text.begin(), text.end(), x, std::chars_format::scientific, digits - 1);
    std::from_chars(text.data(), end.ptr, x);
    return x;
}

}  // namespace rpswave
