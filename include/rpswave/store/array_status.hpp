#pragma once

#include "rpswave/store/job_status.hpp"

namespace rpswave {

/// What some shards hold together, also while they run. Throws an InputError if they overlap or
/// cannot belong to one array.
JobStatus read_shards_status(const std::vector<std::filesystem::path>& names);

/// That of the output's job array while its shards are ahead of it, and else its own.
JobStatus read_output_status(const std::filesystem::path& output);

}  // namespace rpswave
