#include "rpswave/engine/lanes/pack.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace rpswave {

void Pack::restart(const StreamKey& key) {
    block_.key = key;
    progress_ = {};
}

void Pack::set_state(std::size_t lane, std::span<const Count> state) {
    for (std::size_t at = 0; at < state.size(); ++at) {
        const int before = at % species_count == 0 ? 0 : state_[at - 1].lanes[lane];
        state_[at].lanes[lane] = static_cast<std::uint16_t>(before + state[at]);
    }
}

void Pack::begin_span(double duration) {
    // Poisson variables add. Pieces keep the table small, and at this length the lanes that wait
    // for the others lose a fifth of a percent.
    constexpr double longest_piece = 0x1p20;
    const double mean = plan_.total_rate * duration;
    const double pieces = std::ceil(mean / longest_piece);
    progress_.pieces_left = static_cast<std::uint64_t>(pieces);
    progress_.piece_mean = pieces > 0 ? mean / pieces : 0;
}

bool Pack::advance(std::int64_t& effort) {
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

void Pack::begin_piece() {
    if (poisson_mean_ != progress_.piece_mean) {
        poisson_mean_ = progress_.piece_mean;
        poisson_ = PoissonTable(poisson_mean_);
    }
    std::array<std::uint64_t, pack_lanes> words{};
    fill_rows(block_.key, progress_.blocks++, sizeof(words) / sizeof(LaneRow), block_.words.data());
    std::memcpy(words.data(), block_.words.data(), sizeof(words));
    std::ranges::transform(words, progress_.due.begin(),
                           [&](auto word) { return poisson_.draw(word); });
    const auto [fewest, most] = std::ranges::minmax(progress_.due);
    progress_.fewest = fewest;
    progress_.most = most;
    progress_.made = 0;
    --progress_.pieces_left;
}

void Pack::run_block() {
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

void Pack::snapshot(std::uint16_t* counts, std::size_t stride) const {
    constexpr std::size_t tile = 64 * species_count;  // rows that stay in the nearest cache
    for (std::size_t first = 0; first < state_.size(); first += tile) {
        const std::size_t end = std::min(state_.size(), first + tile);
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            std::uint16_t* out = counts + lane * stride;
            for (std::size_t at = first; at < end; at += species_count) {
                const std::uint16_t a = state_[at].lanes[lane];
                const std::uint16_t ab = state_[at + 1].lanes[lane];
                const std::uint16_t abc = state_[at + 2].lanes[lane];
                out[at] = a;
                out[at + 1] = static_cast<std::uint16_t>(ab - a);
                out[at + 2] = static_cast<std::uint16_t>(abc - ab);
            }
        }
    }
}

void Pack::save(ByteWriter& out) const {
    out.put(progress_);
    out.put_all<LaneRow>(state_);
}

void Pack::load(ByteReader& in) {
    progress_ = in.get<Progress>();
    in.get_all<LaneRow>(state_);
}

}  // namespace rpswave
