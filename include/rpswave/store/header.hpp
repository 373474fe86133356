#pragma once

#include "rpswave/random/stream.hpp"
#include "rpswave/store/hdf5.hpp"

namespace rpswave {

inline constexpr std::int64_t format_version = 1;

/// The root attributes that results and checkpoints share.
struct Header {
    std::string command;
    std::string config;
    std::int64_t stream = stream_version;
};

void write_header(h5::File& file, const Header& header);

/// Throws an InputError if the file cannot be read.
bool is_hdf5(const std::filesystem::path& path);

/// Opens one of our files. Anything else is an InputError.
h5::File open_ours(const std::filesystem::path& path);

Header read_header(const h5::File& file);

}  // namespace rpswave
