#include "rpswave/measure/fronts.hpp"

#include <algorithm>

#include "rpswave/measure/loss_timing.hpp"

namespace rpswave {
namespace {

/// The far side is the middle of the widest gap along an axis, and so much of that gap.
constexpr std::size_t gap_to_far_side = 8;
/// Of the realisations that still have what was placed. Fewer move no number by its error.
constexpr double harmless_wrapped_share = 0.01;

/// For each place along an axis, whether it is on the far side of those that are occupied.
std::vector<bool> far_side_of(const std::vector<bool>& occupied) {
    const std::size_t side = occupied.size();
    std::size_t widest = 0;
    std::size_t end = 0;
    for (std::size_t at = 0, gap = 0; at < 2 * side; ++at) {
        gap = occupied[at % side] ? 0 : gap + 1;
        end = gap > widest ? at + 1 : end;
        widest = std::max(widest, gap);
    }
    std::vector<bool> far(side);
    const std::size_t width = widest == 0 || widest >= side ? 0 : 1 + widest / gap_to_far_side;
    for (std::size_t at = 0; at < width; ++at) {
        far[(end - (widest + width + 1) / 2 + at) % side] = true;
    }
    return far;
}

/// The cells on the far side of those at which any of these species start.
std::vector<std::size_t> far_cells(const Measurement& measurement,
                                   const std::vector<std::size_t>& sources) {
    const System& system = measurement.system;
    const std::size_t side = system.lattice.side;
    std::vector<bool> columns(side);
    std::vector<bool> rows(side, system.lattice.dimensions == 1);
    for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
        if (std::ranges::any_of(sources, [&](std::size_t species) {
                return measurement.given_start->at(cell * system.species + species) > 0;
            })) {
            columns[cell % side] = rows[cell / side] = true;
        }
    }
    columns = far_side_of(columns);
    rows = far_side_of(rows);
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
        if (columns[cell % side] || rows[cell / side]) {
            cells.push_back(cell);
        }
    }
    return cells;
}

/// The places [cell][species] that a front reaches last. A species that the start lacks follows
/// those that start in a region, unless the rest can make it anywhere.
std::vector<std::size_t> far_places(const Measurement& measurement) {
    const System& system = measurement.system;
    std::vector<std::size_t> local;
    std::array<double, content_count> everywhere{};
    everywhere[vacancy] = system.slots();
    for (std::size_t species = 0; species < system.species; ++species) {
        const bool is_drawn = measurement.starts_at_random && system.start_densities[species] > 0;
        if (!is_drawn && !far_cells(measurement, {species}).empty()) {
            local.push_back(species);
        } else if (measurement.start_densities[species] > 0) {
            everywhere[species] = system.slots();
        }
    }
    const Prospects unaided = system.prospects_of(everywhere);
    std::vector<std::size_t> places;
    for (std::size_t species = 0; species < system.species; ++species) {
        if (everywhere[species] == 0 && !unaided.can_rise[species]) {
            for (const std::size_t cell :
                 far_cells(measurement,
                           std::ranges::count(local, species) > 0 ? std::vector{species} : local)) {
                places.push_back(cell * system.species + species);
            }
        }
    }
    return places;
}

class FrontsObservable final : public Observable {
public:
    explicit FrontsObservable(const Measurement& measurement) : measurement_(measurement) {}

    std::vector<Schema> schemas() const override { return {outcomes_}; }
    /// The individuals on the far side.
    std::size_t series_count() const override { return measurement_.watches_fronts ? 1 : 0; }

    void look(const SnapshotBlock& block, Series series) override {
        if (!measurement_.watches_fronts) {
            return;
        }
        std::array<double, block_times> sums{};
        for (const std::size_t place : watched()) {
            for (std::size_t time = 0; time < block_times; ++time) {
                sums[time] += block.counts[place * block_times + time];
            }
        }
        std::ranges::copy(sums, series.at(0, block));
    }

    void add(const Realisation& realisation, Tally& tally) override {
        if (!measurement_.watches_fronts || watched().empty()) {
            return;
        }
        const bool has_wrapped = std::ranges::any_of(realisation.series[0], is_present);
        const bool lasts = is_present(
            realisation.census.totals(watched().front() % measurement_.system.species).back());
        tally.count(outcomes_, std::array<std::uint64_t, 2>{has_wrapped ? 1U : 0U,
                                                            has_wrapped || lasts ? 1U : 0U});
    }

    void report(const PointSums& sums, Row& row) const override {
        if (const NamedSums* outcomes = sums.find(outcomes_)) {
            row["wrapped_realisations"] = outcomes->value(0);
            row.raise(
                flag_if(outcomes->value(0) > harmless_wrapped_share * outcomes->value(1), wrapped));
        }
    }

private:
    const std::vector<std::size_t>& watched() {
        return places_ ? *places_ : places_.emplace(far_places(measurement_));
    }

    Measurement measurement_;
    std::optional<std::vector<std::size_t>> places_;
    Schema outcomes_{
        "wrapped", 1, {2}, {0}};  ///< those that reached round, and those that could yet
};

}  // namespace

ObservableType fronts_observable() {
    return {
        .name = "fronts",
        .make = make_observable<FrontsObservable>,
        .columns = {{.name = "wrapped_realisations",
                     .long_name = "realisations in which what was placed reached round the lattice",
                     .type = Column::Type::count,
                     .since = 130}},
        .presence = ObservableType::Presence::companion,
        .goes_with = {"series", "extinction", "profile"},
        .since = 130,
        .needs_steady_state = false,
        .needs_cells = false};
}

}  // namespace rpswave
