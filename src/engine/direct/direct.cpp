// Gillespie, J. Phys. Chem. 81, 2340 (1977). A cell answers for its own reactions and for the
// edges to its next cells.
#include "rpswave/engine/direct/direct.hpp"

#include <cmath>

#include "rpswave/engine/direct/sum_tree.hpp"
#include "rpswave/model/reactions.hpp"

namespace rpswave {
namespace {

using Amounts = std::array<double, content_count>;
using Couplings = std::array<Amounts, content_count>;

double dot(const Amounts& a, const Amounts& b) {
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
}

Amounts times(const Amounts& n, const Couplings& matrix) {
    Amounts result{};
    for (std::size_t b = 0; b < content_count; ++b) {
        result[b] = (n[0] * matrix[0][b] + n[1] * matrix[1][b]) +
                    (n[2] * matrix[2][b] + n[3] * matrix[3][b]);
    }
    return result;
}

/// Reactions of one reach, whose summed propensity is a bilinear form in the two cells' amounts.
struct ReactionGroup {
    std::vector<Reaction> reactions;
    Couplings couplings{};
};

class DirectStepper final : public Stepper {
public:
    explicit DirectStepper(const System& system)
        : capacity_(system.capacity),
          axes_(system.lattice.edges_per_cell()),
          cells_(system.lattice.cells()),
          tree_(cells_.size()) {
        for (Reaction reaction : reaction_table(system.rates)) {
            reaction.rate /= capacity_;
            auto& group = reaction.reach == Reach::edge ? edge_ : local_;
            group.reactions.push_back(reaction);
            for (Content second = 0; second < content_count; ++second) {
                if (reaction.reach == Reach::slot || second == reaction.before[1]) {
                    group.couplings[reaction.before[0]][second] += reaction.rate;
                }
            }
        }
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            for (std::size_t axis = 0; axis < axes_; ++axis) {
                const std::size_t next = system.lattice.next(cell, axis);
                cells_[cell].next[axis] = static_cast<std::uint32_t>(next);
                cells_[next].previous[axis] = static_cast<std::uint32_t>(cell);
            }
        }
    }

    void restart(const StreamKey& key, std::span<const Count> state) override {
        key_ = key;
        progress_ = {};
        set_state(state);
    }

    void begin_span(double duration) override {
        progress_.elapsed = 0;
        progress_.duration = duration;
    }

    bool advance(std::int64_t& effort) override {
        for (; effort > 0; effort -= direct_event_effort) {
            const double total = tree_.total();
            const auto bits = key_.bits(StreamId::direct_events, progress_.draws++);
            progress_.elapsed -= std::log(unit_interval(bits[0])) / total;
            // The event that would cross the end is dropped: waiting times have no memory.
            if (!(progress_.elapsed < progress_.duration)) {
                return true;
            }
            fire(unit_interval(bits[1]) * total);
        }
        return false;
    }

    void snapshot(std::span<Count> state) const override {
        for (std::size_t i = 0; i < state.size(); ++i) {
            state[i] = static_cast<Count>(cells_[i / species_count].amounts[i % species_count]);
        }
    }

    std::uint64_t events() const override { return progress_.events; }

    void save(ByteWriter& out) const override {
        std::vector<Count> state(cells_.size() * species_count);
        snapshot(state);
        out.put(progress_);
        out.put_all<Count>(state);
    }

    void load(ByteReader& in) override {
        std::vector<Count> state(cells_.size() * species_count);
        progress_ = in.get<Progress>();
        in.get_all<Count>(state);
        set_state(state);
    }

private:
    struct Progress {
        std::uint64_t draws = 0;
        std::uint64_t events = 0;
        double elapsed = 0;
        double duration = 0;
    };

    struct Cell {
        Amounts amounts{};
        Amounts edge_weights{};  ///< dotted with a next cell's amounts, that edge's propensity
        double local = 0;
        std::array<double, 2> edges{};
        std::array<std::uint32_t, 2> next{};
        std::array<std::uint32_t, 2> previous{};
    };

    void set_state(std::span<const Count> state) {
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            const auto n = state.subspan(cell * species_count);
            cells_[cell].amounts = {1.0 * n[0], 1.0 * n[1], 1.0 * n[2],
                                    capacity_ - n[0] - n[1] - n[2]};
        }
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            refresh(cell);
        }
    }

    void refresh(std::size_t index) {
        Cell& cell = cells_[index];
        cell.local = dot(times(cell.amounts, local_.couplings), cell.amounts);
        cell.edge_weights = times(cell.amounts, edge_.couplings);
        for (std::size_t axis = 0; axis < axes_; ++axis) {
            cell.edges[axis] = dot(cell.edge_weights, cells_[cell.next[axis]].amounts);
            Cell& previous = cells_[cell.previous[axis]];
            previous.edges[axis] = dot(previous.edge_weights, cell.amounts);
            publish(cell.previous[axis]);
        }
        publish(index);
    }

    void publish(std::size_t index) {
        const Cell& cell = cells_[index];
        tree_.set(index, cell.local + cell.edges[0] + cell.edges[1]);
    }

    void fire(double target) {
        const std::size_t index = tree_.find(target);
        if (index >= cells_.size()) {
            return;
        }
        const Cell& cell = cells_[index];
        if (target < cell.local) {
            react(local_, index, index, target);
            return;
        }
        target -= cell.local;
        for (std::size_t axis = 0; axis < axes_; ++axis) {
            if (target < cell.edges[axis]) {
                react(edge_, index, cell.next[axis], target);
                return;
            }
            target -= cell.edges[axis];
        }
    }

    void react(const ReactionGroup& group, std::size_t here, std::size_t there, double target) {
        Amounts& first = cells_[here].amounts;
        Amounts& second = cells_[there].amounts;
        for (const Reaction& reaction : group.reactions) {
            const double partners =
                reaction.reach == Reach::slot ? capacity_ : second[reaction.before[1]];
            target -= reaction.rate * first[reaction.before[0]] * partners;
            if (target < 0) {
                --first[reaction.before[0]];
                ++first[reaction.after[0]];
                --second[reaction.before[1]];
                ++second[reaction.after[1]];
                refresh(here);
                if (there != here) {
                    refresh(there);
                }
                ++progress_.events;
                return;
            }
        }
    }

    double capacity_;
    std::size_t axes_;
    std::vector<Cell> cells_;
    SumTree tree_;
    ReactionGroup local_;
    ReactionGroup edge_;
    StreamKey key_;
    Progress progress_;
};

}  // namespace

std::unique_ptr<Stepper> make_direct_stepper(const System& system) {
    return std::make_unique<DirectStepper>(system);
}

}  // namespace rpswave
