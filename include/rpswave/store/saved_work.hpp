#pragma once

#include <map>
#include <set>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/schedule/realisation_set.hpp"
#include "rpswave/store/resume_group.hpp"

namespace rpswave {

/// Where one point's saved work is.
struct PointSources {
    RealisationSet done;
    std::vector<Source> summary_sums, bin_sums;  ///< over disjoint sets of realisations
    std::map<std::uint32_t, Source> trajectories, paused;
    std::vector<Source> done_sets;  ///< whose union is `done`; they stay on the root

    std::vector<Source> all() const;
};

using PointShare = std::pair<Point, PointSources>;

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

    /// For a reader beside a running job, which may fold the files that are added from now on.
    void hold_files_open();

    /// The work that is counted from these files.
    std::vector<PointShare> held_by(const std::set<std::string>& paths) const;
    /// About the size of that work in one file.
    double folded_bytes(const std::set<std::string>& paths) const;

    const std::map<Point, PointSources>& points() const { return points_; }
    const PointSources& at(const Point& point) const;
    std::uint64_t realisations() const;
    /// Those of a header of these files, with the plans that its points or curves were begun with.
    Settings settings(const Header& header) const;

private:
    std::map<Point, PointSources> points_;
    Plans plans_;
    int files_to_hold_ = 0;
};

/// A point as its saved work leaves it.
PointStudy study_of(const Settings& settings, const Point& point, const PointSources& sources);

/// The total of a point's saved sums, in any format. Those per bin are large, and often not needed.
PointSums load_sums(const Measurement& measurement, const PointSources& sources, bool with_bins);

/// The entries of a file that has all of a point's work. Their sizes are needed to lay it out.
std::vector<Entry> gathered_entries(const Settings& settings, const PointShare& share);

/// The bytes of such an entry. `sums` are the point's total; those that one file holds whole are
/// only copied.
Bytes gathered_content(const Entry& entry, const PointSources& sources, const PointSums& sums);

}  // namespace rpswave
