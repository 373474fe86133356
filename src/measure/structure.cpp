#include "rpswave/measure/structure.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <numeric>

#include "rpswave/random/stream.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

/// The variance of the highest shell's number, if each value were drawn again within its error.
double peak_variance(std::span<const Estimate> structure, std::size_t peak) {
    constexpr int draws = 400;
    constexpr double reach = 5;
    Stream noise({}, StreamId::start);
    boost::random::normal_distribution<double> normal;
    std::vector<std::pair<double, std::size_t>> highest(draws, {-infinity, peak});
    for (std::size_t shell = 0; shell < structure.size(); ++shell) {
        const auto [value, error] = structure[shell];
        if (value + reach * error >= structure[peak].value - reach * structure[peak].error) {
            for (auto& best : highest) {
                best = std::max(best, {value + error * normal(noise), shell});
            }
        }
    }
    double variance = 0;
    for (const auto& [value, shell] : highest) {
        variance += square(static_cast<double>(shell) - static_cast<double>(peak)) / draws;
    }
    return variance;
}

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
        : system_(measurement.system),
          samples_(measurement.samples),
          length_(measurement.length),
          shells_(shell_count(system_.lattice)),
          structure_("structure_factor", {system_.species, shells_}),
          correlation_("correlation", {system_.species, shells_}, {}, true) {}

    std::vector<Schema> schemas() const override {
        return {structure_.schemas()[0], structure_.schemas()[1], correlation_.schemas()[0],
                correlation_.schemas()[1]};
    }

    std::size_t total_count() const override {
        return system_.species * StructureSums::size(system_.lattice);
    }

    void total_up(const SnapshotBlock& block, std::span<double> parts) override {
        const std::size_t times = std::min(block_times, samples_ - block.first);
        const StructureSums& adder = tools().sums;
        for (std::size_t species = 0; species < system_.species; ++species) {
            const auto modes = tools().transform.of(block, species, times);
            const auto sums = parts.subspan(species * StructureSums::size(system_.lattice));
            for (std::size_t mode = 1; mode < modes.size() / BlockTransform::pairs; ++mode) {
                const Complex* const z = &modes[mode * BlockTransform::pairs];
                adder.add(mode,
                          (squared_modulus(z[0]) + squared_modulus(z[1])) +
                              (squared_modulus(z[2]) + squared_modulus(z[3])),
                          sums);
            }
        }
    }

    void add(const Realisation& realisation, Tally& tally) override {
        const std::size_t size = StructureSums::size(system_.lattice);
        std::vector<double> structure;
        std::vector<double> correlation;
        for (std::size_t species = 0; species < system_.species; ++species) {
            const auto totals = realisation.totals.subspan(species * size, size);
            std::vector<double> sums(totals.begin(), totals.end());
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
            std::copy_n(sums.begin(), shells_, std::back_inserter(structure));
            std::ranges::copy(tools().sums.correlation(sums), std::back_inserter(correlation));
        }
        tally.add(structure_, structure);
        tally.add(correlation_, correlation);
    }

    void report(const PointSums& sums, Row& row) const override {
        const auto all = structure_.estimates(sums);
        for (std::size_t species = 0; species < system_.species; ++species) {
            const auto structure = std::span(all).subspan(species * shells_, shells_);
            std::vector<double> values(shells_);
            std::ranges::transform(structure, values.begin(), &Estimate::value);
            const double wavelength = wavelength_of(values, length_);
            const auto peak =
                static_cast<std::size_t>(std::ranges::max_element(values) - values.begin());
            // A shell stands for a stretch of k, over which the true peak is spread evenly.
            const double variance = std::isfinite(wavelength * structure[peak].error)
                                        ? peak_variance(structure, peak) + 1.0 / 12
                                        : not_a_number;
            row.set("wavelength", {wavelength, square(wavelength) / length_ * std::sqrt(variance)},
                    species);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        put_estimates("structure_factor", structure_.estimates(sums), arrays);
        put_estimates("correlation", correlation_.estimates(sums), arrays);
    }

private:
    struct Tools {
        explicit Tools(const System& system) : transform(system), sums(system.lattice) {}

        BlockTransform transform;
        StructureSums sums;
    };

    Tools& tools() { return tools_ ? *tools_ : tools_.emplace(system_); }

    System system_;
    std::size_t samples_;
    double length_;
    std::size_t shells_;
    Means structure_, correlation_;
    std::optional<Tools> tools_;
};

}  // namespace

StructureSums::StructureSums(const Lattice& lattice) : lattice_(lattice), fft_(lattice.side) {
    const std::vector<double> sizes = Shells(lattice).sizes;
    const auto folded = [&](std::size_t n) { return std::min(n, lattice.side - n); };
    places_.reserve(lattice.cells());
    for (std::size_t mode = 0; mode < lattice.cells(); ++mode) {
        const std::size_t x = folded(mode % lattice.side);
        const std::size_t y = folded(mode / lattice.side);
        const std::size_t shell = shell_of(x, y);
        const bool is_kept = shell < sizes.size();
        places_.push_back(
            {static_cast<std::uint32_t>(is_kept ? shell : 0),
             static_cast<std::uint32_t>(sizes.size() + x),
             static_cast<std::uint32_t>(sizes.size() + (lattice.dimensions == 1 ? x : y)),
             is_kept ? 1 / sizes[shell] : 0});
    }
}

std::vector<double> StructureSums::correlation(std::span<const double> sums) {
    const std::size_t shells = shell_count(lattice_);
    std::ranges::copy(sums.subspan(shells, shells), fft_.input().begin());
    std::vector<double> values;
    for (const Complex sum : fft_.run().first(shells)) {
        values.push_back(sum.real() / (2 * static_cast<double>(lattice_.cells())));
    }
    return values;
}

double wavelength_of(std::span<const double> structure, double length) {
    constexpr double rounding = 1e-12;
    const auto peak = std::ranges::max_element(structure);
    const auto [lowest, highest] =
        std::ranges::minmax(structure.subspan(std::min<std::size_t>(1, structure.size() - 1)));
    const bool is_flat = structure.size() > 2 && highest - lowest <= rounding * highest;
    return peak != structure.begin() && *peak > rounding && !is_flat
               ? length / static_cast<double>(peak - structure.begin())
               : not_a_number;
}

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
        .headline = {"wavelength"}};
    std::ranges::copy(
        array_with_error(
            {"correlation", "mean of xi(x) xi(x + r) along the axes", {"species", "r"}}),
        std::back_inserter(type.arrays));
    return type;
}

}  // namespace rpswave
