#include "rpswave/store/saved_work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rpswave/store/older_files.hpp"

namespace rpswave {
namespace {

struct FileContents {
    Header header;
    std::vector<Entry> entries;
    std::map<Point, RealisationSet> done;
};

FileContents read_contents(const std::filesystem::path& path) try {
    const h5::File file = open_ours(path);
    require_original(file);
    FileContents contents{read_header(file), {}, {}};
    if (file.has("resume")) {
        contents.entries = read_index(file);
    }
    for (const Entry& entry : contents.entries) {
        if (entry.part == Part::done) {
            contents.done[entry.point] = RealisationSet::decode(read_piece(file, entry));
        }
    }
    return contents;
} catch (const StorageError& error) {
    throw damaged(path, error.what());
}

}  // namespace

std::vector<Source> PointSources::all() const {
    std::vector<Source> sources = summary_sums;
    sources.insert(sources.end(), bin_sums.begin(), bin_sums.end());
    for (const auto* by_realisation : {&trajectories, &paused}) {
        for (const auto& [realisation, source] : *by_realisation) {
            sources.push_back(source);
        }
    }
    return sources;
}

Header SavedWork::add(const std::filesystem::path& path, Repeats repeats) {
    const FileContents contents = read_contents(path);
    std::set<Point> repeated;
    for (const auto& [point, done] : contents.done) {
        PointSources& sources = points_[point];
        const std::size_t shared = sources.done.count_shared(done);
        if (shared == done.size() && repeats == Repeats::skip) {
            repeated.insert(point);
        } else if (shared > 0) {
            throw InputError(fmt::format(
                "'{}' and '{}' overlap: both hold some of the same realisations, which would "
                "count twice; leave one of them out",
                sources.summary_sums.front().path, path.string()));
        }
        sources.done.insert(done);
        std::erase_if(sources.paused,
                      [&](const auto& item) { return sources.done.contains(item.first); });
    }
    for (const Entry& entry : contents.entries) {
        if (entry.part == Part::plan) {
            plans_.emplace(entry.point, plan_of(entry));
            continue;
        }
        PointSources& sources = points_[entry.point];
        const auto done = contents.done.find(entry.point);
        const Source source{path.string(), entry,
                            done != contents.done.end() ? done->second.size() : 0};
        const auto realisation = static_cast<std::uint32_t>(entry.realisation);
        if (entry.part == Part::paused) {
            if (!sources.done.contains(realisation)) {
                sources.paused[realisation] = source;
            }
        } else if (entry.part == Part::trajectory || entry.part == Part::trajectory_in_dataset) {
            sources.trajectories.emplace(realisation, source);
        } else if (entry.part != Part::done && !repeated.contains(entry.point)) {
            const bool per_bin =
                entry.part == Part::bin_sums || entry.part == Part::format_1_spectrum;
            (per_bin ? sources.bin_sums : sources.summary_sums).push_back(source);
        }
    }
    return contents.header;
}

Settings SavedWork::settings(const Header& header) const {
    Settings settings = header.settings();
    settings.plans = plans_;
    complete_plans(header, settings);
    return settings;
}

const PointSources& SavedWork::at(const Point& point) const {
    static const PointSources nothing;
    const auto found = points_.find(point);
    return found == points_.end() ? nothing : found->second;
}

std::uint64_t SavedWork::realisations() const {
    std::uint64_t total = 0;
    for (const auto& [point, sources] : points_) {
        total += sources.done.size();
    }
    return total;
}

PointStudy study_of(const Settings& settings, const Point& point, const PointSources& sources) {
    PointStudy study(settings, point);
    study.measurement.unfinished = sources.paused.size() * settings.plan_at(point).width;
    return study;
}

PointSums load_sums(const Measurement& measurement, const PointSources& sources, bool with_bins) {
    PointSums sums;
    const auto add = [&](const Source& source) { add_stored_sums(measurement, source, sums); };
    std::ranges::for_each(sources.summary_sums, add);
    if (with_bins) {
        std::ranges::for_each(sources.bin_sums, add);
    }
    return sums;
}

}  // namespace rpswave
