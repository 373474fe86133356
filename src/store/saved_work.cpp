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
    std::shared_ptr<const h5::File> file;
};

FileContents read_contents(const std::filesystem::path& path) try {
    const auto opened = std::make_shared<const h5::File>(open_ours(path));
    const h5::File& file = *opened;
    require_original(file);
    FileContents contents{read_header(file), {}, {}, opened};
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

bool is_whole(const std::vector<Source>& sources, Part part) {
    return sources.size() == 1 && sources[0].entry.part == part;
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
    const auto held = files_to_hold_ > 0 ? contents.file : nullptr;
    files_to_hold_ = std::max(0, files_to_hold_ - 1);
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
                            done != contents.done.end() ? done->second.size() : 0, held};
        const auto realisation = static_cast<std::uint32_t>(entry.realisation);
        if (entry.part == Part::paused) {
            if (!sources.done.contains(realisation)) {
                sources.paused[realisation] = source;
            }
        } else if (entry.part == Part::trajectory || entry.part == Part::trajectory_in_dataset) {
            sources.trajectories.emplace(realisation, source);
        } else if (repeated.contains(entry.point)) {
            continue;
        } else if (entry.part == Part::done) {
            sources.done_sets.push_back(source);
        } else {
            const bool per_bin =
                entry.part == Part::bin_sums || entry.part == Part::format_1_spectrum;
            (per_bin ? sources.bin_sums : sources.summary_sums).push_back(source);
        }
    }
    return contents.header;
}

void SavedWork::hold_files_open() {
    // Well within a process's descriptors. A job that has more files than this seldom folds them.
    constexpr int most_open_files = 64;
    files_to_hold_ = most_open_files;
}

std::vector<PointShare> SavedWork::held_by(const std::set<std::string>& paths) const {
    const auto elsewhere = [&](const Source& source) { return !paths.contains(source.path); };
    std::vector<PointShare> shares;
    for (auto [point, sources] : points_) {
        for (auto* list : {&sources.done_sets, &sources.summary_sums, &sources.bin_sums}) {
            std::erase_if(*list, elsewhere);
        }
        for (auto* list : {&sources.trajectories, &sources.paused}) {
            std::erase_if(*list, [&](const auto& item) { return elsewhere(item.second); });
        }
        sources.done = {};
        for (const Source& source : sources.done_sets) {
            sources.done.insert(RealisationSet::decode(read_piece(source)));
        }
        if (!sources.all().empty()) {
            shares.emplace_back(point, std::move(sources));
        }
    }
    return shares;
}

double SavedWork::folded_bytes(const std::set<std::string>& paths) const {
    const auto size_of = [&](const Source& source) {
        return paths.contains(source.path) ? source.entry.size : 0;
    };
    std::uint64_t bytes = 0;
    for (const auto& [point, sources] : points_) {
        for (const auto* list : {&sources.done_sets, &sources.summary_sums, &sources.bin_sums}) {
            std::uint64_t largest = 0;
            for (const Source& source : *list) {
                largest = std::max(largest, size_of(source));
            }
            bytes += largest;
        }
        for (const auto& [realisation, source] : sources.trajectories) {
            bytes += size_of(source);
        }
    }
    return static_cast<double>(bytes);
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
    // A sweep that was asked for less keeps its later packs, but does not wait for them.
    const auto wanted_end =
        settings.searches()
            ? sources.paused.end()
            : sources.paused.lower_bound(std::max(settings.realisations, sources.done.extent()));
    study.measurement.unfinished =
        static_cast<std::size_t>(std::distance(sources.paused.begin(), wanted_end)) *
        settings.plan_at(point).width;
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

std::vector<Entry> gathered_entries(const Settings& settings, const PointShare& share) {
    const auto& [point, sources] = share;
    std::vector<Entry> entries;
    if (sources.done.size() > 0) {
        entries.push_back(Piece(point, Part::done, 0, sources.done.encode()).entry);
    }
    if (is_whole(sources.summary_sums, Part::summary_sums)) {
        entries.insert(entries.end(), {sources.summary_sums[0].entry, sources.bin_sums[0].entry});
    } else if (!sources.summary_sums.empty()) {
        const PointSums sums = load_sums(settings.measurement_at(point), sources, true);
        for (const Part part : {Part::summary_sums, Part::bin_sums}) {
            entries.push_back(
                Piece(point, part, 0, gathered_content({point, part}, sources, sums)).entry);
        }
    }
    for (const auto& [realisation, source] : sources.paused) {
        entries.push_back(source.entry);
    }
    for (const auto& [realisation, source] : sources.trajectories) {
        entries.push_back(source.entry);
        entries.back().part = Part::trajectory;
    }
    return entries;
}

Bytes gathered_content(const Entry& entry, const PointSources& sources, const PointSums& sums) {
    if (entry.part == Part::done) {
        return sources.done.encode();
    }
    if (entry.part == Part::paused || entry.part == Part::trajectory) {
        const auto& from = entry.part == Part::paused ? sources.paused : sources.trajectories;
        return read_piece(from.at(static_cast<std::uint32_t>(entry.realisation)));
    }
    const bool per_bin = entry.part == Part::bin_sums;
    const auto& from = per_bin ? sources.bin_sums : sources.summary_sums;
    return is_whole(from, entry.part) ? read_piece(from.front()) : sums.encode(per_bin);
}

}  // namespace rpswave
