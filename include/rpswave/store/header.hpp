#pragma once

#include <map>

#include "rpswave/config/config.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/random/stream.hpp"
#include "rpswave/store/hdf5.hpp"

namespace rpswave {

/// The newest, which only a model file's results need. Those of the built-in model have format 2.
inline constexpr std::int64_t format_version = 3;

/// The root attributes that results and checkpoints share.
struct Header {
    const Method* method = &sweep_method;
    std::string config;
    std::string engine;       ///< those in use, with spaces between them
    std::int64_t stream = 0;  ///< the highest of their stream versions; each plan has its own
    std::int64_t format = 2;
    std::string model{};  ///< a model file's lines, for people to read

    /// The stored keys, and those that an older format implies.
    GivenSettings given() const;
    /// Without the plans, which are part of the saved work.
    Settings settings() const;
};

/// Attributes that say where a file came from, for one that is made from it.
std::map<std::string, std::string> provenance_of(const h5::File& source);

/// For a file with these settings that this program makes.
Header header_for(const Settings& settings);

void write_header(h5::File& file, const Header& header);

/// Throws an InputError if the file cannot be read.
bool is_hdf5(const std::filesystem::path& path);

/// Opens one of our files. Anything else is an InputError.
h5::File open_ours(const std::filesystem::path& path);

Header read_header(const h5::File& file);

/// Throws an InputError for a result that another program has saved again, without its sums.
void require_original(const h5::File& file);

}  // namespace rpswave
