#include "rpswave/config/tie_pilot.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

constexpr std::uint32_t pilot_packs = 16;
constexpr std::size_t pilot_cells = 16;
constexpr Count pilot_capacity = 32;
/// Ties are strongest while the start is being forgotten.
constexpr double attempts_per_slot = 32;
constexpr std::array<double, 4> pilot_times{1.0 / 64, 1.0 / 16, 1.0 / 4, 1};
/// The largest of many inflations from so few packs comes out this high by chance.
constexpr double chance_inflation = 3;

/// Of one species' total at one time.
struct PilotSums {
    double values = 0, squares = 0, pack_squares = 0;
};

double run_pilot(const EngineType& type, const System& system, const Start& start,
                 const std::vector<double>& times) {
    const auto engine = type.make(system);
    const std::size_t lanes = type.width;
    std::vector<Count> counts(system.state_size() * lanes);
    LaneCensus census(system.species, lanes);
    std::vector<PilotSums> sums(times.size() * system.species);
    for (std::uint32_t pack = 0; pack < pilot_packs; ++pack) {
        start_pack(*engine, system, start, stream_key(system, 0, pack * type.width), type.width);
        for (std::size_t at = 0; at < times.size(); ++at) {
            engine->begin_span(times[at] - (at > 0 ? times[at - 1] : 0));
            std::int64_t effort = std::numeric_limits<std::int64_t>::max();
            engine->advance(effort);
            engine->snapshot(counts);
            census.clear();
            census.add(counts);
            for (std::size_t species = 0; species < system.species; ++species) {
                PilotSums& sum = sums[at * system.species + species];
                double of_pack = 0;
                for (const double total :
                     std::span(census.totals).subspan(species * lanes, lanes)) {
                    of_pack += total;
                    sum.squares += square(total);
                }
                sum.values += of_pack;
                sum.pack_squares += square(of_pack);
            }
        }
    }
    // These are whole numbers, so the answer is the same on every machine.
    const auto width = static_cast<double>(lanes);
    double inflation = 1;
    for (const auto& [values, squares, pack_squares] : sums) {
        const double of_packs = pack_squares - square(values) / pilot_packs;
        const double of_lanes = squares - square(values) / pilot_packs / width;
        inflation = of_lanes > 0 ? std::max(inflation, of_packs / of_lanes) : inflation;
    }
    return inflation > chance_inflation ? (inflation - 1) / (width - 1) : 0;
}

}  // namespace

double pilot_correlation(const EngineType& engine, System system, Start::Kind start,
                         const Sampling& sampling) {
    const std::size_t most_side = system.lattice.dimensions == 1 ? pilot_cells : 4;
    system.lattice.side = std::min(system.lattice.side, most_side);
    system.capacity = std::min(system.capacity, pilot_capacity);
    const double last = std::min(sampling.end_time(), attempts_per_slot / attempt_rate(system));
    // What happens before the first sample after time 0 has no error to inflate.
    const double first =
        std::min(last, sampling.burn_in > 0 ? sampling.burn_in : sampling.interval);
    std::vector<double> times;
    times.reserve(pilot_times.size());
    for (const double share : pilot_times) {
        times.push_back(std::max(first, share * last));
    }

    // Many parts of a job ask.
    static std::map<std::vector<double>, double> remembered;
    std::vector<double> key = system.signature;
    key.insert(key.end(), system.start_densities.begin(), system.start_densities.end());
    key.insert(key.end(), {first, last, system.slots(), 1.0 * system.capacity,
                           static_cast<double>(system.lattice.side), static_cast<double>(start),
                           static_cast<double>(engine_number(engine))});
    if (!remembered.contains(key)) {
        remembered[key] =
            run_pilot(engine, system,
                      {start == Start::Kind::random ? start : Start::Kind::uniform, {}}, times);
    }
    return remembered[key];
}

}  // namespace rpswave
