#include "rpswave/config/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/cyclic/theory/linear_noise.hpp"

namespace rpswave {
namespace {

std::vector<Point> cartesian_product(const PerParameter<std::vector<double>>& swept) {
    std::vector<Point> points(1);
    for (std::size_t parameter = 0; parameter < parameter_count; ++parameter) {
        std::vector<Point> longer;
        for (Point point : points) {
            for (const double value : swept.values[parameter]) {
                point.values[parameter] = value;
                longer.push_back(point);
            }
        }
        points = std::move(longer);
    }
    return points;
}

}  // namespace

std::vector<Point> Settings::points() const {
    return cartesian_product(swept);
}

std::vector<Point> Settings::curves() const {
    auto others = swept;
    others[Parameter::mu] = {0};
    return cartesian_product(others);
}

double Settings::point_count() const {
    double count = 1;
    for (const auto& values : swept.values) {
        count *= static_cast<double>(values.size());
    }
    return count;
}

System Settings::system_at(const Point& point) const {
    const Rates rates{.beta = point[Parameter::beta],
                      .sigma = point[Parameter::sigma],
                      .zeta = point[Parameter::zeta],
                      .mu = point[Parameter::mu],
                      .hop = lattice.rate_of(point[Parameter::delta], length),
                      .swap = lattice.rate_of(point[Parameter::exchange], length)};
    return {rates, lattice, static_cast<Count>(point[Parameter::capacity])};
}

Measurement Settings::measurement_at(const Point& point) const {
    const System system = system_at(point);
    return {system, sampling, sampling.samples, peak_band(system.rates, sampling)};
}

std::string Settings::label(const Point& point, bool with_mu) const {
    std::vector<std::string> parts;
    for (std::size_t parameter = 0; parameter < parameter_count; ++parameter) {
        const bool is_mu = static_cast<Parameter>(parameter) == Parameter::mu;
        if (is_mu ? with_mu : swept.values[parameter].size() > 1) {
            parts.push_back(
                fmt::format("{} = {:.8g}", parameter_names[parameter], point.values[parameter]));
        }
    }
    if (parts.empty()) {
        return fmt::format("zeta = {:.8g}", point[Parameter::zeta]);
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace rpswave
