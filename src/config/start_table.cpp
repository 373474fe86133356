#include "rpswave/config/start_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/tokenizer.hpp>
#include <optional>
#include <utility>

#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

using Fields = std::vector<std::string>;

Fields fields_of(const std::string& line, char separator) {
    const boost::escaped_list_separator<char> rules("", std::string(1, separator), "\"");
    Fields fields;
    const std::string text = separator == ' ' ? simplified(line) : line;
    for (const std::string& field : boost::tokenizer(text, rules)) {
        if (separator != ' ' || !field.empty()) {
            fields.push_back(simplified(field));
        }
    }
    while (!fields.empty() && fields.back().empty()) {
        fields.pop_back();
    }
    return fields;
}

struct Columns {
    char separator = ',';
    std::size_t first_line = 0;
    std::size_t width = species_count;
    std::array<std::size_t, species_count> species{0, 1, 2};
    std::vector<std::size_t> places;  ///< that say which cell a row is, slowest first
};

/// The layout, if these fields are the header.
std::optional<Columns> as_header(const Fields& fields, const std::string& where) {
    const auto find = [&](const char* name) {
        return static_cast<std::size_t>(std::find(fields.begin(), fields.end(), name) -
                                        fields.begin());
    };
    Columns columns{
        .width = fields.size(), .species = {find("a"), find("b"), find("c")}, .places = {}};
    for (const std::size_t column : columns.species) {
        if (column == fields.size()) {
            return std::nullopt;
        }
    }
    for (const std::size_t column : columns.species) {
        if (std::count(fields.begin(), fields.end(), fields[column]) > 1) {
            throw InputError(fmt::format("{}: two columns are named '{}'", where, fields[column]));
        }
    }
    for (const char* name : {"cell", "y", "x"}) {
        if (find(name) < fields.size()) {
            columns.places.push_back(find(name));
        }
    }
    return columns;
}

Columns find_columns(const std::vector<std::string>& lines, const std::string& name) {
    const std::string separators = ",;\t| ";
    for (std::size_t i = 0; i < lines.size(); ++i) {
        if (lines[i].find_first_of("aA") == std::string::npos) {
            continue;
        }
        const std::string line = lines[i].substr(lines[i].starts_with('#') ? 1 : 0);
        for (const char separator : separators) {
            auto columns = as_header(fields_of(line, separator), fmt::format("{}:{}", name, i + 1));
            if (columns && (separator != ' ' || columns->width <= 3 + columns->places.size())) {
                columns->separator = separator;
                columns->first_line = i + 1;
                return *columns;
            }
        }
    }
    // Three bare numbers to a row can only be A, B and C.
    const auto first = std::find_if(lines.begin(), lines.end(), [](const std::string& line) {
        return !trimmed(line).empty() && !trimmed(line).starts_with('#');
    });
    for (const char separator : separators) {
        const Fields fields = first == lines.end() ? Fields{} : fields_of(*first, separator);
        if (fields.size() == species_count && fields[0].find_first_of("0123456789-+") == 0) {
            return {.separator = separator, .places = {}};
        }
    }
    throw InputError(fmt::format("{}: no row names the columns A, B and C; add one", name));
}

class RowReader {
public:
    RowReader(Columns columns, Count capacity)
        : columns_(std::move(columns)), capacity_(capacity) {}

    void read(Fields fields, std::vector<Count>& counts) {
        if (fields.size() > columns_.width) {
            throw ValueError(fmt::format(
                "the row has {} fields where {} are expected; is there a comma inside a number?",
                fields.size(), columns_.width));
        }
        fields.resize(columns_.width);
        double total = 0;
        for (std::size_t species = 0; species < species_count; ++species) {
            const double count = count_in(fields[columns_.species[species]], species);
            counts.push_back(static_cast<Count>(count));
            total += count;
        }
        if (total > capacity_) {
            throw ValueError(fmt::format("A + B + C = {} does not fit in a cell of capacity {}",
                                         total, capacity_));
        }
        std::vector<double> place;
        for (const std::size_t column : columns_.places) {
            place.push_back(number_in(fields[column], "the position", {-1e18, 1e18}));
        }
        if (!place.empty() && !(std::exchange(last_place_, place) < place)) {
            throw ValueError("the rows are out of order; sort them by cell, or by y and then x");
        }
    }

private:
    double count_in(std::string field, std::size_t species) const {
        // A spreadsheet's 12,0 or 12,00 can only be a decimal comma.
        if (field.ends_with(",0") || field.ends_with(",00")) {
            field.erase(field.rfind(','));
        }
        return number_in(field, std::string(1, "ABC"[species]),
                         {0, static_cast<double>(capacity_), true});
    }

    static double number_in(const std::string& field, const std::string& name,
                            const Bounds& bounds) {
        try {
            return parse_number(field, bounds);
        } catch (const ValueError& error) {
            throw ValueError(fmt::format("{} = {}: {}", name, excerpt(field), error.what()));
        }
    }

    Columns columns_;
    Count capacity_;
    std::vector<double> last_place_;
};

}  // namespace

std::vector<Count> parse_start_table(const std::string& text, const std::string& name,
                                     std::size_t cells, Count capacity) {
    const auto lines = split_lines(text);
    const Columns columns = find_columns(lines, name);
    RowReader reader(columns, capacity);
    std::vector<Count> counts;
    for (std::size_t i = columns.first_line; i < lines.size(); ++i) {
        const Fields fields = fields_of(lines[i].substr(0, lines[i].find('#')), columns.separator);
        try {
            if (!fields.empty()) {
                reader.read(fields, counts);
            }
        } catch (const ValueError& error) {
            throw InputError(fmt::format("{}:{}: {}", name, i + 1, error.what()));
        }
    }
    if (counts.size() != cells * species_count) {
        throw InputError(fmt::format(
            "{}: there are {} rows of counts, and the lattice has {} cells; give one row to a cell",
            name, counts.size() / species_count, cells));
    }
    return counts;
}

}  // namespace rpswave
