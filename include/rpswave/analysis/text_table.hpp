// Numbers and small tables for a terminal.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

std::string shown(double value);
/// With two digits of the error.
std::string shown(const Estimate& estimate);

using TextRow = std::vector<std::string>;

/// Columns as wide as their longest entries.
std::string text_table(const std::vector<TextRow>& rows);

/// A table of the first items, and where to find the rest.
template <class Item>
std::string listing(TextRow header, const std::vector<Item>& items, std::size_t most,
                    const char* table, const auto& row_of) {
    std::vector<TextRow> rows{std::move(header)};
    for (const Item& item : std::span(items).first(std::min(items.size(), most))) {
        rows.push_back(row_of(item));
    }
    return text_table(rows) + (items.size() > most
                                   ? fmt::format("… and {} more; see rpswave export --table {}\n",
                                                 items.size() - most, table)
                                   : "");
}

}  // namespace rpswave
