// What the built-in model's modes need of the sampling, and what to tell a user who lacks it.
#pragma once

#include "rpswave/config/model_checks.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"

namespace rpswave {

class CyclicChecks final : public ModelChecks {
public:
    Outlook outlook(const Settings& settings, const Point& point) const override;
    Band peak_band(const Settings& settings, const Point& point) const override;
    SamplingNeeds needs(const Settings& settings, const Row& row) const override;
    Settling settling(const Settings& settings, const Point& point) const override;
    std::string describe(const Settings& settings) const override;
    Flags flags(const Settings& settings, const Measurement& measurement,
                const Row& row) const override;
    /// Names the rates that play no part, and says why the total damping or the correlation length
    /// is missing at points whose other modes are not.
    std::vector<Advice> advise(const Settings& settings,
                               const std::vector<Row>& points) const override;
};

/// The damping of the total mode, by linear-noise theory.
double total_decay(const CyclicSystem& system);

}  // namespace rpswave
