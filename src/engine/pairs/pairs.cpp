// Uniformisation (Jensen 1953): attempts come at a constant rate, so their number in a span is
// Poisson and their times never matter.
#include "rpswave/engine/pairs/pairs.hpp"

#include <stdexcept>

#include "rpswave/engine/pairs/attempt_loop.hpp"
#include "rpswave/engine/pairs/general_pairs.hpp"

namespace rpswave {
namespace {

template <class Layout>
class PairsEngine final : public Engine {
public:
    explicit PairsEngine(const System& system)
        : plan_(system, 8 * sizeof(typename Layout::Field)), layout_(plan_, system.species) {}

    void restart(const StreamKey& key, std::span<const Count> state) override {
        cursor_.key = key;
        cursor_.next = 0;
        cursor_.decoded = AttemptCursor::no_block;
        progress_ = {};
        layout_.set_state(state);
    }

    void begin_span(double duration) override { progress_.undrawn = plan_.total_rate * duration; }

    bool advance(std::int64_t& effort) override {
        while (progress_.due > 0 || progress_.undrawn > 0) {
            if (effort <= 0) {
                return false;
            }
            if (progress_.due == 0) {
                draw_due_attempts();
            }
            const auto count = std::min(progress_.due, static_cast<std::uint64_t>(effort));
            progress_.events += run_attempts(plan_, cursor_, count, layout_);
            progress_.due -= count;
            effort -= static_cast<std::int64_t>(count);
        }
        return true;
    }

    void snapshot(std::span<Count> state) const override { layout_.snapshot(state); }
    std::uint64_t events(std::size_t /*lane*/) const override { return progress_.events; }

    void save(ByteWriter& out) const override {
        Progress::code(out, progress_);
        out.put(cursor_.next);
        layout_.save(out);
    }

    void load(ByteReader& in) override {
        Progress::code(in, progress_);
        cursor_.next = in.get<std::uint64_t>();
        layout_.load(in);
    }

private:
    struct Progress {
        std::uint64_t events = 0;
        std::uint64_t count_draws = 0;
        std::uint64_t due = 0;  ///< attempts drawn and not yet made
        double undrawn = 0;     ///< the mean number in the rest of the span

        static void code(auto& bytes, auto& self) {
            bytes.fields(self.events, self.count_draws, self.due, self.undrawn);
        }
    };

    void draw_due_attempts() {
        // Poisson variables add, and the sampler's test loses digits at huge means.
        const double mean = std::min(progress_.undrawn, 0x1p24);
        Stream stream(cursor_.key, StreamId::attempt_counts, progress_.count_draws);
        progress_.due = stream.poisson(mean);
        progress_.count_draws = stream.position();
        progress_.undrawn -= mean;
    }

    AttemptCursor cursor_;
    AttemptPlan plan_;
    Layout layout_;
    Progress progress_;
};

bool has_only_plain_pairs(const System& system) {
    const auto kinds = attempt_kinds(system);
    return kinds.size() < max_kinds && std::ranges::none_of(kinds, [](const AttemptKind& kind) {
               return kind.needs_distinct || kind.triple;
           });
}

}  // namespace

PairsLayout pairs_layout_for(const System& system) {
    if (!has_only_plain_pairs(system)) {
        return PairsLayout::general;
    }
    const std::size_t cells = system.lattice.cells();
    const bool wide =
        system.capacity >= 1 << 15 || cells > 1 << 16 || AttemptPlan(system, 16).fair_share() < 0.7;
    if (system.species > CountLayout<std::uint16_t>::boundaries) {
        return !wide && cells < 1 << 16 && system.slots() <= 0x1p23 ? PairsLayout::slots
                                                                    : PairsLayout::general;
    }
    if (wide) {
        return PairsLayout::wide_counts;
    }
    // Slots are faster only while they fit in a typical second-level cache.
    return system.slots() <= 0x1p19 && cells < 1 << 16 ? PairsLayout::slots : PairsLayout::counts;
}

std::unique_ptr<Engine> make_pairs_engine(const System& system, PairsLayout layout) {
    if (layout != PairsLayout::general && !has_only_plain_pairs(system)) {
        throw std::invalid_argument(
            "only the general layout takes like pairs, triples or so many kinds");
    }
    switch (layout) {
        case PairsLayout::general:
            return make_general_pairs_engine(system);
        case PairsLayout::slots:
            return std::make_unique<PairsEngine<SlotLayout>>(system);
        case PairsLayout::counts:
            return std::make_unique<PairsEngine<CountLayout<std::uint16_t>>>(system);
        default:
            return std::make_unique<PairsEngine<CountLayout<std::uint32_t>>>(system);
    }
}

}  // namespace rpswave
