#include "rpswave/measure/spirals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rpswave/measure/phase_field.hpp"
#include "rpswave/support/ordered_sum.hpp"

namespace rpswave {
namespace {

/// The numbers are stored in result files.
enum class SpiralStatus { sound, no_wave, noise, unlike_densities };

/// In sides of the lattice. A phase that turns more slowly is uniform, and holds no wave.
constexpr double longest_spiral_wave = 2;
/// Smoothed white noise has 1/(4πσ²) cores to a cell. Spirals have far below this share of that.
constexpr double share_of_noise_cores = 0.5;
/// If one species is this many times as common as another, ψ need not circle the origin.
constexpr double most_density_ratio = 2;
/// As a density. A weaker mean field has died away, and its phase is that of its remains.
constexpr double least_mean_field_amplitude = 1e-4;

class SpiralsObservable final : public Observable {
public:
    explicit SpiralsObservable(const Measurement& measurement)
        : measurement_(measurement),
          series_(Means("core_series", {measurement.samples}, {}, true).with_exact_squares()),
          means_(
              Means("spirals", {first_density + measurement.system.species}).of(Terms::products)) {}

    std::vector<Schema> schemas() const override {
        return {means_.schemas()[0], means_.schemas()[1], series_.schemas()[0],
                series_.schemas()[1]};
    }

    /// The cores, and the wavelength in cells or 0 for none.
    std::size_t series_count() const override { return 2; }

    void look(const SnapshotBlock& block, Series series) override {
        if (!field_) {
            field_.emplace(measurement_.system, measurement_.smoothing);
        }
        field_->take(block);
        for (std::size_t time = 0; time < block_times && block.first + time < measurement_.samples;
             ++time) {
            const auto [cores, gradient, amplitude] = field_->shape_at(time);
            const bool is_alive =
                measurement_.stochastic ||
                amplitude > least_mean_field_amplitude * measurement_.system.capacity;
            series.at(0, block)[time] = is_alive ? cores : 0;
            series.at(1, block)[time] = is_alive && gradient * longest_spiral_wave * side() > two_pi
                                            ? two_pi / gradient
                                            : 0;
        }
    }

    void add(const Realisation& realisation, Tally& tally) override {
        const auto samples = static_cast<double>(measurement_.samples);
        const auto wavelengths = realisation.series[1];
        std::vector<double> terms{ordered_sum(realisation.series[0]) / samples,
                                  ordered_sum(wavelengths) / samples,
                                  std::ranges::count(wavelengths, 0.0) > 0 ? 1.0 : 0.0};
        for (std::size_t species = 0; species < measurement_.system.species; ++species) {
            terms.push_back(realisation.census.mean(species) / measurement_.system.capacity);
        }
        tally.add(series_, realisation.series[0]);
        tally.add(means_, terms);
    }

    void report(const PointSums& sums, Row& row) const override {
        row["smoothing"] = measurement_.smoothing;
        if (sums.find(means_.schema()) == nullptr) {
            return;
        }
        const auto means = means_.estimates(sums);
        const double spacing = measurement_.length / side();
        row.set("cores",
                covering_unseen(means[mean_cores], sums, measurement_.sampling.end_time()));
        if (means[lacks_wave].value == 0) {
            row.set("spiral_wavelength", {means[mean_wavelength].value * spacing,
                                          means[mean_wavelength].error * spacing});
        }
        row.set_code("spiral_status", status_of(means));
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        auto cores = series_.estimates(sums);
        for (std::size_t sample = 0; sample < cores.size(); ++sample) {
            cores[sample] =
                covering_unseen(cores[sample], sums, measurement_.sampling.time(sample));
        }
        put_estimates("core_series", cores, arrays);
    }

private:
    enum Term : std::size_t { mean_cores, mean_wavelength, lacks_wave, first_density };

    double side() const { return static_cast<double>(measurement_.system.lattice.side); }

    /// If all realisations have the same count, the next may still have another pair.
    Estimate covering_unseen(Estimate cores, const PointSums& sums, double time) const {
        const NamedSums* found = sums.find(means_.schema());
        if (found != nullptr && !std::isnan(cores.error) &&
            (time > 0 || measurement_.starts_at_random)) {
            cores.error = std::max(cores.error, 2 / static_cast<double>(found->realisations));
        }
        return cores;
    }

    SpiralStatus status_of(std::span<const Estimate> means) const {
        if (means[lacks_wave].value > 0) {
            return SpiralStatus::no_wave;
        }
        const auto [rarest, commonest] =
            std::ranges::minmax(means.subspan(first_density), {}, &Estimate::value);
        if (commonest.value > most_density_ratio * rarest.value) {
            return SpiralStatus::unlike_densities;
        }
        // Unsmoothed noise has a core in a third of the squares.
        const double of_noise = square(side()) / (3 + 2 * two_pi * square(measurement_.smoothing));
        return means[mean_cores].value > share_of_noise_cores * of_noise ? SpiralStatus::noise
                                                                         : SpiralStatus::sound;
    }

    Measurement measurement_;
    Means series_, means_;
    std::optional<PhaseField> field_;
};

std::vector<Shortfall> spiral_shortfalls(const Row& row) {
    const auto on_all = [](const std::string& reason) {
        return std::vector<Shortfall>{
            {"cores", reason}, {"core_series", reason}, {"spiral_wavelength", reason}};
    };
    switch (row.code<SpiralStatus>("spiral_status")) {
        case SpiralStatus::no_wave:
            return {
                {"spiral_wavelength",
                 "the phase is uniform in some snapshot, or has died away, so there is no "
                 "spiral_wavelength; spirals need a cycle that lasts, and room on the lattice"}};
        case SpiralStatus::noise:
            return on_all(
                "the cores are nearly as dense as in smoothed noise, so they and spiral_wavelength "
                "reflect the smoothing; spirals need a cycle that lasts without noise, fast enough "
                "hops, and time to form");
        case SpiralStatus::unlike_densities:
            return on_all(
                "the species' densities differ by over a factor of 2, so cores and "
                "spiral_wavelength may miss spirals; look at the trajectory");
        default:
            return {};
    }
}

std::string spirals_refusal(std::size_t species, const Lattice& lattice) {
    if (species < 3) {
        return fmt::format(
            "needs a cycle of three species or more, and this model has {}; choose another",
            species);
    }
    return lattice.dimensions == 2 && lattice.side > 1
               ? ""
               : "needs a square of several cells; use dimensions = 2 and cells = 2 or more";
}

}  // namespace

ObservableType spirals_observable() {
    constexpr int since = 130;
    auto columns = with_error(
        {.name = "cores", .long_name = "mean of core_series over the record", .since = since});
    std::ranges::copy(
        with_error({.name = "spiral_wavelength",
                    .long_name = "2 pi over the median gradient of the smoothed phase",
                    .since = since}),
        std::back_inserter(columns));
    columns.insert(
        columns.end(),
        {{.name = "smoothing",
          .long_name = "standard deviation in cells of the Gaussian that smooths the phase",
          .since = since},
         {.name = "spiral_status",
          .long_name = "whether cores and spiral_wavelength describe spirals",
          .type = Column::Type::code,
          .labels = {"sound", "no_wave", "noise", "unlike_densities"},
          .since = since}});
    return {.name = "spirals",
            .make = make_observable<SpiralsObservable>,
            .columns = columns,
            .arrays = array_with_error({"core_series", "cores of the smoothed phase", {"time"}}),
            .later_sums = {{"spirals", "spirals", since}},
            .presence = ObservableType::Presence::on_request,
            .since = since,
            .needs_steady_state = false,
            .spoilt_by = spoil_any,
            .headline = {"cores", "spiral_wavelength", "smoothing"},
            .shortfalls = spiral_shortfalls,
            .refusal = spirals_refusal};
}

}  // namespace rpswave
