// Reads where something changes along one parameter. The points that differ only in that parameter
// make a curve. The points may come from a sweep, or from a `Search`.
#pragma once

#include <string>
#include <vector>

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// How the table of curves is exported.
struct CurveTable {
    std::string title;                   ///< of the answer, in messages
    std::string answer, status, theory;  ///< columns; the theory is for infinite N
    /// The status in words and these settings go before the column `words_before`.
    std::vector<std::string> keys;
    std::string words_before;
};

class CurveStudy {
public:
    virtual ~CurveStudy() = default;

    /// The observable whose numbers it reads.
    virtual std::string observable() const = 0;
    /// The place in a point of the parameter along which a curve runs.
    virtual std::size_t axis() const = 0;
    /// That of the parameter which names a curve if no other is swept.
    virtual std::size_t naming_axis() const = 0;
    /// A curve is named by its point that has this value along it.
    virtual double naming_value() const { return 0; }
    /// Of the table of curves, after their parameters.
    virtual std::vector<Column> columns() const = 0;
    virtual CurveTable table() const = 0;

    /// Each curve of a sweep, from its points. With none, the curves have only their theory.
    virtual std::vector<Row> of_sweep(const Settings& settings,
                                      const std::vector<Row>& points) const = 0;
    /// A table of the curves; empty for a sweep that was not meant to find anything.
    virtual std::string describe(const Settings& settings, const std::vector<Row>& curves,
                                 std::size_t most_rows) const = 0;
    /// Why curves have no answer.
    virtual std::vector<Advice> warnings(const Settings& settings,
                                         const std::vector<Row>& curves) const = 0;
};

/// None for a result without curves.
inline std::vector<Row> curves_of_sweep(const Settings& settings, const std::vector<Row>& points) {
    const CurveStudy* study = settings.observation->curves;
    return study != nullptr ? study->of_sweep(settings, points) : std::vector<Row>{};
}

}  // namespace rpswave
