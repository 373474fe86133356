#pragma once

#include <memory>

#include "rpswave/model/point.hpp"
#include "rpswave/store/header.hpp"
#include "rpswave/support/bytes.hpp"

// The group `resume`: checksummed pieces of saved work and their index. A checkpoint is this group
// alone, and a result has it beside its datasets, so resuming and merging read both alike.
namespace rpswave {

inline constexpr const char* resume_bytes = "resume/bytes";

/// The numbers are stored in files.
enum class Part : std::uint64_t {
    done = 0,  ///< the realisations that the point's sums in this file are of
    format_1_summary = 1,
    format_1_spectrum = 2,
    trajectory = 3,
    trajectory_in_dataset = 4,  ///< `offset` is its point in the dataset `trajectory`
    paused = 5,
    summary_sums = 6,
    bin_sums = 7,
    plan =
        8,  ///< it has no bytes: `realisation` holds the name of its engine, and `offset` the rest
};

/// A row of the index.
struct Entry {
    Point point;
    Part part = Part::done;
    std::uint64_t realisation = 0;
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    std::uint64_t checksum = 0;

    bool in_resume_bytes() const { return part != Part::trajectory_in_dataset; }
};

/// The 64-bit words of a row of the index: the point's values as doubles, and five more.
inline std::size_t index_words(std::size_t point_size) {
    return point_size + 5;
}

/// An entry with its content.
struct Piece {
    Piece(const Point& point, Part part, std::uint64_t realisation, Bytes content);

    Entry entry;
    Bytes bytes;
};

/// An entry and the file that has it.
struct Source {
    std::string path;
    Entry entry;
    std::uint64_t realisations = 0;  ///< that the file has of its point
    /// If it is held open, it can be read even after it is removed.
    std::shared_ptr<const h5::File> open_file{};
};

/// An entry for each point, or each curve of a search.
std::vector<Entry> plan_entries(const Settings& settings);
/// Throws an InputError if this rpswave lacks the engine. Before 1.3.0 an entry named only that,
/// and the plan's width is then 0.
PointPlan plan_of(const Entry& entry);

/// Gives the entries consecutive offsets from `offset`, and returns the end.
std::uint64_t lay_out(std::vector<Entry>& entries, std::uint64_t offset = 0);

/// Adds the group with its index; the bytes are written afterwards.
void create_resume_group(h5::File& file, const Header& header, const std::vector<Entry>& entries);

std::vector<Entry> read_index(const h5::File& file);

/// Throws a StorageError unless the bytes are those that were written.
Bytes read_piece(const h5::File& file, const Entry& entry);
Bytes read_piece(const Source& source);

/// The error for a file of ours that cannot be read, with what to do about it.
StorageError damaged(const std::filesystem::path& path, const std::string& cause);

}  // namespace rpswave
