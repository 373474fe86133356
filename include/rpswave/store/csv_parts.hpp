// What the makers of CSV tables share.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "rpswave/store/csv_tables.hpp"
#include "rpswave/store/header.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {

using Fields = std::vector<std::string>;
using RowSink = std::function<void(const Fields&)>;

/// One file's part of a table.
struct CsvPart {
    Fields names;
    std::function<void(const RowSink&)> rows;
};

inline std::string csv_number(double value) {
    return std::isnan(value) ? "nan" : fmt::format("{}", value);
}

/// A file, and the points of it that were asked for.
struct Chosen {
    Chosen(const h5::File& its_file, const CsvChoice& its_choice);

    /// The rows of the curves that were asked for.
    std::vector<Row> curves() const;

    Fields settings_at(std::size_t point) const {
        Fields fields(settings.swept.size());
        std::ranges::transform(tables.points[point].point().values, fields.begin(), csv_number);
        return fields;
    }

    /// The names and the values of those of a row's columns that the file has.
    std::pair<Fields, Fields> fields_of(const Row& row) const {
        Fields names;
        Fields values;
        for (const Column& column : row.columns()) {
            for (std::size_t i = 0; has(column) && i < row.columns().width(column); ++i) {
                names.push_back(column.per_species ? column.name + '_' + settings.species()[i]
                                                   : column.name);
                values.push_back(column.type == Column::Type::text
                                     ? row.label(column.name)
                                     : csv_number(row.cells()[column.place + i]));
            }
        }
        return {names, values};
    }

    /// Of a dataset whose first axis is the points, with the sizes that the others must have.
    h5::Slab slab(const std::string& dataset, const h5::Shape& within, h5::Shape at) const {
        h5::Shape shape = file.shape(dataset);
        if (shape == within && tables.points.size() == 1) {
            at.erase(at.begin());  // a copy of one point has no such axis
        } else if (shape.empty() || shape[0] != tables.points.size() ||
                   h5::Shape(shape.begin() + 1, shape.end()) != within) {
            throw InputError(
                fmt::format("'{}' in '{}' has lost or swapped an axis; use the original", dataset,
                            file.path().string()));
        }
        return h5::Slab::at(at);
    }

    const h5::File& file;
    Settings settings;
    Tables tables;
    const CsvChoice& choice;
    std::vector<std::size_t> points;

private:
    /// Asking the file takes far longer than printing a number.
    bool has(const Column& column) const {
        const auto [known, is_new] = has_columns_.try_emplace(&column);
        if (is_new) {
            known->second = has_column(file, column);
        }
        return known->second;
    }

    mutable std::map<const Column*, bool> has_columns_;
};

/// Throws an InputError that says how to measure it, unless the file has.
void require_observable(const Chosen& from, const std::string& observable);

/// A row for each point and each place along `axes`. Each of the observable's arrays whose axes are
/// among those is a column, and so are `of_point`, from the table of points.
CsvPart arrays_part(const Chosen& from, const std::string& observable,
                    const std::vector<std::string>& axes, const Fields& of_point = {});

}  // namespace rpswave
