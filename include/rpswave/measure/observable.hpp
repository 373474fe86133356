// What is measured on every realisation and summed over the ensemble, and the rows that list it.
#pragma once

#include <any>
#include <functional>
#include <memory>
#include <optional>

#include "rpswave/measure/band.hpp"
#include "rpswave/measure/census.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/measure/table.hpp"
#include "rpswave/measure/tie.hpp"
#include "rpswave/model/model.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/stats/tally.hpp"

namespace rpswave {

/// What decides the shape and the meaning of a point's sums.
struct Measurement {
    System system;
    Sampling sampling;    ///< of a spectrum
    std::size_t samples;  ///< of a record: more, if its spectrum is made in segments
    Band peak_band{};
    bool stochastic = true;  ///< otherwise the records are of the mean field
    std::any options{};      ///< the settings that only this kind of model has
    Tie tie{};
    bool starts_at_random = true;
    double length = 1;  ///< of the domain's side
    Point point{};
    /// Those of the start that is used, which may be rounded or given.
    std::vector<double> start_densities = system.start_densities;
    /// As [cell][species]; null unless it is from a file or has placements.
    std::shared_ptr<const std::vector<Count>> given_start{};
    /// Species come and go in its steady state, so one is lost only if nothing can bring it back.
    bool is_sparse = false;
    /// The realisations that a stopped job has begun, and that are not in the sums.
    std::size_t unfinished = 0;
    double smoothing = 0;   ///< in cells, of the field whose phase shows spirals
    double relaxation = 0;  ///< about how long its slowest mode lives; 0 if theory cannot tell
    bool watches_fronts = false;
    std::size_t count_bins = 0;  ///< that the file has room for, in a distribution

    Conditions conditions() const { return {point, system.lattice, length}; }
};

/// One realisation after its last snapshot, as an observable sees it.
struct Realisation {
    std::uint64_t events;
    Census census;
    Series series;  ///< that this observable made in `look`
    /// I/Δt as [species][shell][frequency]. Only for an observable that `needs_record`.
    std::function<std::span<const double>()> power;
    std::span<const double> totals{};  ///< of the parts that this observable made in `total_up`
};

/// It holds no state of a realisation, so one object serves all the lanes of a pack.
class Observable {
public:
    virtual ~Observable() = default;

    /// This and the constructor must be cheap, as both are used to estimate sizes.
    virtual std::vector<Schema> schemas() const = 0;
    /// How many numbers it keeps of each snapshot.
    virtual std::size_t series_count() const { return 0; }
    /// Writes those numbers for one block. Blocks may come in any order.
    virtual void look(const SnapshotBlock& /*block*/, Series /*series*/) {}

    /// How many numbers it keeps only as sums over time.
    virtual std::size_t total_count() const { return 0; }

    /// How many of those, at their end, release 1.2.0 did not keep.
    virtual std::size_t new_total_count() const { return 0; }
    /// Adds one block's part of those to `parts`, which are zero.
    virtual void total_up(const SnapshotBlock& /*block*/, std::span<double> /*parts*/) {}
    virtual void add(const Realisation& realisation, Tally& tally) = 0;
    /// Fills in its columns, and raises any flags. The sums per bin may be absent.
    virtual void report(const PointSums& sums, Row& row) const = 0;
    virtual void report_arrays(const PointSums& /*sums*/, Arrays& /*arrays*/) const {}
};

/// Why a number is missing, and what to change.
struct Shortfall {
    std::string dataset, reason;
};

/// A row of a model's list of observables.
struct ObservableType {
    /// When it is measured.
    enum class Presence {
        usual,             ///< unless the user lists the observables and leaves it out
        on_request,        ///< only if the user lists it
        always,            ///< the user has no say
        for_steady_state,  ///< if another needs a steady state
        companion,         ///< with any of those that it `goes_with`
    };
    /// Sums that a file's earlier realisations may lack. The dataset NAME_realisations counts the
    /// realisations that have them.
    struct LaterSums {
        std::string name;
        std::string schema;     ///< the name of one of the observable's
        int since = 0;          ///< as for a `Column`
        bool is_extra = false;  ///< nobody asked for them, so a file that has none gets no warning
    };

    std::string name;
    std::unique_ptr<Observable> (*make)(const Measurement&);
    std::vector<Column> columns{};
    std::vector<ArrayDataset> arrays{};
    std::vector<LaterSums> later_sums{};
    Presence presence = Presence::usual;
    std::vector<std::string> goes_with{};
    int since = 0;              ///< as for a `Column`
    bool needs_record = false;  ///< all of a realisation's snapshots at once
    bool needs_steady_state = true;
    bool needs_cells = true;           ///< otherwise the census is all that it reads
    bool keeps_each_x = false;         ///< it has a series for each species and place along x
    bool checks_steady_state = false;  ///< for losses and drift, which only one need do
    /// It measures frequencies. The interval and the record's length must then suit the lines, and
    /// the model's theories of the spectrum are set beside it.
    bool needs_frequencies = false;
    Flags spoilt_by = spoil_steady;             ///< the flags that condemn its numbers
    std::vector<std::string> of_free_fronts{};  ///< the datasets that `wrapped` condemns too
    /// The columns that a job prints in a table of their own.
    std::vector<std::string> headline{};
    /// Those that it prints beside the verdict of the theories.
    std::vector<std::string> judged_headline{};
    /// The numbers that a point lacks.
    std::vector<Shortfall> (*shortfalls)(const Row&) = nullptr;
    /// What it needs of the model and the lattice, if they lack that.
    std::string (*refusal)(std::size_t species, const Lattice&) = nullptr;
    /// Fills in the columns and arrays of its own theory, beside any that are measured.
    void (*predict)(const Measurement&, Row&, Arrays&) = nullptr;

    /// The names of its columns and arrays that have an error.
    std::vector<std::string> estimates() const;
    /// How many realisations of a point it has measured.
    double realisations_in(const Row& point) const;
};

template <class Class>
std::unique_ptr<Observable> make_observable(const Measurement& measurement) {
    return std::make_unique<Class>(measurement);
}

/// The census and all the observables' series, and then their totals, of one realisation.
using Digest = AlignedDoubles;

/// One of each observable in a list.
class Observables {
public:
    Observables(const std::vector<ObservableType>& types, Measurement measurement);

    const Measurement& measurement() const { return measurement_; }
    std::vector<Schema> schemas() const;
    std::size_t digest_size() const { return totals_place() + parts_.size(); }

    /// Release 1.2.0 kept only the first of the series, and the first of the totals.
    std::size_t older_digest_size() const { return older_series_size_ + older_total_count_; }
    /// Today's form of such a digest. Its missing series are NaN so far, and its missing totals 0.
    Digest from_older(std::span<const double> older) const;

    /// Reads the block at `first_in_record` of a record, as the one at sample `first`.
    void look(const Record& record, std::size_t first_in_record, std::size_t first, Digest& digest);
    /// The same for every block from `first` on, when all are like the record's first.
    void look_at_still(const Record& record, std::size_t first, Digest& digest);

    /// Adds a realisation whose blocks have all been looked at.
    void add(Digest& digest, std::uint64_t events,
             const std::function<std::span<const double>(const Census&)>& power, Tally& tally);
    /// Both steps, for a whole record on this rank.
    void measure(const Record& record, std::uint64_t events, Tally& tally);

    void report(const PointSums& sums, Row& row) const;
    void report_arrays(const PointSums& sums, Arrays& arrays) const;

private:
    std::size_t totals_place() const {
        return series_count_ * Series::stride_for(measurement_.samples);
    }
    void add_parts(std::size_t first, Digest& digest) const;

    const std::vector<ObservableType>& types_;
    Measurement measurement_;
    std::vector<std::unique_ptr<Observable>> all_;
    std::vector<std::size_t> first_series_;  ///< of each
    std::vector<std::size_t> first_total_;
    std::size_t series_count_;
    std::size_t older_series_size_ = 0, older_total_count_ = 0;
    std::vector<double> parts_;  ///< of the totals, from the last block
    AlignedDoubles block_;
    Digest digest_;
    std::optional<Periodogram> periodogram_;
};

}  // namespace rpswave
