#pragma once

#include "rpswave/cluster/job.hpp"
#include "rpswave/store/result_file.hpp"

// Every file is made the same way: the root lays it out and claims its space, all ranks fill it
// with collective writes, and only when it is whole does it get its name.
namespace rpswave {

using FileStep = std::function<void(h5::File&)>;

/// `bytes` and `lay_out` are the root's. Everything is read back. Returns the file's path.
std::filesystem::path write_scratch(const Job& job, double bytes, const FileStep& lay_out,
                                    const FileStep& fill);

/// Writes this rank's entries of the group `resume`; `content` gives the bytes of each in turn.
void write_pieces(const Job& job, h5::File& file, const std::vector<Entry>& entries,
                  const std::function<Bytes(std::size_t)>& content);

using CurveFinder = std::function<std::vector<Row>(const std::vector<Row>&)>;

/// Adds the tables to a result in the scratch file and commits it. The summaries were dealt to
/// the ranks. Returns the tables on the root.
Tables commit_result(const Job& job, const std::filesystem::path& scratch,
                     const std::vector<Row>& my_points, const CurveFinder& find_curves);

double resume_group_size(const std::vector<Entry>& entries);

}  // namespace rpswave
