#include "rpswave/measure/structure.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/spatial_contrast.hpp"
#include "rpswave/measure/structure_sums.hpp"
#include "rpswave/measure/wavelength.hpp"
#include "rpswave/stats/packs.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

/// Transforms one species of a block in space. Two consecutive times are the real and the imaginary
/// part of one transform. Over a mode and its opposite, that leaves their summed power as it is.
class BlockTransform {
public:
    static constexpr int pairs = block_times / 2;

    explicit BlockTransform(const System& system)
        : species_(system.species),
          transformed_(system.lattice.cells() * block_times),
          padded_(transformed_.size()),
          in_block_(plan(system.lattice, static_cast<int>(species_) * pairs)),
          in_padded_(plan(system.lattice, pairs)) {}

    /// [mode][pair], of the block's first times.
    std::span<const Complex> of(const SnapshotBlock& block, std::size_t species,
                                std::size_t times) {
        const double* const counts = block.counts + species * block_times;
        if (times == block_times) {
            // FFTW only reads it.
            auto* const input = const_cast<double*>(counts);
            fftw_execute_dft(in_block_.get(), as_fftw(as_complex({input, block_times})),
                             as_fftw(as_complex(transformed_)));
        } else {
            for (std::size_t at = 0; at < padded_.size(); at += block_times) {
                std::copy_n(counts + at * species_, times, &padded_[at]);
            }
            fftw_execute(in_padded_.get());
        }
        return as_complex(transformed_);
    }

private:
    FftPlan plan(const Lattice& lattice, int stride) {
        const std::array sizes{static_cast<int>(lattice.rows()), static_cast<int>(lattice.side)};
        return FftPlan(fftw_plan_many_dft(2, sizes.data(), pairs, as_fftw(as_complex(padded_)),
                                          nullptr, stride, 1, as_fftw(as_complex(transformed_)),
                                          nullptr, pairs, 1, FFTW_FORWARD, FFTW_ESTIMATE));
    }

    std::size_t species_;
    AlignedDoubles transformed_;
    AlignedDoubles padded_;  ///< [cell][time], with zeros after the record's end
    FftPlan in_block_, in_padded_;
};

class StructureObservable final : public Observable {
public:
    explicit StructureObservable(const Measurement& measurement)
        : measurement_(measurement),
          system_(measurement_.system),
          samples_(measurement.samples),
          shells_(shell_count(system_.lattice)),
          radii_(ring_radii(system_.lattice)),
          size_(StructureSums::size(system_.lattice)),
          structure_(Means("structure_factor", {system_.species, shells_}).of(Terms::products)),
          corners_(Means("structure_corners", {system_.species, radii_.size() - shells_})
                       .of(Terms::products)),
          correlation_(
              Means("correlation", {system_.species, shells_}, {}, true).of(Terms::products)),
          uniform_("uniform_mode", uniform_terms * system_.species),
          contrast_(measurement) {}

    std::vector<Schema> schemas() const override {
        std::vector<Schema> schemas{uniform_.schema(), contrast_.schema()};
        for (const Means* means : {&structure_, &corners_, &correlation_}) {
            std::ranges::copy(means->schemas(), std::back_inserter(schemas));
        }
        return schemas;
    }

    // For each species its shells and its axis; then for each its corners; and last the samples
    // that those corners have seen.
    std::size_t total_count() const override {
        return 2 * system_.species * shells_ + new_total_count();
    }
    std::size_t new_total_count() const override { return system_.species * corner_count() + 1; }

    void total_up(const SnapshotBlock& block, std::span<double> parts) override {
        const std::size_t times = std::min(block_times, samples_ - block.first);
        const StructureSums& adder = tools().sums;
        for (std::size_t species = 0; species < system_.species; ++species) {
            const auto modes = tools().transform.of(block, species, times);
            std::vector<double>& sums = tools().scratch;
            sums.assign(size_, 0.0);
            for (std::size_t mode = 1; mode < modes.size() / BlockTransform::pairs; ++mode) {
                const Complex* const z = &modes[mode * BlockTransform::pairs];
                adder.add(mode,
                          (squared_modulus(z[0]) + squared_modulus(z[1])) +
                              (squared_modulus(z[2]) + squared_modulus(z[3])),
                          sums);
            }
            for (std::size_t at = 0; at < size_; ++at) {
                parts[total_at(species, at)] = sums[at];
            }
        }
        parts[total_count() - 1] = static_cast<double>(times);
    }

    void add(const Realisation& realisation, Tally& tally) override {
        std::vector<double> corners;
        std::vector<double> of_uniform;
        std::vector<double> structure;
        std::vector<double> correlation;
        for (std::size_t species = 0; species < system_.species; ++species) {
            std::vector<double> sums(size_);
            for (std::size_t at = 0; at < size_; ++at) {
                sums[at] = realisation.totals[total_at(species, at)];
            }
            for (double& corner : std::span(sums).subspan(shells_, corner_count())) {
                corner *= static_cast<double>(samples_) /
                          std::max(1.0, realisation.totals[total_count() - 1]);
            }
            // Only k = 0 depends on the record's mean, which was not known before.
            const double mean =
                realisation.census.mean(species) * static_cast<double>(system_.lattice.cells());
            double uniform = 0;
            for (const double total : realisation.census.totals(species)) {
                uniform += square(total - mean);
            }
            tools().sums.add(0, uniform, sums);
            for (double& sum : sums) {
                sum /= system_.slots() * static_cast<double>(samples_);
            }
            const std::span rings(sums.data(), radii_.size());
            std::ranges::copy(rings.first(shells_), std::back_inserter(structure));
            std::ranges::copy(rings.subspan(shells_), std::back_inserter(corners));
            const double level = (mean - measurement_.start_densities[species] * system_.slots()) /
                                 std::sqrt(system_.slots());
            of_uniform.insert(of_uniform.end(), {sums[0], level, square(level)});
            contrast_.take(rings, level);
            std::ranges::copy(tools().sums.correlation(sums), std::back_inserter(correlation));
        }
        tally.add(structure_, structure);
        tally.add(corners_, corners);
        tally.add(correlation_, correlation);
        tally.add(uniform_, of_uniform);
        contrast_.add_to(tally);
    }

    void report(const PointSums& sums, Row& row) const override {
        const NamedSums* found = sums.find(structure_.schema());
        if (found == nullptr) {
            return;
        }
        const double packs = packs_for_errors(sums, found->realisations).packs;
        const double units = packs > 0 ? packs : static_cast<double>(found->realisations);
        contrast_.report(measurement_, sums, row);
        const auto shells = structure_of(sums);
        const auto corners = corners_.estimates(sums);

        // The work of release 1.2.0 has no corners.
        const bool has_corners =
            corner_count() == 0 || std::isfinite(corners[0].error) || !measurement_.stochastic;
        for (std::size_t species = 0; species < system_.species; ++species) {
            std::vector<Estimate> rings;
            std::ranges::copy(std::span(shells).subspan(species * shells_, shells_),
                              std::back_inserter(rings));
            if (has_corners) {
                std::ranges::copy(
                    std::span(corners).subspan(species * corner_count(), corner_count()),
                    std::back_inserter(rings));
            }
            Wavelength wavelength = wavelength_of(rings, units);
            if (!has_corners &&
                wavelength.size.value == measurement_.length / radii_[shells_ - 1]) {
                wavelength = {WavelengthStatus::no_peak};  // S may well go on rising
            }
            row.set("wavelength", wavelength.size, species);
            row.at("wavelength_status", species) = static_cast<int>(wavelength.status);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        auto correlation = correlation_.estimates(sums);
        const auto cells = static_cast<double>(system_.lattice.cells());
        for (std::size_t species = 0; species < system_.species; ++species) {
            const Estimate between = uniform_variance(sums, species, 0);
            for (Estimate& at : std::span(correlation).subspan(species * shells_, shells_)) {
                at = widened({at.value + between.value / cells, at.error}, between.error / cells);
            }
        }
        put_estimates("structure_factor", structure_of(sums), arrays);
        put_estimates("correlation", correlation, arrays);
    }

private:
    /// For each species: the variance of the total about a record's mean, that mean, and its
    /// square.
    static constexpr std::size_t uniform_terms = 3;

    std::size_t corner_count() const { return radii_.size() - shells_; }

    /// Where one of a species' `StructureSums` is among the totals.
    std::size_t total_at(std::size_t species, std::size_t sum) const {
        if (sum >= shells_ && sum < radii_.size()) {
            return 2 * system_.species * shells_ + species * corner_count() + sum - shells_;
        }
        return 2 * species * shells_ + (sum < shells_ ? sum : sum - corner_count());
    }

    /// The variance of the records' means at k = 0, plus `within` times the variance about those.
    Estimate uniform_variance(const PointSums& sums, std::size_t species, double within) const {
        const NamedSums* all = sums.find(structure_.schema());
        const Resamples means = uniform_.resample(sums);
        const double count = all != nullptr ? static_cast<double>(all->realisations) : 0;
        if (count >= 2 && means.realisations == count) {
            return means.estimate([&](const std::vector<double>& terms) {
                const double* const of = &terms[uniform_terms * species];
                return within * of[0] + std::max(0.0, of[2] - square(of[1])) * count / (count - 1);
            });
        }
        // The work of release 1.2.0 lacks those sums, and one record has no mean but its own.
        const Estimate between =
            count >= 2 ? variance_between_records(measurement_, sums, species) : Estimate{0, 0};
        const Estimate own = structure_.estimates(sums)[species * shells_];
        return widened({within * own.value + between.value, within * own.error}, between.error);
    }

    /// [species][shell], about the mean of the ensemble. About each record's own mean, S would dip
    /// at k = 0, and the next shell would pass for a peak.
    std::vector<Estimate> structure_of(const PointSums& sums) const {
        auto shells = structure_.estimates(sums);
        for (std::size_t species = 0; species < system_.species; ++species) {
            shells[species * shells_] = uniform_variance(sums, species, 1);
        }
        return shells;
    }

    Wavelength wavelength_of(std::span<const Estimate> rings, double units) const {
        if (measurement_.stochastic) {
            return measured_wavelength(rings, radii_, measurement_.length, units);
        }
        std::vector<double> values(rings.size());
        std::ranges::transform(rings, values.begin(), &Estimate::value);
        return exact_wavelength(values, radii_, measurement_.length);
    }

    struct Tools {
        explicit Tools(const System& system) : transform(system), sums(system.lattice) {}

        BlockTransform transform;
        StructureSums sums;
        std::vector<double> scratch;
    };

    Tools& tools() { return tools_ ? *tools_ : tools_.emplace(system_); }

    Measurement measurement_;
    const System& system_;
    std::size_t samples_, shells_;
    std::vector<double> radii_;
    std::size_t size_;  ///< of one species' `StructureSums`
    Means structure_, corners_, correlation_;
    GroupedMeans uniform_;
    SpatialContrast contrast_;
    std::optional<Tools> tools_;
};

std::vector<Shortfall> why_no_wavelength(const Row& row) {
    const std::map<WavelengthStatus, std::string> reasons{
        {WavelengthStatus::no_peak,
         "S(k) has no peak that stands clearly above k = 0 and the longer waves; a weak one needs "
         "more realisations"},
        {WavelengthStatus::longest_wave,
         "S(k) is highest at the longest wave that fits; use more cells"},
        {WavelengthStatus::too_few,
         "one realisation cannot tell a peak of S(k) from chance; use 8 or more"}};
    std::set<WavelengthStatus> statuses;
    for (std::size_t species = 0; species < row.columns().width(row.columns()["wavelength"]);
         ++species) {
        statuses.insert(
            static_cast<WavelengthStatus>(static_cast<int>(row.at("wavelength_status", species))));
    }
    std::vector<Shortfall> shortfalls;
    for (const auto& [status, reason] : reasons) {
        if (statuses.contains(status)) {
            shortfalls.push_back(
                {"wavelength",
                 fmt::format("{} no wavelength, since {}",
                             statuses.size() > 1 ? "some species have" : "there is", reason)});
        }
    }
    return shortfalls;
}

}  // namespace

ObservableType structure_observable() {
    ObservableType type{
        .name = "structure",
        .make = make_observable<StructureObservable>,
        .columns = with_error(
            Column{.name = "wavelength",
                   .long_name = "2 pi over the k at which structure_factor peaks; NaN if that is 0",
                   .per_species = true}),
        .arrays =
            array_with_error({"structure_factor", "static structure factor", {"species", "k"}}),
        .later_sums = {{"structure", "structure_factor"}},
        .presence = ObservableType::Presence::on_request,
        .headline = {"wavelength"},
        .shortfalls = why_no_wavelength};
    type.columns.push_back(
        {.name = "wavelength_status",
         .long_name = "whether wavelength has a value, or why not",
         .type = Column::Type::code,
         .per_species = true,
         .labels = {wavelength_status_names.begin(), wavelength_status_names.end()},
         .blank = static_cast<double>(WavelengthStatus::not_measured),
         .since = 130});
    std::ranges::copy(
        array_with_error(
            {"correlation", "mean of xi(x) xi(x + r) along the axes", {"species", "r"}}),
        std::back_inserter(type.arrays));
    std::ranges::copy(
        contrast_columns("spatial_contrast", "highest structure_factor at k > 0, over that at 0"),
        std::back_inserter(type.columns));
    return type;
}

}  // namespace rpswave
