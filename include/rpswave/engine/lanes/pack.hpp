#pragma once

#include "rpswave/engine/lanes/lane_plan.hpp"
#include "rpswave/random/poisson_table.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

/// What a step costs in the units of `Engine::advance`.
inline constexpr std::int64_t lane_step_effort = 10;

/// 32 exact realisations, which share only the order in which they visit the edges.
class Pack {
public:
    explicit Pack(const System& system) : plan_(system), state_(system.state_size()) {}

    /// `key` is that of the first realisation.
    void restart(const StreamKey& key);
    void set_state(std::size_t lane, std::span<const Count> state);

    /// As for a `Stepper`.
    void begin_span(double duration);
    bool advance(std::int64_t& effort);

    /// Writes each lane's counts [cell][species], the lanes `stride` apart.
    void snapshot(std::uint16_t* counts, std::size_t stride) const;

    std::uint64_t events(std::size_t lane) const { return progress_.events[lane]; }
    void save(ByteWriter& out) const;
    void load(ByteReader& in);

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
    };

    void begin_piece();
    void run_block();

    StepBlock block_;
    LanePlan plan_;
    std::vector<LaneRow> state_;
    Progress progress_;
    PoissonTable poisson_{0};
    double poisson_mean_ = 0;
};

}  // namespace rpswave
