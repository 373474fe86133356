#include "rpswave/engine/circuit/circuit.hpp"

#include <fmt/format.h>

#include <cmath>

#include "rpswave/engine/circuit/first_slots.hpp"
#include "rpswave/engine/circuit/lane_clock.hpp"
#include "rpswave/engine/circuit/plane_loops.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/support/huge_pages.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {
namespace {

/// A step's slot comes from one word, and a lattice's squared counts add up exactly in a double.
constexpr double most_circuit_slots = StepDraws::most_range;
/// The slots of a cell are alike, so half of the lanes swap two of them once in so many steps. That
/// changes no count, and makes the lanes' histories part.
constexpr std::size_t steps_per_swap = 4;
/// Slots that take no more than this are in the nearest cache.
constexpr double near_bytes = 16e3;

double circuit_slot_bytes(const System& system) {
    return static_cast<double>(planes_for(system.species) * sizeof(Plane));
}

/// For each slot that is visited, once they are too many for the caches.
double waiting_effort(const System& system) {
    constexpr double cached_bytes = 8e6;
    return circuit_slot_bytes(system) * system.slots() > cached_bytes ? 1.5 : 0;
}

/// In the units of `Engine::advance`, from a fit to measured times. It goes by the intervals and
/// not by the gates, so that better gates do not change what `auto` chooses.
double step_effort(const System& system, const IntervalTable& table) {
    return 2.5 + static_cast<double>(table.intervals.size()) / 18 + waiting_effort(system);
}

class CircuitEngine final : public Engine, public WideEngine {
public:
    explicit CircuitEngine(const System& system)
        : system_(system),
          planes_(planes_for(system.species)),
          table_(system),
          coins_(table_.thresholds),
          draws_(system, table_),
          rows_(step_slots + table_.thresholds.size()),
          slots_(static_cast<std::size_t>(system.slots()) * planes_),
          step_effort_(step_effort(system, table_)) {
        const std::size_t prefetched =
            circuit_slot_bytes(system) * system.slots() > near_bytes ? planes_ : 0;
        for (const bool masked : {false, true}) {
            const StepLogic step(table_, system.species, masked);
            auto generated = generated_loop(step, prefetched);
            loops_.at(masked ? 1 : 0) = generated ? std::move(generated) : interpreted_loop(step);
        }
    }

    WideEngine* as_wide() override { return this; }

    void restart(const StreamKey& key, std::span<const Count> states) override {
        begin_pack(key, states.size() / system_.state_size());
        fill_from_counts(system_, states, coins_, randomness_, slots_);
    }

    void restart_from(const Start& start, const StreamKey& key, std::size_t lanes) override {
        begin_pack(key, lanes);
        if (start.kind == Start::Kind::random) {
            fill_at_random(system_, randomness_, slots_);
            place_individuals();
        } else {
            fill_from_counts(system_, start.state(system_, key), coins_, randomness_, slots_);
        }
    }

    void begin_span(double duration) override {
        clock_.begin_span(table_.step_rate * system_.slots() * duration);
    }

    bool advance(std::int64_t& effort) override {
        while (!clock_.span_is_over()) {
            if (effort <= 0) {
                return false;
            }
            const auto [steps, is_masked] = clock_.next_block(randomness_, masks_.data());
            if (steps > 0) {
                run_block(steps, is_masked);
            }
            effort -= 1 + static_cast<std::int64_t>(step_effort_ * static_cast<double>(steps));
        }
        return true;
    }

    void snapshot(std::span<Count> counts) const override {
        snapshot_from(0, counts.first(system_.state_size() * lanes_));
    }

    void snapshot_from(std::size_t cell, std::span<Count> counts) const override {
        const std::size_t cell_planes = capacity() * planes_;
        const std::size_t cells = counts.size() / (system_.species * lanes_);
        count_slots({std::span(slots_).subspan(cell * cell_planes, cells * cell_planes),
                     system_.species, capacity(), lanes_},
                    counts.data());
    }

    void take_census(LaneCensus& census) const override {
        census.clear();
        // In cells of one slot a count is its own square, so the whole lattice is counted at once.
        const std::size_t group = capacity() == 1 ? system_.lattice.cells() : capacity();
        std::array<Count, most_species * circuit_lanes> counts;
        for (std::size_t first = 0; first < slots_.size(); first += group * planes_) {
            count_slots(
                {std::span(slots_).subspan(first, group * planes_), system_.species, group, lanes_},
                counts.data());
            census.add(std::span(counts).first(system_.species * lanes_));
        }
        if (capacity() == 1) {
            census.squares = census.totals;
        }
    }

    void lane_counts(std::size_t lane, std::span<Count> state) const override {
        // In large cells it is quicker to count whole planes.
        constexpr std::size_t large_cell = 64;
        if (capacity() >= large_cell) {
            std::vector<Count> counts(state.size() * (lane + 1));
            count_slots({slots_, system_.species, capacity(), lane + 1}, counts.data());
            for (std::size_t place = 0; place < state.size(); ++place) {
                state[place] = counts[place * (lane + 1) + lane];
            }
            return;
        }
        const Plane* slot = slots_.data();
        for (std::size_t cell = 0; cell < system_.lattice.cells(); ++cell) {
            std::array<Count, content_count> by_code{};
            for (std::size_t at = 0; at < capacity(); ++at, slot += planes_) {
                std::size_t code = 0;
                for (std::size_t plane = 0; plane < planes_; ++plane) {
                    code |= (slot[plane].has(lane) ? 1U : 0U) << plane;
                }
                ++by_code[code];
            }
            std::copy_n(by_code.begin() + 1, system_.species, &state[cell * system_.species]);
        }
    }

    std::uint64_t events(std::size_t lane) const override {
        std::uint64_t count = 0;
        // No lane can have more events than there were steps.
        for (auto digit =
                 static_cast<std::size_t>(std::bit_width(randomness_.blocks * block_steps));
             digit-- > 0;) {
            count = 2 * count + (events_[digit].has(lane) ? 1 : 0);
        }
        return count;
    }

    void save(ByteWriter& out) const override {
        LaneClock::code(out, clock_);
        out.fields(randomness_.blocks, randomness_.extras);
        out.put_all<Plane>(events_);
        out.put_all<Plane>(slots_);
    }

    void load(ByteReader& in) override {
        LaneClock::code(in, clock_);
        in.fields(randomness_.blocks, randomness_.extras);
        in.get_all<Plane>(events_);
        in.get_all<Plane>(slots_);
    }

private:
    std::size_t capacity() const { return static_cast<std::size_t>(system_.capacity); }

    void begin_pack(const StreamKey& key, std::size_t lanes) {
        precondition(lanes >= 1 && lanes <= circuit_lanes, "a pack of circuit has 1 to 256 lanes");
        lanes_ = lanes;
        randomness_ = {key};
        events_ = {};
        clock_.restart(lanes);
    }

    /// Each lane has counts of its own in a cell, so that is counted, changed and filled again.
    void place_individuals() {
        System lone = system_;
        lone.lattice = {};
        const std::size_t species = system_.species;
        std::vector<Count> by_species(species * lanes_);
        std::vector<Count> by_lane(by_species.size());
        for (std::size_t cell = 0; !system_.placements.empty() && cell < system_.lattice.cells();
             ++cell) {
            if (std::ranges::none_of(system_.placements, [&](const Placement& of) {
                    return of.covers(system_.lattice, cell);
                })) {
                continue;
            }
            snapshot_from(cell, by_species);
            for (std::size_t lane = 0; lane < lanes_; ++lane) {
                for (std::size_t at = 0; at < species; ++at) {
                    by_lane[lane * species + at] = by_species[at * lanes_ + lane];
                }
                apply_placements(system_, cell,
                                 std::span(by_lane).subspan(lane * species, species));
            }
            fill_from_counts(
                lone, by_lane, coins_, randomness_,
                std::span(slots_).subspan(cell * capacity() * planes_, capacity() * planes_));
        }
    }

    void run_block(std::size_t steps, bool is_masked) {
        draws_.draw(randomness_, steps, rows_.data());
        loops_.at(is_masked ? 1 : 0)
            ->run({slots_.data(), rows_.data(), coins_.strips(), steps, masks_.data()});
        add_planes(std::span(masks_).first(steps), events_);
        if (capacity() > 1) {
            swap_slots(
                {rows_.data(), draws_.coin_words(), coins_.fair(), steps, steps_per_swap, planes_},
                slots_.data());
        }
    }

    System system_;
    std::size_t planes_;
    IntervalTable table_;
    Coins coins_;
    StepDraws draws_;
    std::vector<StepRow> rows_;
    HugeVector<Plane> slots_;  ///< [cell][slot][plane]
    double step_effort_;
    std::array<std::unique_ptr<StepLoop>, 2> loops_;  ///< for all lanes, and for those of a mask
    std::array<Plane, block_steps> masks_;
    PlaneCount events_;
    PackRandomness randomness_;
    LaneClock clock_;
    std::size_t lanes_ = circuit_lanes;
};

}  // namespace

bool can_generate_loops() {
    return generated_loop({IntervalTable(System{}), 1, false}, 0) != nullptr;
}

EngineType circuit_engine_type() {
    return {.name = "circuit",
            .make = [](const System& system) -> std::unique_ptr<Engine> {
                return std::make_unique<CircuitEngine>(system);
            },
            .refusal =
                [](const System& system) {
                    return system.slots() > most_circuit_slots
                               ? fmt::format(
                                     "takes up to {:.0f} slots on the lattice, and not {:.0f}",
                                     most_circuit_slots, system.slots())
                               : "";
                },
            .width = circuit_lanes,
            .effort =
                [](const System& system, double) {
                    const IntervalTable table(system);
                    return table.step_rate * step_effort(system, table);
                },
            .ties = {.is_measured = true},
            .cell_bytes = 0,
            .slot_bytes = circuit_slot_bytes,
            .is_wide = true,
            .sample_effort =
                [](const System& system, double interval) {
                    // The slowest lane makes about three standard deviations more steps than the
                    // mean.
                    const IntervalTable table(system);
                    const double idle_steps =
                        3 * std::sqrt(table.step_rate * system.slots() * interval);
                    constexpr double of_clock = 500;
                    constexpr double of_counting = 0.2;  // for each slot and species
                    return of_clock + idle_steps * step_effort(system, table) +
                           (of_counting * static_cast<double>(system.species) +
                            waiting_effort(system)) *
                               system.slots();
                },
            .start_effort = 45};
}

}  // namespace rpswave
