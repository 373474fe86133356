#include "rpswave/config/start_file/start_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <numeric>
#include <set>

#include "rpswave/config/start_file/table_row.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

using Words = std::vector<std::string>;

constexpr std::size_t most_title_lines = 1000;
constexpr std::string_view row_separators = ";\t|, ";

/// One of the first lines, if there are so many.
const std::string* early_line(TextLines& lines, std::size_t index) {
    return index < most_title_lines ? lines.peek(index) : nullptr;
}

/// The fields of the first rows from a line on that are not empty.
std::vector<Words> rows_from(TextLines& lines, std::size_t first, char separator,
                             std::size_t most) {
    std::vector<Words> rows;
    for (std::size_t i = first; rows.size() < most && early_line(lines, i) != nullptr; ++i) {
        if (auto row = split_row(*lines.peek(i), separator); !row.empty()) {
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

/// Runs of letters and of digits, with each = or : between them.
Words words_of(const std::string& line) {
    Words words{""};
    const auto kind = [](unsigned char c) {
        return c >= '0' && c <= '9'                 ? 1
               : (c >= 'a' && c <= 'z') || c == '_' ? 2
               : c == '=' || c == ':'               ? 3
                                                    : 0;
    };
    int last = 0;
    for (const char letter : boost::replace_all_copy(simplified(line), "×", "x")) {
        const int now = kind(static_cast<unsigned char>(letter));
        if (now != 0) {
            (now == last ? words.back() : words.emplace_back()) += now == 3 ? '=' : letter;
        }
        last = now;
    }
    return words;
}

/// A title may say "cells = 16", "dimensions: 2", "capacity = 50" or "4x4".
void check_title(const std::string& line, const std::string& where, const StartShape& shape) {
    const Words words = words_of(line);
    const auto side = static_cast<double>(shape.lattice.side);
    const auto cells = static_cast<double>(shape.lattice.cells());
    for (std::size_t i = 0; i + 2 < words.size(); ++i) {
        const std::string& key = words[i];
        if (!all_digits(words[i + 2]) || words[i + 2].size() > 9 || key.size() > 20) {
            continue;
        }
        const double value = std::stod(words[i + 2]);
        const bool is_capacity = std::ranges::count(shape.capacities, value) > 0;
        const bool is_size = value == side || value == cells;
        bool agrees = true;
        if (words[i + 1] == "=" && (i + 3 == words.size() || words[i + 3] != "e")) {
            agrees = key == "cells" ? is_size
                     : key == "dimensions"
                         ? value == static_cast<double>(shape.lattice.dimensions) ||
                               (i + 3 < words.size() && words[i + 3] == "x")
                     : key == "capacity" ? is_capacity
                                         : key != "n" || is_capacity || is_size;
        } else if (words[i + 1] == "x" && all_digits(key) && std::stod(key) * value == cells) {
            agrees = value == side || std::stod(key) == side;
        }
        if (!agrees) {
            throw InputError(
                fmt::format("{}: the file says {} {} {}, and the settings have cells = {}, "
                            "dimensions = {} and capacity = {}; change one of them",
                            where, key, words[i + 1], value, side, shape.lattice.dimensions,
                            fmt::join(shape.capacities, ", ")));
        }
    }
}

/// Whether a header may have this word for something other than a species.
bool is_layout_word(const std::string& word) {
    constexpr std::array words{"x", "y", "cell", "time", "realisation", "capacity"};
    return std::ranges::count(words, word) > 0;
}

/// A species may take the name of any other column. It then has the one in its own case, or the
/// one to which `export` has added an underscore.
std::optional<StartColumns> as_header(const Words& typed, char separator, const Words& names) {
    Words fields(typed.size());
    std::ranges::transform(typed, fields.begin(), simplified);
    const auto index_in = [](const Words& words, const std::string& word) {
        return static_cast<std::size_t>(std::ranges::find(words, word) - words.begin());
    };
    std::vector<std::size_t> species;
    for (std::string name : names) {
        const auto has = [&](const std::string& word) {
            return index_in(typed, word) < typed.size();
        };
        const bool is_taken =
            is_layout_word(name) || std::ranges::count(species, index_in(typed, name)) > 0;
        if (is_taken && has(name + "_") &&
            (std::ranges::count(names, name + "_") == 0 || has(name + "__"))) {
            name += '_';
        }
        species.push_back(has(name) ? index_in(typed, name) : index_in(fields, simplified(name)));
        if (species.back() == fields.size()) {
            return std::nullopt;
        }
    }
    const auto find = [&](std::initializer_list<std::string_view> wanted) {
        const auto found = std::ranges::find_if(fields, [&](const std::string& field) {
            return std::ranges::count(wanted, field) > 0 &&
                   std::ranges::count(species, static_cast<std::size_t>(&field - fields.data())) ==
                       0;
        });
        return found == fields.end() ? StartColumns::Column{}
                                     : static_cast<std::size_t>(found - fields.begin());
    };
    return StartColumns{
        .separator = separator,
        .width = fields.size(),
        .species = species,
        .cell = find({"cell"}),
        .y = find({"y"}),
        .x = find({"x"}),
        .vacancies = find({"d"}) ? StartColumns::Column{} : find({"e", "empty", "vacancies"}),
        .capacity = find({"capacity"}),
        .has_index = fields[0].empty()};
}

/// R and pandas give the first column no name, nor even a place in the header.
bool rows_have_names(const std::vector<Words>& rows, const StartColumns& columns, bool quoted) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (rows[i].size() != columns.width + 1) {
            return false;
        }
        // With commas, the field too many may be half of a number.
        const bool counts_up = rows[i][0] == std::to_string(i + (rows[0][0] == "0" ? 0 : 1));
        if (!quoted &&
            (columns.separator == ',' ? !counts_up || rows.size() < 3 : !all_digits(rows[i][0]))) {
            return false;
        }
    }
    return !rows.empty();
}

void add_row_names(StartColumns& columns) {
    columns.has_index = true;
    ++columns.width;
    for (std::size_t& column : columns.species) {
        ++column;
    }
    for (auto* column :
         {&columns.cell, &columns.y, &columns.x, &columns.vacancies, &columns.capacity}) {
        *column = *column ? **column + 1 : *column;
    }
}

/// Throws if another column could be a species', or a species' column could be a position.
void refuse_doubtful_names(const Words& typed, const std::vector<std::size_t>& columns,
                           const Words& names, const std::string& where) {
    const bool minds_case = std::ranges::any_of(names, [&](const std::string& name) {
        return name != simplified(name) && std::ranges::count(typed, name) > 0;
    });
    for (std::size_t species = 0; species < names.size(); ++species) {
        const std::string& own = typed[columns[species]];
        const std::string word = simplified(own);
        const bool is_exact = own == names[species];
        for (std::size_t other = 0; other < typed.size(); ++other) {
            const bool is_told_apart = is_exact && typed[other] != own && is_layout_word(word);
            // pandas and R add .1 to the second of two equal names.
            if (std::ranges::count(columns, other) == 0 &&
                (typed[other] == own + ".1" ||
                 (simplified(typed[other]) == word && !is_told_apart))) {
                throw InputError(
                    fmt::format("{}: two columns are named '{}'; rename one", where, word));
            }
        }
        if (minds_case && !is_exact && is_layout_word(own)) {
            throw InputError(fmt::format(
                "{}: the column '{}' could be a position; name the species' column '{}'", where,
                own, names[species]));
        }
    }
}

/// The columns, and the line after their header, if the line at `index` is one.
std::optional<std::pair<StartColumns, std::size_t>> header_at(TextLines& lines, std::size_t index,
                                                              const Words& names) {
    const std::string& raw = *lines.peek(index);
    const std::string line = raw.substr(std::min(raw.size(), raw.find_first_not_of('#')));
    for (const char separator : row_separators) {
        const Words fields = split_header(line, separator);
        auto columns = as_header(fields, separator, names);
        if (!columns) {
            continue;
        }
        const std::vector<std::size_t> named = columns->species;
        std::size_t first = index + 1;
        auto rows = rows_from(lines, first, separator, 4);
        // pandas prints the index's name on a line of its own.
        if (separator == ' ' && rows.size() > 1 && rows[0].size() == 1 && !is_value(rows[0][0]) &&
            rows[1].size() == fields.size() + 1) {
            rows = rows_from(lines, ++first, separator, 3);
        }
        rows.resize(std::min<std::size_t>(rows.size(), 3));
        const bool quoted = !rows.empty() && lines.peek(first)->starts_with('"');
        if (rows_have_names(rows, *columns, quoted)) {
            add_row_names(*columns);
        }
        // A title can have these words too, but no counts under them, nor under a row of units.
        const auto holds_counts = [&](const Words& row) {
            return row.size() == columns->width && is_value(row[columns->species[0]]);
        };
        if (!rows.empty() &&
            (as_header(rows[0], separator, names) ||
             (separator == ' ' && fields.size() > names.size() && !holds_counts(rows[0]) &&
              (rows.size() < 2 || !holds_counts(rows[1]))))) {
            continue;
        }
        refuse_doubtful_names(fields, named, names, lines.place(index + 1));
        return std::pair(*columns, first);
    }
    return std::nullopt;
}

/// A header that names only some species must not pass for a title over bare numbers.
void refuse_partial_header(TextLines& lines, std::size_t index, const Words& names,
                           const StartShape& shape) {
    const std::string& raw = *lines.peek(index);
    const std::string line = raw.substr(std::min(raw.size(), raw.find_first_not_of('#')));
    for (const char separator : row_separators) {
        const Words fields = split_row(line, separator);
        Words missing;
        for (std::size_t species = 0; species < names.size(); ++species) {
            if (std::ranges::count(fields, names[species]) == 0) {
                missing.push_back(shape.species[species]);
            }
        }
        const auto is_species = [&](const std::string& field) {
            return std::ranges::count(names, field) > 0;
        };
        const auto is_column = [&](const std::string& field) {
            return is_species(field) || field.size() <= 1 || field == "cell";
        };
        // A title can have such words too, as "A first try" and "A eats B" do.
        const bool is_plain = std::ranges::all_of(fields, is_column);
        const bool has_pair =
            std::ranges::adjacent_find(fields, [&](const auto& one, const auto& next) {
                return is_species(one) && is_species(next);
            }) != fields.end();
        if (missing.empty() || missing.size() == names.size() || !(is_plain || has_pair)) {
            continue;
        }
        for (const Words& row : rows_from(lines, index + 1, separator, 2)) {
            const bool has_row_name = is_plain && row.size() == fields.size() + 1;
            if ((row.size() == fields.size() || has_row_name) && is_value(row.back())) {
                throw InputError(fmt::format(
                    "{}: the header has no column for {}; add one, with 0 where there are none",
                    lines.place(index + 1), fmt::join(missing, " or ")));
            }
        }
    }
}

/// Bare numbers are of the species in their order, unless a title has them in another.
std::optional<std::pair<StartColumns, std::size_t>> bare_columns(TextLines& lines,
                                                                 const Words& names) {
    StartColumns columns{.width = names.size(), .species = std::vector<std::size_t>(names.size())};
    std::iota(columns.species.begin(), columns.species.end(), 0);
    for (std::size_t i = 0; early_line(lines, i) != nullptr; ++i) {
        const std::string& line = *lines.peek(i);
        for (const char separator : row_separators) {
            if (const Words row = split_row(line, separator);
                row.size() == names.size() && std::ranges::all_of(row, is_value)) {
                columns.separator = separator;
                return std::pair(columns, i);
            }
        }
        const Words words = words_of(line);
        // Titles come before any numbers, and do not name columns unless they are comments.
        const bool is_comment = trimmed(line).starts_with('#');
        if (!is_comment && (trimmed(line).find_first_of("0123456789\"-+") == 0 ||
                            std::ranges::any_of(row_separators.substr(0, 4), [&](char separator) {
                                return split_row(line, separator).size() >=
                                       std::max<std::size_t>(2, names.size());
                            }))) {
            return std::nullopt;
        }
        for (auto first = words.begin(); words.end() - first >= std::ssize(names); ++first) {
            if (const auto named = as_header({first, first + std::ssize(names)}, ' ', names)) {
                columns.species = named->species;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

StartColumns read_start_columns(TextLines& lines, const StartShape& shape) {
    lines.limit_length(100'000, "give each cell a row of its own");
    Words names(shape.species.size());
    std::ranges::transform(shape.species, names.begin(), simplified);
    std::optional<std::pair<StartColumns, std::size_t>> found;
    for (std::size_t i = 0; !found && early_line(lines, i) != nullptr; ++i) {
        found = boost::icontains(*lines.peek(i), names[0]) ? header_at(lines, i, shape.species)
                                                           : std::nullopt;
    }
    for (std::size_t i = 0; !found && early_line(lines, i) != nullptr; ++i) {
        refuse_partial_header(lines, i, names, shape);
    }
    found = found ? found : bare_columns(lines, names);
    if (!found) {
        throw InputError(fmt::format("{}: no row names the columns {}; add one", lines.name(),
                                     fmt::join(shape.species, ", ")));
    }
    auto& [columns, first] = *found;
    if (std::set(columns.species.begin(), columns.species.end()).size() < names.size()) {
        throw InputError(
            fmt::format("{}: these species differ only in case; name each column as the model does",
                        lines.name()));
    }
    for (const Words& row : rows_from(lines, first, columns.separator, most_title_lines)) {
        for (const std::size_t column : columns.species) {
            columns.three_decimals =
                columns.three_decimals ||
                (column < row.size() && (row[column] == "0.000" || row[column] == "0,000"));
        }
    }
    for (std::size_t i = 0; i < first; ++i) {
        const std::string line = lines.next().value_or("");
        check_title(line, lines.place(), shape);
    }
    return columns;
}

}  // namespace rpswave
