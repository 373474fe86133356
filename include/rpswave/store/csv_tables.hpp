#pragma once

#include <array>
#include <cstdio>
#include <optional>
#include <span>

#include "rpswave/store/hdf5.hpp"

namespace rpswave {

inline constexpr std::array<std::string_view, 8> csv_table_names{
    "summary", "spectrum",   "mustar",    "trajectory",
    "series",  "extinction", "structure", "correlation"};

/// Writes one of `csv_table_names`. Several files follow each other, told apart by first columns
/// for their names and for the settings that differ. With `point`, each gives only that one.
void write_csv(std::FILE* out, std::size_t table, std::span<const h5::File> files,
               std::optional<std::size_t> point);

}  // namespace rpswave
