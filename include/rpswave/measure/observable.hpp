#pragma once

#include <memory>

#include "rpswave/measure/band.hpp"
#include "rpswave/measure/record.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/stats/estimate.hpp"
#include "rpswave/stats/named_sums.hpp"

namespace rpswave {

/// What decides the shape and the meaning of a point's sums.
struct Measurement {
    System system;
    Sampling sampling;    ///< of a spectrum
    std::size_t samples;  ///< of a record: more, if its spectrum is made in segments
    Band peak_band;
};

/// Something that is measured on every record and summed over realisations.
class Observable {
public:
    virtual ~Observable() = default;

    /// This and the constructor must be cheap, as both are used to estimate sizes.
    virtual std::vector<Schema> schemas() const = 0;

    virtual void add(Record& record, PointSums& sums) = 0;

    /// The values of its row's `quantities`.
    virtual std::vector<Estimate> report(const PointSums& /*sums*/) const { return {}; }
};

/// A row of the table of observables.
struct ObservableType {
    struct Quantity {
        std::string name, long_name;
    };

    std::string name;
    std::unique_ptr<Observable> (*make)(const Measurement&);
    bool in_every_file = false;          ///< otherwise a result says how many realisations have it
    std::vector<Quantity> quantities{};  ///< datasets, with their errors, that need no other code
};

template <class Class>
std::unique_ptr<Observable> make_observable(const Measurement& measurement) {
    return std::make_unique<Class>(measurement);
}

/// A program may add rows before it reads its arguments.
std::vector<ObservableType>& observable_types();

/// One of each observable.
class Observables {
public:
    explicit Observables(const Measurement& measurement);

    void add(Record& record, PointSums& sums);
    std::vector<Schema> schemas() const;
    const Observable& operator[](std::size_t row) const { return *all_[row]; }

private:
    std::vector<std::unique_ptr<Observable>> all_;
};

}  // namespace rpswave
