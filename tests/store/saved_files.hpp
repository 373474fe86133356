#pragma once

#include <algorithm>

#include "rpswave/config/config.hpp"
#include "rpswave/schedule/realisation_runner.hpp"
#include "rpswave/store/saved_work.hpp"
#include "support/scratch_folder.hpp"

namespace rpswave::test {

inline const std::string tiny = "capacity = 10\ncells = 2\nsamples = 8\nburn-in = 5\n";

/// Writes a checkpoint of the first point with these realisations done and those paused.
inline std::filesystem::path save_work(const std::filesystem::path& path, const Settings& settings,
                                       const std::vector<std::uint32_t>& done,
                                       const std::vector<std::uint32_t>& paused = {}) {
    const Point point = settings.points().front();
    std::vector<Piece> pieces;
    RealisationRunner runner(settings);
    for (const std::uint32_t realisation : done) {
        runner.enqueue({point, realisation});
    }
    runner.work(1LL << 50);
    for (const auto& [its_point, work] : runner.take_finished()) {
        pieces.emplace_back(point, Part::done, 0, work.done.encode());
        pieces.emplace_back(point, Part::summary_sums, 0, work.sums.encode(false));
    }
    for (const std::uint32_t realisation : paused) {
        pieces.emplace_back(point, Part::paused, realisation, Bytes{1});
    }
    std::vector<Entry> entries(pieces.size());
    std::ranges::transform(pieces, entries.begin(), &Piece::entry);
    lay_out(entries);
    const Header header = header_for(settings);
    h5::File file(path, h5::File::Mode::create);
    write_header(file, header);
    create_resume_group(file, header, entries);
    for (std::size_t i = 0; i < entries.size(); ++i) {
        file.write(resume_bytes, {{entries[i].offset}, {entries[i].size}}, pieces[i].bytes);
    }
    file.close();
    return path;
}

}  // namespace rpswave::test
