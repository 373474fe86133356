// The search for μ*, as general code sees it.
#pragma once

#include "rpswave/config/search.hpp"
#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

/// A row of the table of curves.
CurveSummary curve_summary(const Row& row);

class MuStarSearch final : public Search {
public:
    std::string observable() const override { return "modes"; }
    std::size_t axis() const override;
    std::size_t naming_axis() const override;
    std::vector<Column> columns() const override;
    void check(const Settings& settings) const override;
    std::unique_ptr<SearchPath> begin(const Settings& settings) const override;
    void keep_demands(const Settings& stored, Settings& settings) const override;
    Point expected_point(const Settings& settings, const Point& curve) const override;
    std::vector<double> expected_stages(const Settings& settings,
                                        const Point& curve) const override;
    std::vector<Row> curves_of_sweep(const Settings& settings,
                                     const std::vector<Row>& points) const override;

    // curve_report.cpp has these.
    std::string describe(const Settings& settings, const Method& method,
                         const std::vector<Row>& rows, std::size_t most_rows) const override;
    std::vector<Advice> warnings(const Settings& settings, const Method& method,
                                 const std::vector<Row>& rows) const override;
    std::vector<Row> points_in_the_way(const Tables& tables) const override;
    std::string flags_to_go_on(const Settings& settings,
                               const std::vector<Row>& rows) const override;
};

}  // namespace rpswave
