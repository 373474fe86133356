#include "rpswave/engine/start.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rpswave/engine/engine.hpp"

namespace rpswave {

namespace {

bool fills_vacancies(const Reaction& reaction) {
    return reaction.gain(vacancy) < 0;
}

std::vector<Count> rounded_cell(const System& system) {
    std::vector<double> wanted = system.start_densities;
    std::vector<Count> counts;
    for (double& amount : wanted) {
        amount *= system.capacity;
        counts.push_back(static_cast<Count>(std::lround(amount)));
    }
    const auto spare = [&] { return system.capacity - std::reduce(counts.begin(), counts.end()); };
    // In a model without vacancies, one that rounding left would stay for ever.
    const bool stays_full =
        std::reduce(wanted.begin(), wanted.end()) > system.capacity * (1 - 1e-9) &&
        std::ranges::none_of(system.reactions, fills_vacancies);
    if (spare() < 0 || stays_full) {
        for (std::size_t species = 0; species < counts.size(); ++species) {
            counts[species] = static_cast<Count>(wanted[species]);
            wanted[species] -= counts[species];
        }
    }
    while (stays_full && spare() > 0) {
        const auto most_short = std::ranges::max_element(wanted);
        ++counts[static_cast<std::size_t>(most_short - wanted.begin())];
        *most_short -= 1;
    }
    return counts;
}

std::vector<double> densities_before_placing(const Start& start, const System& system) {
    using Kind = Start::Kind;
    const auto& [kind, counts] = start;
    if (kind == Kind::random) {
        return system.start_densities;
    }
    const std::vector<Count> rounded =
        kind == Kind::uniform ? rounded_cell(system) : std::vector<Count>{};
    const std::vector<Count>& cells = kind == Kind::uniform ? rounded : counts;
    std::vector<double> densities(system.species);
    for (std::size_t at = 0; at < cells.size(); ++at) {
        densities[at % system.species] += cells[at];
    }
    for (double& density : densities) {
        density /= kind == Kind::uniform ? system.capacity : system.slots();
    }
    return densities;
}

std::vector<Count> state_before_placing(const Start& start, const System& system,
                                        const StreamKey& key) {
    using Kind = Start::Kind;
    const auto& [kind, counts] = start;
    if (kind == Kind::given) {
        return counts;
    }
    const std::vector<Count> rounded = rounded_cell(system);
    std::vector<Count> state;
    state.reserve(system.state_size());
    Stream stream(key, StreamId::start);
    for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
        Count free = system.capacity;
        double taken = 0;
        for (std::size_t species = 0; species < system.species; ++species) {
            const double density = system.start_densities[species];
            state.push_back(kind == Kind::uniform
                                ? rounded[species]
                                : static_cast<Count>(stream.binomial(free, density / (1 - taken))));
            free -= state.back();
            taken += density;
        }
    }
    return state;
}

}  // namespace

void apply_placements(const System& system, std::size_t cell, std::span<Count> counts) {
    for (const Placement& placement : system.placements) {
        if (placement.covers(system.lattice, cell)) {
            placement.put_in(counts, system.capacity);
        }
    }
}

std::vector<double> Start::mean_densities(const System& system) const {
    std::vector<double> densities = densities_before_placing(*this, system);
    if (system.placements.empty()) {
        return densities;
    }
    // For a random start, the rounded one stands in for what the placed individuals replace.
    const auto before =
        state_before_placing(kind == Kind::random ? Start{Kind::uniform, {}} : *this, system, {});
    const auto after = typical_state(system);
    std::vector<double> changes(system.species);
    for (std::size_t at = 0; at < after.size(); ++at) {
        changes[at % system.species] += after[at] - before[at];
    }
    double sum = 0;
    for (std::size_t species = 0; species < system.species; ++species) {
        const double total = densities[species] * system.slots();
        sum += densities[species] =
            std::max(0.0, (kind == Kind::random ? total : std::round(total)) + changes[species]) /
            system.slots();
    }
    for (double& density : densities) {
        density /= kind == Kind::random ? std::max(1.0, sum) : 1;
    }
    return densities;
}

std::vector<Count> Start::state(const System& system, const StreamKey& key) const {
    std::vector<Count> state = state_before_placing(*this, system, key);
    for (std::size_t cell = 0; !system.placements.empty() && cell < system.lattice.cells();
         ++cell) {
        apply_placements(system, cell,
                         std::span(state).subspan(cell * system.species, system.species));
    }
    return state;
}

std::vector<Count> Start::typical_state(const System& system) const {
    return kind == Kind::random ? Start{Kind::uniform, {}}.state(system, {}) : state(system, {});
}

void start_pack(Engine& engine, const System& system, const Start& start, const StreamKey& key,
                std::uint32_t lanes) {
    if (WideEngine* wide = engine.as_wide()) {
        wide->restart_from(start, key, lanes);
        return;
    }
    std::vector<Count> states;
    states.reserve(lanes * system.state_size());
    for (std::uint32_t lane = 0; lane < lanes; ++lane) {
        std::ranges::copy(start.state(system, {key.digest, key.realisation + lane}),
                          std::back_inserter(states));
    }
    engine.restart(key, states);
}

}  // namespace rpswave
