#include "rpswave/engine/mean_field.hpp"

#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_dopri5.hpp>
#include <functional>

#include "rpswave/model/reactions.hpp"

namespace rpswave {
namespace {

/// Densities [content][cell], so that each reaction is one loop over cells.
using Fields = std::vector<double>;

/// The reaction table's rate equations.
class Drift {
public:
    explicit Drift(const System& system)
        : table_(reaction_table(system.rates)),
          cells_(system.lattice.cells()),
          flux_(cells_),
          shifted_(content_count * cells_),
          shifted_change_(shifted_.size()) {
        for (std::size_t axis = 0; axis < system.lattice.edges_per_cell(); ++axis) {
            auto& next = next_.emplace_back(shifted_.size());
            for (std::size_t i = 0; i < next.size(); ++i) {
                next[i] = i - i % cells_ + system.lattice.next(i % cells_, axis);
            }
        }
    }

    void operator()(const Fields& here, Fields& change, double /*time*/) {
        std::fill(change.begin(), change.end(), 0.0);
        add(Reach::slot, here, here, change, change);
        add(Reach::cell, here, here, change, change);
        for (const auto& next : next_) {
            for (std::size_t i = 0; i < next.size(); ++i) {
                shifted_[i] = here[next[i]];
                shifted_change_[i] = 0;
            }
            add(Reach::edge, here, shifted_, change, shifted_change_);
            for (std::size_t i = 0; i < next.size(); ++i) {
                change[next[i]] += shifted_change_[i];
            }
        }
    }

private:
    void add(Reach reach, const Fields& here, const Fields& there, Fields& change_here,
             Fields& change_there) {
        for (const auto& [its_reach, before, after, rate] : table_) {
            if (its_reach != reach) {
                continue;
            }
            const double* first = &here[before[0] * cells_];
            const double* second = &there[before[1] * cells_];
            for (std::size_t cell = 0; cell < cells_; ++cell) {
                flux_[cell] = rate * first[cell] * (reach == Reach::slot ? 1 : second[cell]);
            }
            move_flux(change_here, before[0], after[0]);
            move_flux(change_there, before[1], after[1]);
        }
    }

    void move_flux(Fields& change, Content from, Content to) const {
        for (std::size_t cell = 0; from != to && cell < cells_; ++cell) {
            change[from * cells_ + cell] -= flux_[cell];
            change[to * cells_ + cell] += flux_[cell];
        }
    }

    std::vector<Reaction> table_;
    std::size_t cells_;
    std::vector<std::vector<std::size_t>> next_;
    Fields flux_, shifted_, shifted_change_;
};

}  // namespace

std::vector<double> integrate_mean_field(const System& system, const Sampling& sampling,
                                         std::span<const double> start) {
    namespace odeint = boost::numeric::odeint;
    constexpr double absolute_tolerance = 1e-11;
    constexpr double relative_tolerance = 1e-9;

    const std::size_t cells = system.lattice.cells();
    const auto field_of = [cells](std::size_t i) {
        return i % species_count * cells + i / species_count;
    };
    Fields fields(content_count * cells, 1.0);
    for (std::size_t i = 0; i < start.size(); ++i) {
        fields[field_of(i)] = start[i];
        fields[vacancy * cells + i / species_count] -= start[i];
    }

    Drift drift(system);
    auto stepper = odeint::make_dense_output(absolute_tolerance, relative_tolerance,
                                             odeint::runge_kutta_dopri5<Fields>());
    stepper.initialize(fields, 0.0, 1e-3);
    std::vector<double> record;
    record.reserve(sampling.samples * start.size());
    for (std::size_t sample = 0; sample < sampling.samples; ++sample) {
        if (const double time = sampling.time(sample); time > 0) {
            while (stepper.current_time() < time) {
                stepper.do_step(std::ref(drift));
            }
            stepper.calc_state(time, fields);
        }
        for (std::size_t i = 0; i < start.size(); ++i) {
            record.push_back(fields[field_of(i)]);
        }
    }
    return record;
}

}  // namespace rpswave
