#pragma once

#include <string>
#include <vector>

#include "rpswave/measure/observable.hpp"
#include "rpswave/theory/sampling_needs.hpp"

namespace rpswave {

struct Settings;

/// A warning, with what to change.
struct Advice {
    std::string key;  ///< the same for two texts about the same thing
    std::string text;
    std::vector<std::string> datasets{};  ///< that it bears on; if none is named, it bears on all
    Flags flag = 0;                       ///< that it explains, if any
};

/// What theory expects of a point before it is simulated.
struct Outlook {
    double event_rate = 0;           ///< real events per slot and unit time, along the path
    double variance = not_a_number;  ///< of ξ in a cell; NaN without a stable state
    /// The mean field is not at rest in a living stable state by the first sample.
    bool is_transient = false;
    /// The stable state has so few of some species that they are often all gone for a while.
    bool is_sparse = false;
};

/// How the mean field gets from the start to its last state or cycle.
struct Settling {
    double time = 0;       ///< until it is there, to within the lattice's fluctuations
    bool freezes = false;  ///< nothing happens in that state
};

/// What a model's reactions imply for the settings. This class works it out for any model. One that
/// knows closed forms, or has checks to add, derives from it.
class ModelChecks {
public:
    virtual ~ModelChecks() = default;

    virtual Outlook outlook(const Settings& settings, const Point& point) const;
    /// The bins of the spectrum's main peak.
    virtual Band peak_band(const Settings& settings, const Point& point) const;
    /// From what the row has measured, or else from theory.
    virtual SamplingNeeds needs(const Settings& settings, const Row& row) const;
    virtual Settling settling(const Settings& settings, const Point& point) const;
    /// Lines on the rates and the steady states, which a job prints first.
    virtual std::string describe(const Settings& settings) const;

    /// Flags that no single observable can tell.
    virtual Flags flags(const Settings& settings, const Measurement& measurement,
                        const Row& row) const;
    /// On the settings, and on these measured points, of which there may be none.
    virtual std::vector<Advice> advise(const Settings& /*settings*/,
                                       const std::vector<Row>& /*points*/) const {
        return {};
    }
};

}  // namespace rpswave
