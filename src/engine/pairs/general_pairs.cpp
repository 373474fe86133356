#include "rpswave/engine/pairs/general_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rpswave/engine/attempt_clock.hpp"
#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/random/pack_words.hpp"

namespace rpswave {

namespace {

using Slots = std::array<std::uint32_t, 3>;

/// What three slots hold after an attempt of this kind. A kind for pairs leaves the third alone.
std::array<Content, 3> outcome_of(const AttemptKind& kind, const std::array<Content, 3>& before) {
    if (kind.triple) {
        return std::ranges::is_permutation(before, kind.triple->before) ? kind.triple->after
                                                                        : before;
    }
    const ContentPair after = kind.outcome[pair_index({before[0], before[1]})];
    return {after[0], after[1], before[2]};
}

/// An attempt has five 32-bit fields: its kind, its cell and three slots. Cells and slots are
/// picked by Lemire's multiplication. A surplus value makes the attempt idle, and the rate makes up
/// for it. Tables stand in for branches, which the processor could not foresee.
template <std::size_t Species>
class GeneralPairsEngine final : public Engine {
public:
    explicit GeneralPairsEngine(const System& system)
        : GeneralPairsEngine(system, attempt_kinds(system)) {}

    void restart(const StreamKey& key, std::span<const Count> state) override {
        key_ = key;
        clock_.restart();
        blocks_ = events_ = 0;
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            const auto counts = state.subspan(cell * Species, Species);
            std::partial_sum(counts.begin(), counts.end(), cells_[cell].begin());
        }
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
                attempts_[i] = decoded(i);
            }
            std::uint64_t events = 0;
            for (std::size_t i = 0; i < count; ++i) {
                events += apply(attempts_[i]);
            }
            events_ += events;
            ++blocks_;
            effort -= general_attempt_effort * static_cast<std::int64_t>(count);
        }
        return true;
    }

    void snapshot(std::span<Count> state) const override {
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            std::adjacent_difference(cells_[cell].begin(), cells_[cell].end(),
                                     state.subspan(cell * Species).begin());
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
    /// A content's rank is its place in a cell whose slots are sorted: species, then vacancies.
    static constexpr std::size_t ranks = Species + 1;
    static constexpr int guide_bits = 10;

    /// Where each species ends among the sorted slots.
    using Boundaries = std::array<Count, Species>;

    struct Change {
        std::array<std::uint8_t, 3> steps;  ///< for each slot, a row of `steps_`
        std::uint8_t is_event;
    };

    struct Rule {
        std::uint32_t route;
        std::uint32_t clashes;  ///< bit 0: the first two slots must differ; bit 1: the third too
        std::array<Change, ranks * ranks * ranks> changes;
    };

    struct Attempt {
        std::uint32_t rule, here, there;
        Slots slots;
    };

    GeneralPairsEngine(const System& system, const std::vector<AttemptKind>& kinds)
        : capacity_(static_cast<std::uint32_t>(system.capacity)),
          routes_(1 + system.lattice.edges_per_cell()),
          bins_(kinds, 0x1p32),
          cells_(system.lattice.cells()),
          cell_surplus_(surplus_of(cells_.size())),
          slot_surplus_(surplus_of(capacity_)) {
        const double fair_slots = 1 - std::ldexp(slot_surplus_, -32);
        const double fair =
            (1 - std::ldexp(cell_surplus_, -32)) * fair_slots * fair_slots * fair_slots;
        total_rate_ = system.slots() * bins_.rate * 0x1p32 / (0x1p32 - 1) / fair;
        for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
            rules_.push_back(rule_of(kinds[kind]));
            ends_.push_back(static_cast<std::uint64_t>(bins_.ends[kind]));
        }
        rules_.push_back(rule_of(AttemptKind::idle()));
        ends_.push_back(std::uint64_t{1} << 32);
        for (std::uint64_t top = 0; top < guide_.size(); ++top) {
            guide_[top] = static_cast<std::uint32_t>(
                std::ranges::upper_bound(ends_, top << (32 - guide_bits)) - ends_.begin());
        }
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            for (std::size_t route = 0; route < routes_; ++route) {
                partners_.push_back(static_cast<std::uint32_t>(
                    route == 0 ? cell : system.lattice.next(cell, route - 1)));
            }
        }
        for (std::size_t step = 0; step < steps_.size(); ++step) {
            for (std::size_t i = 0; i < Species; ++i) {
                steps_[step][i] = (step % ranks <= i ? 1 : 0) - (step / ranks <= i ? 1 : 0);
            }
        }
    }

    static std::uint32_t surplus_of(std::uint64_t range) {
        return static_cast<std::uint32_t>((std::uint64_t{1} << 32) % range);
    }

    static Rule rule_of(const AttemptKind& kind) {
        const auto content = [](std::size_t rank) {
            return rank == Species ? vacancy : static_cast<Content>(rank);
        };
        Rule rule{static_cast<std::uint32_t>(kind.route), kind.needs_distinct ? 1U : 0U, {}};
        rule.clashes |= kind.triple ? 3U : 0U;
        for (std::size_t index = 0; index < rule.changes.size(); ++index) {
            const std::array met{index / ranks / ranks, index / ranks % ranks, index % ranks};
            const std::array before{content(met[0]), content(met[1]), content(met[2])};
            const auto after = outcome_of(kind, before);
            for (std::size_t i = 0; i < met.size(); ++i) {
                rule.changes[index].steps[i] = static_cast<std::uint8_t>(
                    met[i] * ranks + std::min<std::size_t>(after[i], Species));
            }
            rule.changes[index].is_event = after != before ? 1 : 0;
        }
        return rule;
    }

    static std::size_t rank_at(const Boundaries& cell, std::uint32_t slot) {
        std::size_t rank = 0;
        for (const Count boundary : cell) {
            rank += boundary <= static_cast<Count>(slot) ? 1U : 0U;
        }
        return rank;
    }

    Attempt decoded(std::size_t index) const {
        const std::uint64_t* words = &words_[3 * index];
        bool surplus = false;
        const auto pick = [&surplus](std::uint64_t field, std::uint64_t range,
                                     std::uint32_t limit) {
            const std::uint64_t product = (field & 0xffffffff) * range;
            surplus |= static_cast<std::uint32_t>(product) < limit;
            return static_cast<std::uint32_t>(product >> 32);
        };
        const std::uint32_t here = pick(words[0] >> 32, cells_.size(), cell_surplus_);
        const Slots slots{pick(words[1], capacity_, slot_surplus_),
                          pick(words[1] >> 32, capacity_, slot_surplus_),
                          pick(words[2], capacity_, slot_surplus_)};
        const std::uint64_t bin = words[0] & 0xffffffff;
        const auto idle = static_cast<std::uint32_t>(rules_.size() - 1);
        std::uint32_t number = guide_[bin >> (32 - guide_bits)];
        while (bin >= ends_[number]) [[unlikely]] {
                ++number;
            }
        if (number == idle) [[unlikely]] {
            number = bins_.remainder_kind(
                key_.bits(StreamId::attempt_remainders, blocks_ * block + index)[0]);
        }
        const Rule& rule = rules_[number];
        const std::uint32_t clashes = (slots[0] == slots[1] ? 1U : 0U) |
                                      (slots[0] == slots[2] ? 2U : 0U) |
                                      (slots[1] == slots[2] ? 2U : 0U);
        const std::uint32_t failed = (clashes & rule.clashes) | (surplus ? 1U : 0U);
        return {failed != 0 ? idle : number, here, partners_[here * routes_ + rule.route], slots};
    }

    /// 1 if something changed.
    std::uint8_t apply(const Attempt& attempt) {
        Boundaries& here = cells_[attempt.here];
        Boundaries& there = cells_[attempt.there];
        const std::size_t met =
            (rank_at(here, attempt.slots[0]) * ranks + rank_at(there, attempt.slots[1])) * ranks +
            rank_at(here, attempt.slots[2]);
        const Change change = rules_[attempt.rule].changes[met];
        for (std::size_t i = 0; i < Species; ++i) {
            here[i] += steps_[change.steps[0]][i] + steps_[change.steps[2]][i];
        }
        for (std::size_t i = 0; i < Species; ++i) {
            there[i] += steps_[change.steps[1]][i];
        }
        return change.is_event;
    }

    alignas(64) std::array<std::uint64_t, 3 * block + spare_words> words_{};
    std::array<Attempt, block> attempts_{};
    std::uint32_t capacity_;
    std::size_t routes_;
    KindBins bins_;
    std::vector<Rule> rules_;  ///< one to a kind, and last the idle one
    std::vector<std::uint64_t> ends_;
    std::array<std::uint32_t, 1 << guide_bits> guide_{};  ///< the first rule for a bin's top bits
    std::array<Boundaries, ranks * ranks> steps_{};       ///< by the ranks before and after
    std::vector<std::uint32_t> partners_;                 ///< by cell and route
    std::vector<Boundaries> cells_;
    std::uint32_t cell_surplus_, slot_surplus_;
    double total_rate_ = 0;
    StreamKey key_;
    AttemptClock clock_;
    std::uint64_t blocks_ = 0;
    std::uint64_t events_ = 0;
};

template <std::size_t Species>
std::unique_ptr<Engine> engine_for_at_most(const System& system) {
    if constexpr (Species > 1) {
        if (system.species < Species) {
            return engine_for_at_most<Species - 1>(system);
        }
    }
    return std::make_unique<GeneralPairsEngine<Species>>(system);
}

}  // namespace

std::unique_ptr<Engine> make_general_pairs_engine(const System& system) {
    return engine_for_at_most<most_species>(system);
}

}  // namespace rpswave
