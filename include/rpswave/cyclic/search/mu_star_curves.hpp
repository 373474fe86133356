// The table of μ*, and what it tells its user.
#pragma once

#include "rpswave/config/curve_study.hpp"
#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

const CurveStudy& mu_star_curves();

std::vector<Row> rows_of_curves(const Settings& settings, const std::vector<CurveSummary>& curves);
std::vector<CurveSummary> curve_summaries(const std::vector<Row>& rows);

}  // namespace rpswave
