#pragma once

#include <cstdint>
#include <vector>

namespace rpswave {

/// One choice of the settings that can be swept: the model's parameters in their declared order,
/// and then the capacity.
struct Point {
    std::vector<double> values;

    double capacity() const { return values.back(); }
    double operator[](std::size_t index) const { return values[index]; }

    Point with(std::size_t index, double value) const {
        Point changed = *this;
        changed.values[index] = value;
        return changed;
    }

    bool operator==(const Point& other) const { return values == other.values; }
    bool operator<(const Point& other) const { return values < other.values; }
};

/// A point and how many realisations it is to have.
struct Target {
    Point point;
    std::uint32_t realisations = 0;
};

}  // namespace rpswave
