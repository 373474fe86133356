#include "rpswave/engine/lanes/lanes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/lanes/lane_plan.hpp"
#include "rpswave/engine/three_cycle.hpp"
#include "rpswave/random/poisson_table.hpp"

namespace rpswave {

namespace {

/// What a step costs in the units of `Engine::advance`.
constexpr std::int64_t lane_step_effort = 10;
/// What `auto` lets a rank spend on the records of a pack.
constexpr double most_record_bytes = 256e6;

std::string lanes_refusal(const System& system) {
    constexpr Count largest = std::numeric_limits<std::int16_t>::max();
    if (system.capacity > largest) {
        return fmt::format("takes a capacity up to {}, and not {}", largest, system.capacity);
    }
    if (system.species > cell_rows) {
        return fmt::format("takes up to {} species, and not {}", cell_rows, system.species);
    }
    return std::ranges::count(system.reactions, Reach::triple, &Reaction::reach) > 0
               ? "takes no reaction of three slots"
               : "";
}

/// 32 exact realisations, which share only the order in which they visit the edges.
class LanesEngine final : public Engine {
public:
    explicit LanesEngine(const System& system)
        : plan_(system), species_(system.species), state_(cell_rows * system.lattice.cells()) {
        if (const std::string refusal = lanes_refusal(system); !refusal.empty()) {
            throw std::invalid_argument("lanes " + refusal);
        }
    }

    void restart(const StreamKey& key, std::span<const Count> states) override {
        block_.key = key;
        progress_ = {};
        const Count* count = states.data();
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            for (std::size_t at = 0; at < state_.size(); ++at) {
                const int before = at % cell_rows == 0 ? 0 : state_[at - 1].lanes[lane];
                state_[at].lanes[lane] =
                    static_cast<std::uint16_t>(before + (at % cell_rows < species_ ? *count++ : 0));
            }
        }
    }

    void begin_span(double duration) override {
        // Poisson variables add. Pieces keep the table small, and at this length the lanes that
        // wait for the others lose a fifth of a percent.
        constexpr double longest_piece = 0x1p20;
        const double mean = plan_.total_rate * duration;
        const double pieces = std::ceil(mean / longest_piece);
        progress_.pieces_left = static_cast<std::uint64_t>(pieces);
        progress_.piece_mean = pieces > 0 ? mean / pieces : 0;
    }

    bool advance(std::int64_t& effort) override {
        while (progress_.made < progress_.most || progress_.pieces_left > 0) {
            if (effort <= 0) {
                return false;
            }
            if (progress_.made == progress_.most) {
                begin_piece();
            } else {
                run_block();
                effort -= lane_step_effort * static_cast<std::int64_t>(block_.steps);
            }
        }
        return true;
    }

    void snapshot(std::span<Count> counts) const override {
        Count* out = counts.data();
        for (std::size_t cell = 0; cell < state_.size(); cell += cell_rows) {
            LaneRow below{};
            for (std::size_t species = 0; species < species_; ++species, out += pack_lanes) {
                const LaneRow row = state_[cell + species];
                for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
                    out[lane] = static_cast<std::uint16_t>(row.lanes[lane] - below.lanes[lane]);
                }
                below = row;
            }
        }
    }

    std::uint64_t events(std::size_t lane) const override { return progress_.events[lane]; }

    void save(ByteWriter& out) const override {
        Progress::code(out, progress_);
        for (const LaneRow& row : state_) {
            out.fields(row.lanes);
        }
    }

    void load(ByteReader& in) override {
        Progress::code(in, progress_);
        for (LaneRow& row : state_) {
            in.fields(row.lanes);
        }
    }

private:
    struct Progress {
        std::uint64_t blocks = 0;
        std::uint64_t pieces_left = 0;  ///< of the span, all equally long
        double piece_mean = 0;          ///< of a piece's attempts
        std::uint32_t made = 0;         ///< steps of this piece
        std::uint32_t fewest = 0;
        std::uint64_t most = 0;
        std::array<std::uint32_t, pack_lanes> due{};  ///< attempts in this piece
        std::array<std::uint64_t, pack_lanes> events{};

        static void code(auto& bytes, auto& self) {
            bytes.fields(self.blocks, self.pieces_left, self.piece_mean, self.made, self.fewest,
                         self.most, self.due, self.events);
        }
    };

    void begin_piece() {
        if (poisson_mean_ != progress_.piece_mean) {
            poisson_mean_ = progress_.piece_mean;
            poisson_ = PoissonTable(poisson_mean_);
        }
        std::array<std::uint64_t, pack_lanes> words{};
        fill_rows(block_.key, progress_.blocks++, sizeof(words) / sizeof(LaneRow),
                  block_.words.data());
        std::memcpy(words.data(), block_.words.data(), sizeof(words));
        std::ranges::transform(words, progress_.due.begin(),
                               [&](auto word) { return poisson_.draw(word); });
        const auto [fewest, most] = std::ranges::minmax(progress_.due);
        progress_.fewest = fewest;
        progress_.most = most;
        progress_.made = 0;
        --progress_.pieces_left;
    }

    void run_block() {
        const auto made = static_cast<std::int32_t>(progress_.made);
        block_.number = progress_.blocks++;
        block_.steps = std::min<std::size_t>(steps_per_block, progress_.most - progress_.made);
        block_.ragged = progress_.made + block_.steps > progress_.fewest;
        block_.taken.lanes.fill(steps_per_block);
        for (std::size_t lane = 0; block_.ragged && lane < pack_lanes; ++lane) {
            const std::int32_t left = static_cast<std::int32_t>(progress_.due[lane]) - made;
            block_.taken.lanes[lane] =
                static_cast<std::uint16_t>(std::clamp<std::int32_t>(left, 0, steps_per_block));
        }
        block_.events = {};
        fill_rows(block_.key, block_.number, edge_rows + block_.steps * plan_.rows_per_step(),
                  block_.words.data());
        run_steps(plan_, block_, state_.data());
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            progress_.events[lane] += block_.events.lanes[lane] >> event_bit;
        }
        progress_.made += static_cast<std::uint32_t>(block_.steps);
    }

    StepBlock block_;
    LanePlan plan_;
    std::size_t species_;
    std::vector<LaneRow> state_;
    Progress progress_;
    PoissonTable poisson_{0};
    double poisson_mean_ = 0;
};

}  // namespace

EngineType lanes_engine_type() {
    return {
        .name = "lanes",
        .make = [](const System& system) -> std::unique_ptr<Engine> {
            return std::make_unique<LanesEngine>(system);
        },
        .refusal = lanes_refusal,
        .width = pack_lanes,
        .effort = [](const System& system,
                     double) { return lane_step_effort * attempt_rate(system); },
        // Its lanes share only the edge that they visit, which is much less than those of `bits`
        // do.
        .ties = {.applies = [](const System& system) { return !ThreeCycle::of(system); },
                 .bound = shared_slot_inflation,
                 .reaches_bound = false,
                 .ties_one_cell = false,
                 .most_with_few_packs = 1.2},
        .cell_bytes = 220,
        .most_held_counts =
            [](const System&) { return most_record_bytes / pack_lanes / sizeof(std::uint16_t); }};
}

}  // namespace rpswave
