#include "rpswave/engine/bits/bits.hpp"

#include <fmt/format.h>

#include "rpswave/engine/attempt_clock.hpp"
#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/bits/bit_plan.hpp"
#include "rpswave/engine/three_cycle.hpp"
#include "rpswave/support/huge_pages.hpp"

namespace rpswave {
namespace {

/// What a step costs in the units of `Engine::advance`.
constexpr std::int64_t bit_step_effort = 3;
/// What `auto` lets a rank spend on the records of a pack.
constexpr double most_bit_record_bytes = 512e6;

std::string bits_refusal(const System& system) {
    constexpr double most_slots = 0x1p31;
    if (!ThreeCycle::of(system)) {
        return "runs only the built-in model";
    }
    return system.slots() > most_slots
               ? fmt::format("takes up to {:.0f} slots on the lattice, and not {:.0f}", most_slots,
                             system.slots())
               : "";
}

class BitsEngine final : public Engine {
public:
    explicit BitsEngine(const System& system) : plan_(system), slots_(plan_.slots) {}

    void restart(const StreamKey& key, std::span<const Count> states) override {
        block_.key = key;
        blocks_ = 0;
        events_ = {};
        clock_.restart();
        for (std::size_t cell = 0; cell < plan_.lattice.cells(); ++cell) {
            fill_in_order(cell, states);
        }
        shuffle();
    }

    void begin_span(double duration) override { clock_.begin_span(plan_.total_rate * duration); }

    bool advance(std::int64_t& effort) override {
        while (!clock_.span_is_over()) {
            if (effort <= 0) {
                return false;
            }
            block_.steps = clock_.take(block_.key, bit_steps);
            if (block_.steps > 0) {
                next_words(block_.plane_at(plan_.planes));
                events_.make_room();
                run_bit_steps(plan_, block_, slots_.data(), events_);
            }
            effort -= bit_step_effort * static_cast<std::int64_t>(block_.steps);
        }
        return true;
    }

    void snapshot(std::span<Count> counts) const override {
        count_bit_slots(slots_.data(), plan_.capacity, counts);
    }

    std::uint64_t events(std::size_t lane) const override { return events_.of(lane); }

    void save(ByteWriter& out) const override {
        AttemptClock::code(out, clock_);
        out.fields(blocks_);
        for (std::size_t lane = 0; lane < bit_lanes; ++lane) {
            out.fields(events(lane));
        }
        for (const BitSlot& slot : slots_) {
            out.fields(slot.low, slot.high);
        }
    }

    void load(ByteReader& in) override {
        AttemptClock::code(in, clock_);
        in.fields(blocks_, events_.earlier);
        for (BitSlot& slot : slots_) {
            in.fields(slot.low, slot.high);
        }
    }

private:
    void next_words(std::size_t count) {
        static_assert(sizeof(BitBlock::words) <= 2 * positions_per_block * sizeof(std::uint64_t));
        block_.number = blocks_++;
        fill_words(block_.key, block_.number * positions_per_block, count, block_.words.data());
    }

    /// Marks where each lane's contents change, and then carries the marks along the cell.
    void fill_in_order(std::size_t cell, std::span<const Count> states) {
        const auto slots = std::span(slots_).subspan(cell * plan_.capacity, plan_.capacity);
        std::ranges::fill(slots, BitSlot{});
        slots[0].low = ~std::uint64_t{0};
        for (std::size_t lane = 0; lane < bit_lanes; ++lane) {
            const std::uint64_t bit = std::uint64_t{1} << lane;
            std::size_t end = 0;
            for (std::size_t species = 0; species < 3; ++species) {
                end += static_cast<std::size_t>(
                    states[(lane * plan_.lattice.cells() + cell) * 3 + species]);
                if (end < slots.size()) {
                    slots[end].low ^= bit;
                    slots[end].high ^= species == 1 ? 0 : bit;
                }
            }
        }
        for (std::size_t i = 1; i < slots.size(); ++i) {
            slots[i] = {slots[i].low ^ slots[i - 1].low, slots[i].high ^ slots[i - 1].high};
        }
    }

    /// Any order of a cell's slots is exact. But lanes that hold the same in the same slots would
    /// react alike, so each pass swaps pairs of slots in a random half of the lanes.
    void shuffle() {
        constexpr int passes = 6;
        std::size_t used = bit_steps;
        const auto word = [&] {
            if (used == bit_steps) {
                next_words(bit_steps);
                used = 0;
            }
            return block_.words[used++];
        };
        const std::size_t capacity = plan_.capacity;
        for (std::size_t first = 0; capacity > 1 && first < slots_.size(); first += capacity) {
            for (int pass = 0; pass < passes; ++pass) {
                std::size_t other = 1 + word() % (capacity - 1);
                for (std::size_t i = 0; i < capacity;
                     ++i, other = other + 1 == capacity ? 0 : other + 1) {
                    BitSlot& a = slots_[first + i];
                    BitSlot& b = slots_[first + other];
                    const std::uint64_t lanes = word();
                    const BitSlot change{(a.low ^ b.low) & lanes, (a.high ^ b.high) & lanes};
                    a = {a.low ^ change.low, a.high ^ change.high};
                    b = {b.low ^ change.low, b.high ^ change.high};
                }
            }
        }
    }

    BitBlock block_;
    EventCounter events_;
    BitPlan plan_;
    HugeVector<BitSlot> slots_;
    AttemptClock clock_;
    std::uint64_t blocks_ = 0;
};

}  // namespace

EngineType bits_engine_type() {
    return {
        .name = "bits",
        .make = [](const System& system) -> std::unique_ptr<Engine> {
            if (const std::string refusal = bits_refusal(system); !refusal.empty()) {
                throw std::invalid_argument("bits " + refusal);
            }
            return std::make_unique<BitsEngine>(system);
        },
        .refusal = bits_refusal,
        .width = bit_lanes,
        .effort = [](const System& system,
                     double) { return bit_step_effort * attempt_rate(system); },
        // Beyond an inflation of 5, the analysis of so many more realisations costs what is gained.
        .ties = {.bound = shared_slot_inflation, .most_with_many_packs = 5},
        .cell_bytes = 0,
        .slot_bytes = [](const System&) { return 1.0 * sizeof(BitSlot); },
        .most_held_counts =
            [](const System& system) {
                return most_bit_record_bytes / bit_lanes /
                       static_cast<double>(count_bytes(system.capacity));
            }};
}

}  // namespace rpswave
