#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string_view>

namespace rpswave {

/// The settings that can be swept.
enum class Parameter : std::size_t { beta, sigma, zeta, mu, delta, exchange, capacity };

inline constexpr std::size_t parameter_count = 7;
inline constexpr std::array<std::string_view, parameter_count> parameter_names{
    "beta", "sigma", "zeta", "mu", "delta", "exchange", "capacity"};

template <class T>
struct PerParameter {
    std::array<T, parameter_count> values{};

    T& operator[](Parameter parameter) { return values[static_cast<std::size_t>(parameter)]; }
    const T& operator[](Parameter parameter) const {
        return values[static_cast<std::size_t>(parameter)];
    }
    bool operator==(const PerParameter& other) const { return values == other.values; }
    bool operator<(const PerParameter& other) const { return values < other.values; }
};

using Point = PerParameter<double>;

inline Point with_mu(Point point, double mu) {
    point[Parameter::mu] = mu;
    return point;
}

/// A curve is all that a point has besides μ. It is named by its point at μ = 0.
inline Point curve_of(const Point& point) {
    return with_mu(point, 0);
}

/// A point and how many realisations it is to have.
struct Target {
    Point point;
    std::uint32_t realisations = 0;
};

}  // namespace rpswave
