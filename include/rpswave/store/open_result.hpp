#pragma once

#include "rpswave/store/header.hpp"

namespace rpswave {

/// Opens a result to read it. Explains if a job has yet to write it, and warns if a job has saved
/// more work since.
h5::File open_result(const std::filesystem::path& path);

/// Those that a result stores, or that it is too old to have any.
std::vector<std::string> stored_warnings(const h5::File& file);

/// Whether a name is that of an HDF5 file, or of a job that has only checkpoints so far.
bool is_output(const std::filesystem::path& path);

/// The header of an output's latest file, even while a job runs.
Header latest_header(const std::filesystem::path& path);

}  // namespace rpswave
