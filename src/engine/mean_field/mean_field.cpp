#include "rpswave/engine/mean_field/mean_field.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <numeric>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/mean_field/rare_species.hpp"
#include "rpswave/engine/mean_field/rate_equations.hpp"

namespace rpswave {
namespace {

bool all_can_die_out(const System& system) {
    for (Content species = 0; species < system.species; ++species) {
        if (system.can_reappear(species)) {
            return false;
        }
    }
    return true;
}

/// Where one species can fill a cell, the vacancies too become rarer than rounding. That takes
/// reactions of single slots that are far slower than births.
bool vacancies_can_vanish(const System& system) {
    double single = 0;
    double birth = 0;
    for (const auto& [reach, before, after, rate] : system.reactions) {
        single = std::max(single, reach == Reach::slot ? rate : 0);
        birth = std::max(
            birth,
            reach == Reach::cell && (before[0] == vacancy || before[1] == vacancy) ? rate : 0);
    }
    return single <= 1e-4 * birth;
}

Densities with_width(std::span<const double> start, std::size_t species, std::size_t width) {
    Densities densities;
    for (std::size_t at = 0; at < start.size(); at += species) {
        double left = 1;
        for (const double density : start.subspan(at, species)) {
            densities.push_back(density);
            left -= density;
        }
        densities.insert(densities.end(), width - species, left < 1e-12 ? 0 : left);
    }
    return densities;
}

/// Removes the excess that an error within the tolerance can leave.
void keep_physical(Densities& densities, std::size_t species, std::size_t width) {
    for (std::size_t first = 0; first < densities.size(); first += width) {
        const auto cell = std::span(densities).subspan(first, width);
        const double filled =
            std::max(1.0, std::accumulate(cell.data(), cell.data() + species, 0.0));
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
    auto careful = stepper_for(1e-150, 1e-11);
    const std::size_t width = system.species + (vacancies_can_vanish(system) ? 1 : 0);
    const bool can_die_out = all_can_die_out(system);
    const RateEquations equations(system, width);
    RareSpecies rare_species(system, width);
    Densities densities = with_width(start, system.species, width);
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
            auto& stepper = can_die_out || std::ranges::min(densities) < rare ? careful : usual;
            double next = std::min(step, end - time);
            const bool taken =
                stepper.try_step(std::cref(equations), densities, time, next) == odeint::success;
            step = taken ? std::max(step, next) : next;
            step = std::min(step, longest_step);
            keep_physical(densities, system.species, width);
            rare_species.rescale(densities);
            report(time / sampling.end_time());
        }
        time = end;
        rare_species.append_true_densities(densities, record);
    }
    return record;
}

}  // namespace rpswave
