#include "rpswave/cluster/scratch_file.hpp"

#include <fmt/format.h>

#include <optional>

#include "rpswave/analysis/warnings.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/store/disk.hpp"
#include "rpswave/store/user_additions.hpp"

namespace rpswave {

std::filesystem::path write_scratch(const Job& job, double bytes, const FileStep& lay_out,
                                    const FileStep& fill) {
    std::string scratch;
    on_root(job.world, [&] {
        constexpr double metadata_bytes = 1e5;
        const auto config_bytes = static_cast<double>(job.header.config.size());
        scratch = job.locked_output->next_scratch().string();
        require_space(folder_of(scratch), bytes + config_bytes + metadata_bytes);
        h5::File file(scratch, h5::File::Mode::create);
        write_header(file, job.header);
        lay_out(file);
        file.close();
        file.verify_writes();
        reserve_blocks(scratch);
    });
    mpi::broadcast(job.world, scratch, root_rank);
    together(job.world, [&] {
        if (!std::filesystem::exists(scratch)) {
            throw StorageError(fmt::format(
                "rank {} cannot see '{}'; put the output on a file system that all nodes share",
                job.rank(), scratch));
        }
    });
    std::optional<h5::File> file;
    // Closing is collective too, so a failure must not unwind as far as the file.
    or_abort(
        job.world,
        [&] {
            file.emplace(scratch, h5::File::Mode::update, job.world);
            fill(*file);
            file->close();
        },
        scratch);
    job.world.barrier();
    together(job.world, [&] { file->verify_writes(); });
    return scratch;
}

void write_pieces(const Job& job, h5::File& file, const std::vector<Entry>& entries,
                  const std::function<Bytes(std::size_t)>& content) {
    const std::size_t turns = most_of(job.world, entries.size());
    for (std::size_t i = 0; i < turns; ++i) {
        const bool mine = i < entries.size() && entries[i].in_resume_bytes();
        file.write(resume_bytes,
                   mine ? h5::Slab{{entries[i].offset}, {entries[i].size}} : h5::Slab::nothing(),
                   mine ? content(i) : Bytes{});
    }
}

Tables commit_result(const Job& job, const std::filesystem::path& scratch,
                     const std::vector<Row>& my_points, const CurveFinder& find_curves) {
    std::vector<std::vector<double>> my_cells;
    my_cells.reserve(my_points.size());
    for (const Row& row : my_points) {
        my_cells.push_back(row.cells());
    }
    Tables tables;
    for (auto& cells : collect(job.world, my_cells)) {
        tables.points.emplace_back(job.settings.blank_row()).cells() = std::move(cells);
    }
    on_root(job.world, [&] {
        tables.curves = find_curves(tables.points);
        h5::File file(scratch, h5::File::Mode::update);
        write_tables(file, tables);
        for (const auto& [name, text] : warning_attributes(warnings_of(job.settings, tables))) {
            file.set_attribute("/", name, text);
        }
        keep_user_additions(job.locked_output->earlier_results(), file);
        file.close();
        file.verify_writes();
        job.locked_output->commit_result();
    });
    return tables;
}

double resume_group_size(const std::vector<Entry>& entries) {
    double bytes = 0;
    for (const Entry& entry : entries) {
        bytes +=
            static_cast<double>(index_words(entry.point.values.size()) * sizeof(std::uint64_t) +
                                (entry.in_resume_bytes() ? entry.size : 0));
    }
    return bytes;
}

}  // namespace rpswave
