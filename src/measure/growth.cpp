#include "rpswave/measure/growth.hpp"

#include "rpswave/measure/late_laws.hpp"
#include "rpswave/measure/unseen.hpp"

namespace rpswave {
namespace {

class GrowthObservable final : public Observable {
public:
    explicit GrowthObservable(const Measurement& measurement)
        : measurement_(measurement), laws_("growth", measurement) {}

    std::vector<Schema> schemas() const override { return {laws_.schema()}; }

    void add(const Realisation& realisation, Tally& tally) override {
        laws_.add(
            [&](std::size_t species, std::size_t sample, std::size_t) {
                return realisation.census.totals(species)[sample] / measurement_.system.slots();
            },
            tally);
    }

    void report(const PointSums& sums, Row& row) const override {
        const System& system = measurement_.system;
        for (std::size_t species = 0; species < system.species; ++species) {
            // Realisations that have all stopped changing say nothing of how far the next may go.
            const bool has_stopped = laws_.slope(sums, species, 0).error == 0;
            const double unseen = system.conserves(species) ? 0
                                  : has_stopped             ? unseen_density(measurement_, species,
                                                                             row.at("final_density", species))
                                                            : 1 / system.slots();
            row.set("density_exponent", laws_.exponent(sums, species, unseen), species);
            row.set("density_slope", laws_.slope(sums, species, unseen), species);
        }
    }

private:
    Measurement measurement_;
    LateLaws laws_;
};

}  // namespace

ObservableType growth_observable() {
    return {.name = "growth",
            .make = make_observable<GrowthObservable>,
            .columns = late_columns(
                {{"density_exponent",
                  "power of time that density_series follows, from a quarter of the last time on"},
                 {"density_slope", "slope of density_series, from half of the last time on"}}),
            .later_sums = {{"growth", "growth", 130, true}},
            .presence = ObservableType::Presence::companion,
            .goes_with = {"series"},
            .since = 130,
            .needs_steady_state = false,
            .needs_cells = false,
            .spoilt_by = spoil_any,
            .of_free_fronts = {"density_exponent", "density_slope"},
            .headline = {"density_exponent", "density_slope"}};
}

}  // namespace rpswave
