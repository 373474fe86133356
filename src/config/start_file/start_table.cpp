#include "rpswave/config/start_file/start_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <cmath>
#include <utility>

#include "rpswave/config/start_file/table_row.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

class RowReader {
public:
    RowReader(const StartColumns& columns, const StartShape& shape)
        : columns_(columns), shape_(shape), capacity_(std::ranges::min(shape.capacities)) {}

    std::size_t rows() const { return counts_.size() / shape_.species.size(); }
    std::vector<Count> take() { return std::move(counts_); }

    void read(std::vector<std::string> fields) {
        if (fields.size() == 1 && !is_spreadsheet_error(fields[0]) &&
            fields[0].find_first_of("0123456789") != 0) {
            throw ValueError(fmt::format(
                "'{}' is not a row of counts; delete it, or start it with #", excerpt(fields[0])));
        }
        if (rows() == 0 && is_all_words(fields)) {
            throw ValueError(
                "the row under the header has no counts; if it gives units or notes, delete it, "
                "or start it with #");
        }
        if (rows() == shape_.lattice.cells()) {
            throw ValueError(
                fmt::format("there are more rows of counts than the lattice's {} cells; give one "
                            "row to a cell, or change cells or dimensions",
                            rows()));
        }
        if (fields.size() > columns_.width) {
            throw ValueError(fmt::format(
                "the row has {} fields where {} are expected; {}", fields.size(), columns_.width,
                columns_.separator == ',' ? "is there a comma inside a number?"
                                          : "name every column"));
        }
        fields_ = std::move(fields);
        fields_.resize(columns_.width);
        check_place();
        double total = 0;
        for (std::size_t species = 0; species < shape_.species.size(); ++species) {
            counts_.push_back(static_cast<Count>(
                number(columns_.species[species], shape_.species[species], {0, capacity_, true})));
            total += counts_.back();
        }
        if (total > capacity_) {
            throw ValueError(fmt::format("{} = {} does not fit in a cell of capacity {}",
                                         fmt::join(shape_.species, " + "), total, capacity_));
        }
        if (columns_.vacancies) {
            check_capacity(total + number(*columns_.vacancies, "the vacancies", {0, 1e18, true}));
        }
        if (columns_.capacity) {
            check_capacity(number(*columns_.capacity, "the capacity", {0, 1e18, true}));
        }
    }

private:
    /// Whether there is text in a row, and nothing like a number where the counts belong.
    bool is_all_words(const std::vector<std::string>& fields) const {
        const auto is_word = [](const std::string& field) {
            return !is_value(field) && !is_spreadsheet_error(field + ",") &&
                   field.find_first_not_of("0123456789.,' ") != std::string::npos;
        };
        return std::ranges::any_of(fields, is_word) &&
               std::ranges::all_of(columns_.species, [&](std::size_t column) {
                   return column >= fields.size() || fields[column].empty() ||
                          is_word(fields[column]);
               });
    }

    double number(std::size_t column, const std::string& name, const Bounds& bounds) const {
        const std::string& field = fields_[column];
        if (is_spreadsheet_error(field + ",")) {
            throw ValueError(
                fmt::format("{} = {}: the spreadsheet has an error in this cell; mend it, and save "
                            "the file again",
                            name, excerpt(boost::to_upper_copy(field))));
        }
        if (field.empty()) {
            throw ValueError(name + " = : the field is empty; write 0 for none");
        }
        try {
            return parse_number(plain_number(field, columns_.three_decimals || !bounds.whole),
                                bounds);
        } catch (const ValueError& error) {
            throw ValueError(fmt::format("{} = {}: {}", name, excerpt(field), error.what()));
        }
    }

    double position(std::size_t column) const {
        return number(column, "the position", {-1e18, 1e18});
    }

    void check_capacity(double stated) const {
        if (std::ranges::count(shape_.capacities, stated) == 0) {
            throw ValueError(fmt::format(
                "the row is for a capacity of {}, and the settings have {}; change one of them",
                stated, fmt::join(shape_.capacities, ", ")));
        }
    }

    /// Positions along an axis may have any unit, but must be evenly spaced, and repeat alike.
    void check_axis(const char* name, std::size_t column, std::size_t step,
                    std::vector<double>& seen) const {
        const double value = position(column);
        const bool is_new = step == seen.size();
        const bool fits =
            !is_new    ? value == seen[step]
            : step < 2 ? step == 0 || value > seen[0]
                       : std::abs((value - seen.back()) /
                                      ((seen.back() - seen[0]) / static_cast<double>(step - 1)) -
                                  1) < 0.45;
        if (!fits) {
            throw ValueError(
                fmt::format("{} = {} is out of order, or from another lattice than the settings' "
                            "{}; sort the rows by y and then x, or change cells or dimensions",
                            name, value,
                            shape_.lattice.dimensions == 1
                                ? fmt::format("ring of {}", shape_.lattice.side)
                                : fmt::format("square of {0} x {0}", shape_.lattice.side)));
        }
        seen.resize(seen.size() + (is_new ? 1 : 0), value);
    }

    void check_place() {
        const std::size_t row = rows();
        if (columns_.cell) {
            const double cell = position(*columns_.cell);
            first_cell_ = row == 0 && cell == 1 ? 1 : first_cell_;
            if (cell != static_cast<double>(first_cell_ + row)) {
                throw ValueError(
                    fmt::format("cell {} is out of order, or cell {} is missing; number the cells "
                                "in turn, from 0 or 1",
                                cell, first_cell_ + row));
            }
        }
        if (columns_.y) {
            // A ring may lie along either axis.
            const bool along_y = !columns_.x && shape_.lattice.dimensions == 1;
            check_axis("y", *columns_.y, along_y ? row : row / shape_.lattice.side, ys_);
        }
        if (columns_.x) {
            check_axis("x", *columns_.x, row % shape_.lattice.side, xs_);
        }
        if (columns_.has_index && !columns_.cell && !columns_.x && all_digits(fields_[0])) {
            const double index = position(0);
            if (index <= std::exchange(last_index_, index)) {
                throw ValueError(
                    "the rows are out of order by their first column; sort them, or leave it out");
            }
        }
    }

    StartColumns columns_;
    const StartShape& shape_;
    double capacity_;
    std::vector<std::string> fields_;
    std::vector<Count> counts_;
    std::vector<double> xs_, ys_;
    std::size_t first_cell_ = 0;
    double last_index_ = -1;
};

}  // namespace

std::vector<Count> parse_start_table(TextLines lines, const StartShape& shape) {
    const StartColumns columns = read_start_columns(lines, shape);
    RowReader reader(columns, shape);
    while (const auto line = lines.next()) {
        try {
            if (auto fields = split_row(*line, columns.separator); !fields.empty()) {
                reader.read(std::move(fields));
            }
        } catch (const ValueError& error) {
            throw InputError(fmt::format("{}: {}", lines.place(), error.what()));
        }
    }
    if (reader.rows() != shape.lattice.cells()) {
        throw InputError(fmt::format(
            "{}: there are {} rows of counts, and the lattice has {} cells; give one row to a cell",
            lines.name(), reader.rows(), shape.lattice.cells()));
    }
    return reader.take();
}

}  // namespace rpswave
