#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/store/text_file.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

using Fields = std::vector<std::string>;

constexpr std::string_view species_names = "ABC";

std::string csv_number(double value) {
    return std::isnan(value) ? "nan" : fmt::format("{}", value);
}

/// The names and the values of those of a row's columns that the file has.
template <class Row>
std::pair<Fields, Fields> fields_of(Row row, const h5::File& file) {
    Fields names;
    Fields values;
    for (const Column& column : columns_of(row)) {
        for (std::size_t i = 0; file.has(column.name) && i < column.cells.size(); ++i) {
            names.push_back(column.cells.size() == 1 ? column.name
                                                     : column.name + '_' + species_names[i]);
            values.push_back(csv_number(*column.cells[i]));
        }
    }
    return {names, values};
}

void print_summary(std::FILE* out, const h5::File& file) {
    fmt::print(out, "{}\n", fmt::join(fields_of(PointSummary{}, file).first, ","));
    for (const auto& point : read_tables(file).points) {
        fmt::print(out, "{}\n", fmt::join(fields_of(point, file).second, ","));
    }
}

void print_mu_star(std::FILE* out, const h5::File& file) {
    const Criterion criterion = read_header(file).settings().criterion;
    fmt::print(out, "{},status,criterion,threshold\n",
               fmt::join(fields_of(CurveSummary{}, file).first, ","));
    for (const auto& curve : read_tables(file).curves) {
        fmt::print(out, "{},{},{},{}\n", fmt::join(fields_of(curve, file).second, ","),
                   curve_status_names.at(static_cast<std::size_t>(curve.status())),
                   criterion.name(), criterion.threshold);
    }
}

void print_spectrum(std::FILE* out, const h5::File& file) {
    const bool measured = file.has("power");
    const auto k = file.read<double>("k");
    const auto omega = file.read<double>("omega");
    const auto points = read_tables(file).points;
    Fields spectra{"power", "power_error"};
    for (const Theory& theory : theories()) {
        spectra.insert(spectra.end(), {theory.datasets.power, theory.datasets.sampled});
    }
    std::erase_if(spectra, [&](const std::string& name) { return !file.has(name); });
    fmt::print(out, "{},{}k,omega,{}\n", fmt::join(parameter_names, ","),
               measured ? "species," : "", fmt::join(spectra, ","));
    for (std::size_t index = 0; index < points.size(); ++index) {
        std::vector<std::vector<double>> columns;
        for (const std::string& name : spectra) {
            columns.push_back(file.read<double>(name, h5::Slab::at({index})));
        }
        const std::string settings = fmt::format("{}", fmt::join(points[index].point.values, ","));
        for (std::size_t bin = 0; bin < columns.front().size(); ++bin) {
            const std::size_t row = bin / omega.size();
            std::string line = settings;
            line += measured ? fmt::format(",{}", species_names.at(row / k.size())) : "";
            line += fmt::format(",{},{}", k[row % k.size()], omega[bin % omega.size()]);
            for (const auto& column : columns) {
                line += ',' + csv_number(column[bin % column.size()]);  // theory has no species
            }
            fmt::print(out, "{}\n", line);
        }
    }
}

void require_not_a_result(const std::string& output) {
    if (std::filesystem::is_regular_file(output) && is_hdf5(output)) {
        throw InputError(fmt::format(
            "'{}' is an HDF5 file, which the table would replace; choose another output", output));
    }
}

}  // namespace

ExitStatus export_command(const Arguments& arguments) {
    static constexpr std::array<std::string_view, 3> names{"summary", "spectrum", "mustar"};
    constexpr std::array printers{print_summary, print_spectrum, print_mu_star};
    const auto table = parse_option(arguments, "table",
                                    [](const auto& text) { return parse_choice(text, names); });
    const h5::File file = open_result(arguments.files[0]);
    std::ranges::for_each(stored_warnings(file), print_warning);
    const auto print = [&](std::FILE* out) { printers.at(table.value_or(0))(out, file); };
    if (!arguments.has("output")) {
        print(stdout);
        return done;
    }
    require_not_a_result(arguments.output());
    publish_text(arguments.output(), print);
    return done;
}

}  // namespace rpswave
