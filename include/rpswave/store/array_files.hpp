// The names of the files that stand for one output: a job array's shards, and a sweep's lattices.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>

namespace rpswave {

/// For grid.h5 it is grid.shard-3.h5, as in the job scripts.
std::filesystem::path shard_name(const std::filesystem::path& output, std::uint32_t index);

/// For grid.h5 it is grid-16.h5, and for grid.shard-3.h5 it is grid-16.shard-3.h5.
std::filesystem::path lattice_name(const std::filesystem::path& output, std::uint64_t cells);

/// The shards of an output that have a file or a checkpoint folder, by index.
std::map<std::uint32_t, std::filesystem::path> shards_on_disk(const std::filesystem::path& output);

/// The names for the lattices of an output that have one of these or a shard, by their cells.
std::map<std::uint32_t, std::filesystem::path> lattices_on_disk(
    const std::filesystem::path& output);

}  // namespace rpswave
