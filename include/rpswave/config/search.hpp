// A model's way to find where its pattern vanishes along one parameter. The points that differ only
// in that parameter make a curve. It serves the command `mustar`, and sweeps along that parameter.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "rpswave/config/method.hpp"
#include "rpswave/config/settings.hpp"

namespace rpswave {

/// What a search may ask of the saved work.
struct SavedSums {
    std::vector<Point> points;  ///< those that have any sums
    std::function<bool(const Target&)> is_reached;
    std::function<PointSums(const Point&)> load;  ///< without the sums per bin
};

/// One job's way through a search.
class SearchPath {
public:
    struct Stage {
        std::vector<Row> curves;
        std::vector<Target> next;  ///< empty once every curve has ended
    };

    virtual ~SearchPath() = default;
    /// Goes as far as the saved work allows, which may have grown since the last call.
    virtual Stage follow(const SavedSums& saved) = 0;
};

class Search {
public:
    virtual ~Search() = default;

    /// The observable whose numbers it reads.
    virtual std::string observable() const = 0;
    /// The place in a point of the parameter along which it searches.
    virtual std::size_t axis() const = 0;
    /// That of the parameter which names a curve if no other is swept.
    virtual std::size_t naming_axis() const = 0;
    /// Of the table of curves, after their parameters.
    virtual std::vector<Column> columns() const = 0;

    /// Throws an InputError if no search with these settings could end.
    virtual void check(const Settings& settings) const = 0;
    /// The settings must outlast the path.
    virtual std::unique_ptr<SearchPath> begin(const Settings& settings) const = 0;
    /// Raises settings that ask for less than those of a file that is being continued.
    virtual void keep_demands(const Settings& stored, Settings& settings) const = 0;
    /// Near which point a curve will be searched, and about how many packs each stage will take.
    virtual Point expected_point(const Settings& settings, const Point& curve) const = 0;
    virtual std::vector<double> expected_stages(const Settings& settings,
                                                const Point& curve) const = 0;

    /// Each curve of a sweep, from its points. With none, the curves have only their theory.
    virtual std::vector<Row> curves_of_sweep(const Settings& settings,
                                             const std::vector<Row>& points) const = 0;

    /// A table of the curves; empty for a sweep that was not meant to find anything.
    virtual std::string describe(const Settings& settings, const Method& method,
                                 const std::vector<Row>& curves, std::size_t most_rows) const = 0;
    /// Why curves have no answer.
    virtual std::vector<Advice> warnings(const Settings& settings, const Method& method,
                                         const std::vector<Row>& curves) const = 0;
    /// A search steers round flagged points, so only those that hide an answer need mending.
    virtual std::vector<Row> points_in_the_way(const Tables& tables) const = 0;
    /// The flags with which running again would give more answers; empty if none would.
    virtual std::string flags_to_go_on(const Settings& settings,
                                       const std::vector<Row>& curves) const = 0;
};

/// None for a model without a search.
inline std::vector<Row> curves_of_sweep(const Settings& settings, const std::vector<Row>& points) {
    const auto& search = settings.observation->search;
    return search ? search->curves_of_sweep(settings, points) : std::vector<Row>{};
}

}  // namespace rpswave
