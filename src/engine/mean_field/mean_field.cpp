#include "rpswave/engine/mean_field/mean_field.hpp"

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/mean_field/rate_equations.hpp"

namespace rpswave {
namespace {

/// Without mutation a species can fall below any floating-point number, and come back. While it
/// is rare everywhere it affects no other and changes in proportion to itself, so it can be held
/// magnified. Cells that nothing links are magnified one by one.
class RareSpecies {
public:
    explicit RareSpecies(const System& system)
        : applies_(system.rates.mu == 0),
          group_size_(system.rates.hop + system.rates.swap > 0 ? system.state_size()
                                                               : species_count),
          exponents_(system.state_size() / group_size_ * species_count) {}

    void rescale(Densities& densities) {
        for (std::size_t index = 0; applies_ && index < exponents_.size(); ++index) {
            const auto group =
                std::span(densities).subspan(index / species_count * group_size_, group_size_);
            double largest = 0;
            for (std::size_t at = index % species_count; at < group.size(); at += species_count) {
                largest = std::max(largest, group[at]);
            }
            const bool sinks = largest > 0 && largest < 0x1p-200;
            const int shift = sinks ? 64 : exponents_[index] > 0 && largest > 0x1p-100 ? -64 : 0;
            for (std::size_t at = index % species_count; shift != 0 && at < group.size();
                 at += species_count) {
                group[at] = std::ldexp(group[at], shift);
            }
            exponents_[index] += shift;
        }
    }

    double true_density(const Densities& densities, std::size_t at) const {
        const auto exponent = exponents_[at / group_size_ * species_count + at % species_count];
        return std::ldexp(densities[at], -static_cast<int>(std::min<std::int64_t>(exponent, 4096)));
    }

private:
    bool applies_;
    std::size_t group_size_;
    std::vector<std::int64_t> exponents_;  ///< [group][species]
};

/// Removes the excess that an error within the tolerance can leave.
void keep_physical(Densities& densities) {
    for (std::size_t first = 0; first < densities.size(); first += species_count) {
        const auto cell = std::span(densities).subspan(first, species_count);
        const double filled = std::max(1.0, cell[0] + cell[1] + cell[2]);
        for (double& density : cell) {
            density = std::max(0.0, density / filled);
        }
    }
}

}  // namespace

std::vector<double> integrate_mean_field(const System& system, const Sampling& sampling,
                                         std::span<const double> start,
                                         const std::function<void(double)>& report) {
    namespace odeint = boost::numeric::odeint;
    const auto stepper_for = [](double absolute, double relative) {
        return odeint::make_controlled(absolute, relative,
                                       odeint::runge_kutta_fehlberg78<Densities>());
    };
    // An absolute tolerance is quicker, until a density is so small that its own digits matter.
    constexpr double rare = 1e-3;
    auto usual = stepper_for(1e-9, 1e-9);
    auto careful = stepper_for(1e-100, 1e-11);
    const RateEquations equations(system);
    RareSpecies rare_species(system);
    Densities densities(start.begin(), start.end());
    std::vector<double> record;
    record.reserve(sampling.samples * start.size());
    // A first step far longer than the fastest time would overflow before it could be rejected.
    double step = 0.01 / std::max(1.0, attempt_rate(system));
    // Nor is an error rejected once it is not a number.
    const double longest_step = 30 / attempt_rate(system);
    double time = 0;
    for (std::size_t sample = 0; sample < sampling.samples; ++sample) {
        const double end = sampling.time(sample);
        while (end - time > std::numeric_limits<double>::epsilon()) {
            auto& stepper =
                system.rates.mu == 0 || std::ranges::min(densities) < rare ? careful : usual;
            double next = std::min(step, end - time);
            const bool taken =
                stepper.try_step(std::cref(equations), densities, time, next) == odeint::success;
            step = taken ? std::max(step, next) : next;
            step = std::min(step, longest_step);
            keep_physical(densities);
            rare_species.rescale(densities);
            report(time / sampling.end_time());
        }
        time = end;
        for (std::size_t at = 0; at < densities.size(); ++at) {
            record.push_back(rare_species.true_density(densities, at));
        }
    }
    return record;
}

}  // namespace rpswave
