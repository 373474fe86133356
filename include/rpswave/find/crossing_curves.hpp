#pragma once

#include "rpswave/config/curve_study.hpp"
#include "rpswave/find/bracket_search.hpp"

namespace rpswave {

/// The table of the answers to a question, one for each curve.
std::shared_ptr<const CurveStudy> crossing_curves(const Settings& settings, std::string observable);

Row crossing_row(const Settings& settings, const Point& curve, const SearchAnswer& answer,
                 double by_theory);

/// What a measured point says of the question. Only flags that bear on its number count.
TrialOutcome outcome_of(const Settings& settings, const Row& point);

}  // namespace rpswave
