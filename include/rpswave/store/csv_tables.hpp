#pragma once

#include <cstdio>
#include <optional>
#include <span>
#include <vector>

#include "rpswave/config/where.hpp"
#include "rpswave/store/hdf5.hpp"

namespace rpswave {

/// Which points or curves of each file are wanted.
struct CsvChoice {
    std::optional<std::size_t> point{};
    Where where{};
};

/// The first is the default.
std::vector<std::string_view> csv_table_names();

/// Writes one of `csv_table_names`. Several files follow each other, told apart by first columns
/// for their names and for the settings that differ.
void write_csv(std::FILE* out, std::size_t table, std::span<const h5::File> files,
               const CsvChoice& choice);

}  // namespace rpswave
