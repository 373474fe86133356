#include "rpswave/engine/pairs/general_pairs.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/engine/attempt_clock.hpp"
#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/random/pack_words.hpp"

namespace rpswave {

namespace {

/// An attempt has five 32-bit fields: its kind, its cell and three slots. Cells and slots are
/// picked by Lemire's multiplication. A surplus value makes the attempt idle, and the rate makes up
/// for it.
class GeneralPairsEngine final : public Engine {
public:
    explicit GeneralPairsEngine(const System& system)
        : lattice_(system.lattice),
          species_(system.species),
          capacity_(static_cast<std::uint32_t>(system.capacity)),
          kinds_(attempt_kinds(system)),
          bins_(kinds_, 0x1p32),
          cells_(lattice_.cells()),
          cell_surplus_(surplus_of(cells_.size())),
          slot_surplus_(surplus_of(capacity_)) {
        const double fair_slots = 1 - std::ldexp(slot_surplus_, -32);
        const double fair =
            (1 - std::ldexp(cell_surplus_, -32)) * fair_slots * fair_slots * fair_slots;
        total_rate_ = system.slots() * bins_.rate * 0x1p32 / (0x1p32 - 1) / fair;
        for (const double end : bins_.ends) {
            ends_.push_back(static_cast<std::uint32_t>(end));
        }
    }

    void restart(const StreamKey& key, std::span<const Count> state) override {
        key_ = key;
        clock_.restart();
        blocks_ = events_ = 0;
        set_state(state);
    }

    void begin_span(double duration) override { clock_.begin_span(total_rate_ * duration); }

    bool advance(std::int64_t& effort) override {
        while (!clock_.span_is_over()) {
            if (effort <= 0) {
                return false;
            }
            const std::size_t count = clock_.take(key_, block);
            fill_words(key_, blocks_ * positions_per_block, 3 * count, words_.data());
            for (std::size_t i = 0; i < count; ++i) {
                attempt(i);
            }
            ++blocks_;
            effort -= 8 * static_cast<std::int64_t>(count);
        }
        return true;
    }

    void snapshot(std::span<Count> state) const override {
        for (std::size_t i = 0; i < state.size(); ++i) {
            const Boundaries& cell = cells_[i / species_];
            state[i] = cell[i % species_] - (i % species_ == 0 ? 0 : cell[i % species_ - 1]);
        }
    }

    std::uint64_t events(std::size_t /*lane*/) const override { return events_; }

    void save(ByteWriter& out) const override {
        AttemptClock::code(out, clock_);
        out.fields(blocks_, events_);
        out.put_all<Boundaries>(cells_);
    }

    void load(ByteReader& in) override {
        AttemptClock::code(in, clock_);
        in.fields(blocks_, events_);
        in.get_all<Boundaries>(cells_);
    }

private:
    static constexpr std::size_t block = 256;

    /// With a cell's slots sorted by content, where each content ends.
    using Boundaries = std::array<Count, content_count>;

    static std::uint32_t surplus_of(std::uint64_t range) {
        return static_cast<std::uint32_t>((std::uint64_t{1} << 32) % range);
    }

    static Content content_at(const Boundaries& cell, std::uint64_t slot) {
        int content = 0;
        for (const Count boundary : cell) {
            content += boundary <= static_cast<Count>(slot) ? 1 : 0;
        }
        return static_cast<Content>(content);
    }

    static void replace(Boundaries& cell, int before, int after) {
        for (int content = 0; content < static_cast<int>(content_count); ++content) {
            cell[static_cast<std::size_t>(content)] +=
                (after <= content ? 1 : 0) - (before <= content ? 1 : 0);
        }
    }

    void set_state(std::span<const Count> state) {
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            Count boundary = 0;
            for (std::size_t species = 0; species < most_species; ++species) {
                boundary += species < species_ ? state[cell * species_ + species] : 0;
                cells_[cell][species] = boundary;
            }
            cells_[cell][vacancy] = static_cast<Count>(capacity_);
        }
    }

    void attempt(std::size_t index) {
        const std::uint64_t* words = &words_[3 * index];
        bool surplus = false;
        const auto pick = [&surplus](std::uint64_t field, std::uint64_t range,
                                     std::uint32_t limit) {
            const std::uint64_t product = (field & 0xffffffff) * range;
            surplus |= static_cast<std::uint32_t>(product) < limit;
            return product >> 32;
        };
        const std::size_t here = pick(words[0] >> 32, cells_.size(), cell_surplus_);
        const std::array slots{pick(words[1], capacity_, slot_surplus_),
                               pick(words[1] >> 32, capacity_, slot_surplus_),
                               pick(words[2], capacity_, slot_surplus_)};
        std::size_t number = 0;
        for (const std::uint32_t end : ends_) {
            number += static_cast<std::uint32_t>(words[0]) >= end ? 1U : 0U;
        }
        if (number == kinds_.size()) [[unlikely]] {
            number = bins_.remainder_kind(
                key_.bits(StreamId::attempt_remainders, blocks_ * block + index)[0]);
        }
        if (surplus || number == kinds_.size()) {
            return;
        }
        const AttemptKind& kind = kinds_[number];
        Boundaries& first = cells_[here];
        if (kind.triple) {
            attempt_triple(*kind.triple, first, slots);
        } else if (!kind.needs_distinct || slots[0] != slots[1]) {
            Boundaries& second =
                cells_[kind.route == 0 ? here : lattice_.next(here, kind.route - 1)];
            const ContentPair before{content_at(first, slots[0]), content_at(second, slots[1])};
            const ContentPair after = kind.outcome[pair_index(before)];
            replace(first, before[0], after[0]);
            replace(second, before[1], after[1]);
            events_ += pair_index(after) != pair_index(before) ? 1U : 0U;
        }
    }

    void attempt_triple(const Reaction& reaction, Boundaries& cell,
                        const std::array<std::uint64_t, 3>& slots) {
        // Two bits count each content, so the sum tells the three apart whatever their order.
        int surplus = 0;
        for (std::size_t i = 0; i < slots.size(); ++i) {
            surplus += (1 << 2 * content_at(cell, slots[i])) - (1 << 2 * reaction.before[i]);
        }
        if (surplus == 0 && slots[0] != slots[1] && slots[0] != slots[2] && slots[1] != slots[2]) {
            for (std::size_t i = 0; i < slots.size(); ++i) {
                replace(cell, reaction.before[i], reaction.after[i]);
            }
            ++events_;
        }
    }

    alignas(64) std::array<std::uint64_t, 3 * block + spare_words> words_{};
    Lattice lattice_;
    std::size_t species_;
    std::uint32_t capacity_;
    std::vector<AttemptKind> kinds_;
    KindBins bins_;
    std::vector<std::uint32_t> ends_;
    std::vector<Boundaries> cells_;
    std::uint32_t cell_surplus_, slot_surplus_;
    double total_rate_ = 0;
    StreamKey key_;
    AttemptClock clock_;
    std::uint64_t blocks_ = 0;
    std::uint64_t events_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_general_pairs_engine(const System& system) {
    return std::make_unique<GeneralPairsEngine>(system);
}

}  // namespace rpswave
