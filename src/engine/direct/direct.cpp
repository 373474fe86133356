// Gillespie, J. Phys. Chem. 81, 2340 (1977). A cell answers for its own reactions and for the
// edges to its next cells.
#include "rpswave/engine/direct/direct.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/engine/direct/sum_tree.hpp"
#include "rpswave/model/reactions.hpp"

namespace rpswave {
namespace {

/// `Width` contents are held for each cell, of which the last is the vacancies.
template <std::size_t Width>
class DirectEngine final : public Engine {
public:
    explicit DirectEngine(const System& system)
        : capacity_(system.capacity),
          species_(system.species),
          axes_(system.lattice.edges_per_cell()),
          cells_(system.lattice.cells()),
          tree_(cells_.size()) {
        std::ranges::for_each(system.reactions,
                              [this](const Reaction& reaction) { add(reaction); });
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
            state[i] = static_cast<Count>(cells_[i / species_].amounts[i % species_]);
        }
    }

    std::uint64_t events(std::size_t /*lane*/) const override { return progress_.events; }

    void save(ByteWriter& out) const override {
        std::vector<Count> state(cells_.size() * species_);
        snapshot(state);
        Progress::code(out, progress_);
        out.put_all<Count>(state);
    }

    void load(ByteReader& in) override {
        std::vector<Count> state(cells_.size() * species_);
        Progress::code(in, progress_);
        in.get_all<Count>(state);
        set_state(state);
    }

private:
    using Amounts = std::array<double, Width>;
    using Couplings = std::array<Amounts, Width>;

    /// Reactions whose summed propensity is a bilinear form in two cells' amounts.
    struct ReactionGroup {
        std::vector<Reaction> reactions;
        Couplings couplings{};
    };

    struct Progress {
        std::uint64_t draws = 0;
        std::uint64_t events = 0;
        double elapsed = 0;
        double duration = 0;

        static void code(auto& bytes, auto& self) {
            bytes.fields(self.draws, self.events, self.elapsed, self.duration);
        }
    };

    struct Cell {
        Amounts amounts{};
        Amounts edge_weights{};  ///< dotted with a next cell's amounts, that edge's propensity
        double local = 0;
        std::array<double, 2> edges{};
        std::array<std::uint32_t, 2> next{};
        std::array<std::uint32_t, 2> previous{};
    };

    // The order of these additions is part of the random stream.
    static double dot(const Amounts& a, const Amounts& b) {
        double sum = (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
        if constexpr (Width > 4) {
            sum += (a[4] * b[4] + a[5] * b[5]) + (a[6] * b[6] + a[7] * b[7]);
        }
        return sum;
    }

    static Amounts times(const Amounts& n, const Couplings& matrix) {
        Amounts result{};
        for (std::size_t b = 0; b < Width; ++b) {
            result[b] = (n[0] * matrix[0][b] + n[1] * matrix[1][b]) +
                        (n[2] * matrix[2][b] + n[3] * matrix[3][b]);
            if constexpr (Width > 4) {
                result[b] += (n[4] * matrix[4][b] + n[5] * matrix[5][b]) +
                             (n[6] * matrix[6][b] + n[7] * matrix[7][b]);
            }
        }
        return result;
    }

    void add(Reaction reaction) {
        reaction.rate /= reaction.reach == Reach::triple ? capacity_ * capacity_ : capacity_;
        for (std::size_t slot = 0; slot < reaction.before.size(); ++slot) {
            const bool used = slot < reaction.slots();
            reaction.before[slot] =
                static_cast<Content>(used ? place_of(reaction.before[slot], Width) : 0);
            reaction.after[slot] =
                static_cast<Content>(used ? place_of(reaction.after[slot], Width) : 0);
        }
        if (reaction.reach == Reach::triple ||
            (reaction.reach == Reach::cell && reaction.like_before(1) > 0)) {
            crowded_.push_back(reaction);
            return;
        }
        auto& group = reaction.reach == Reach::edge ? edge_ : local_;
        group.reactions.push_back(reaction);
        for (std::size_t second = 0; second < Width; ++second) {
            if (reaction.reach == Reach::slot || second == reaction.before[1]) {
                group.couplings[reaction.before[0]][second] += reaction.rate;
            }
        }
    }

    static double propensity(const Reaction& reaction, const Amounts& amounts) {
        double product = reaction.rate;
        for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
            product *= amounts[reaction.before[slot]] - reaction.like_before(slot);
        }
        return product;
    }

    void set_state(std::span<const Count> state) {
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            Amounts& amounts = cells_[cell].amounts;
            amounts.back() = capacity_;
            for (std::size_t species = 0; species < species_; ++species) {
                amounts[species] = state[cell * species_ + species];
                amounts.back() -= amounts[species];
            }
        }
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            refresh(cell);
        }
    }

    void refresh(std::size_t index) {
        Cell& cell = cells_[index];
        cell.local = dot(times(cell.amounts, local_.couplings), cell.amounts);
        for (const Reaction& reaction : crowded_) {
            cell.local += propensity(reaction, cell.amounts);
        }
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
        if (&group == &local_) {
            react_crowded(here, target);
        }
    }

    void react_crowded(std::size_t index, double target) {
        Amounts& amounts = cells_[index].amounts;
        for (const Reaction& reaction : crowded_) {
            target -= propensity(reaction, amounts);
            if (target < 0) {
                for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
                    --amounts[reaction.before[slot]];
                    ++amounts[reaction.after[slot]];
                }
                refresh(index);
                ++progress_.events;
                return;
            }
        }
    }

    double capacity_;
    std::size_t species_;
    std::size_t axes_;
    std::vector<Cell> cells_;
    SumTree tree_;
    ReactionGroup local_;
    ReactionGroup edge_;
    std::vector<Reaction> crowded_;  ///< like pairs and triples, which are not bilinear
    StreamKey key_;
    Progress progress_;
};

}  // namespace

std::unique_ptr<Engine> make_direct_engine(const System& system) {
    if (system.species < 4) {
        return std::make_unique<DirectEngine<4>>(system);
    }
    return std::make_unique<DirectEngine<content_count>>(system);
}

}  // namespace rpswave
