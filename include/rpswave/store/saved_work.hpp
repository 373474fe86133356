#pragma once

#include <map>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/schedule/realisation_set.hpp"
#include "rpswave/store/resume_group.hpp"

namespace rpswave {

/// Where one point's saved work is.
struct PointSources {
    RealisationSet done;
    std::vector<Source> summary_sums, bin_sums;  ///< over disjoint sets of realisations
    std::map<std::uint32_t, Source> trajectories, paused;

    std::vector<Source> all() const;
};

/// An index of the saved work in any number of files. The sums themselves stay on disk.
class SavedWork {
public:
    /// What to do with a file whose realisations are counted already.
    enum class Repeats {
        skip,  ///< a checkpoint that outlived the result it went into
        refuse,
    };

    /// Later files replace the paused realisations of earlier ones.
    Header add(const std::filesystem::path& path, Repeats repeats = Repeats::skip);

    const std::map<Point, PointSources>& points() const { return points_; }
    const PointSources& at(const Point& point) const;
    std::uint64_t realisations() const;
    /// Those of a header of these files, with the plans that its points or curves were begun with.
    Settings settings(const Header& header) const;

private:
    std::map<Point, PointSources> points_;
    Plans plans_;
};

/// A point as its saved work leaves it.
PointStudy study_of(const Settings& settings, const Point& point, const PointSources& sources);

/// The total of a point's saved sums, in any format. Those per bin are large, and often not needed.
PointSums load_sums(const Measurement& measurement, const PointSources& sources, bool with_bins);

}  // namespace rpswave
