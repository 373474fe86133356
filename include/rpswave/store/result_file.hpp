#pragma once

#include <optional>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/measure/table.hpp"
#include "rpswave/store/header.hpp"

// The datasets of a result; docs/result-file.md describes them.
namespace rpswave {

/// What a result file has room for.
struct ResultLayout {
    std::size_t points = 0;
    bool measured = true;  ///< false if it holds only theory
    std::size_t trajectories = 0;
    bool densities = false;  ///< whether the trajectories are, instead of counts

    std::optional<std::size_t> times{};  ///< if there are more than a spectrum has samples

    /// The datasets' size.
    double bytes(const Settings& settings) const;
};

/// Creates every dataset and fills the axes.
void create_result(h5::File& file, const Settings& settings, const ResultLayout& layout);

/// In memory, with every object that a result with this header may have, and no points.
h5::File empty_result(const Header& header);

/// Writes one point's arrays, or with no result just takes part in the collective write.
void write_arrays(h5::File& file, const Settings& settings, const ResultLayout& layout,
                  std::size_t point, const PointResult* result);

/// A user of an older rpswave may have stored something else under its name.
bool has_column(const h5::File& file, const Column& column);

/// Whether a result has every dataset that this rpswave would give it.
bool is_current(const h5::File& file);

void write_tables(h5::File& file, const Tables& tables);
Tables read_tables(const h5::File& file);

}  // namespace rpswave
