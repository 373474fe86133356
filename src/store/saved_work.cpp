#include "rpswave/store/saved_work.hpp"

#include <fmt/format.h>

#include <set>

namespace rpswave {
namespace {

struct Contents {
    Header header;
    std::vector<Entry> entries;
    std::map<Point, RealisationSet> done;
};

Contents read_contents(const std::filesystem::path& path) try {
    const h5::File file = open_ours(path);
    Contents contents{read_header(file), {}, {}};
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
    sources.insert(sources.end(), spectrum_sums.begin(), spectrum_sums.end());
    for (const auto* by_realisation : {&trajectories, &paused}) {
        for (const auto& [realisation, source] : *by_realisation) {
            sources.push_back(source);
        }
    }
    return sources;
}

Header SavedWork::add(const std::filesystem::path& path, Repeats repeats) {
    const Contents contents = read_contents(path);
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
        PointSources& sources = points_[entry.point];
        const Source source{path.string(), entry};
        const auto realisation = static_cast<std::uint32_t>(entry.realisation);
        if (entry.part == Part::paused) {
            if (!sources.done.contains(realisation)) {
                sources.paused[realisation] = source;
            }
        } else if (entry.part == Part::trajectory || entry.part == Part::trajectory_in_dataset) {
            sources.trajectories.emplace(realisation, source);
        } else if (entry.part != Part::done && !repeated.contains(entry.point)) {
            (entry.part == Part::summary_sums ? sources.summary_sums : sources.spectrum_sums)
                .push_back(source);
        }
    }
    return contents.header;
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

void load_sums(const std::vector<Source>& sources, std::span<ExactSum> sums) {
    for (const Source& source : sources) {
        add_encoded_sums(read_piece(source), sums);
    }
}

PointSummary load_summary(const Settings& settings, const Point& point,
                          const PointSources& sources) {
    SummaryTally tally = empty_summary_tally(settings, point);
    load_sums(sources.summary_sums, tally.sums());
    return summarise(settings, point, tally);
}

}  // namespace rpswave
