#include "rpswave/store/result_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "rpswave/schedule/cost.hpp"
#include "rpswave/store/disk.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/resume_group.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

/// Creates datasets whose dimensions are named by the axes made before them.
class DatasetMaker {
public:
    explicit DatasetMaker(h5::File& file) : file_(file) {}

    template <class ValueAt>
    void axis(const std::string& name, const std::string& long_name, std::size_t size,
              ValueAt value_at) {
        std::vector<decltype(value_at(size))> values;
        for (std::size_t i = 0; i < size; ++i) {
            values.push_back(value_at(i));
        }
        file_.create(name, h5::type_of<decltype(value_at(size))>(), {size}, long_name);
        file_.write(name, {}, values);
        file_.make_scale(name);
    }

    void index_axis(const std::string& name, std::size_t size) {
        axis(name, name + " number", size,
             [](std::size_t i) { return static_cast<std::int64_t>(i); });
    }

    void dataset(const std::string& name, const std::string& long_name, hid_t type,
                 const std::vector<std::string>& axes) {
        h5::Shape shape;
        for (const auto& axis : axes) {
            shape.push_back(file_.shape(axis).front());
        }
        file_.create(name, type, shape, long_name);
        file_.attach_scales(name, axes);
    }

    void table(const std::string& axis, const Columns& columns, const Settings& settings,
               bool measured) {
        for (const Column& column : columns) {
            if (measured || !column.measured) {
                const h5::Handle text = h5::text_type();
                dataset(column.name, column.long_name,
                        column.type == Column::Type::real   ? H5T_NATIVE_DOUBLE
                        : column.type == Column::Type::text ? *text
                                                            : H5T_NATIVE_INT64,
                        column.per_species ? std::vector<std::string>{axis, "species"}
                                           : std::vector{axis});
                describe(column, settings);
            }
        }
    }

private:
    /// Codes and flags are named as the CF conventions do.
    void describe(const Column& column, const Settings& settings) {
        if (column.type == Column::Type::code) {
            std::vector<std::int64_t> values(column.labels.size());
            std::iota(values.begin(), values.end(), 0);
            file_.set_attribute(column.name, "flag_values", values);
            file_.set_attribute(column.name, "flag_meanings",
                                fmt::format("{}", fmt::join(column.labels, " ")));
        } else if (column.type == Column::Type::flags) {
            std::vector<std::int64_t> masks(flag_texts.size());
            std::ranges::transform(flag_texts, masks.begin(), &FlagText::flag);
            file_.set_attribute(column.name, "flag_masks", masks);
            file_.set_attribute(column.name, "flag_meanings", flag_names(~0U));
        }
        if (column.by_criterion) {
            file_.set_attribute(column.name, "criterion", settings.criterion());
        }
    }

    h5::File& file_;
};

void write_table(h5::File& file, const std::vector<Row>& rows) {
    if (rows.empty()) {
        return;
    }
    const Columns& columns = rows.front().columns();
    for (const Column& column : columns) {
        std::vector<double> values;
        for (const Row& row : rows) {
            std::copy_n(&row.cells()[column.place], columns.width(column),
                        std::back_inserter(values));
        }
        if (file.has(column.name) && column.type == Column::Type::text) {
            std::vector<std::string> texts(rows.size());
            std::ranges::transform(rows, texts.begin(),
                                   [&](const Row& row) { return row.label(column.name); });
            file.write_strings(column.name, texts);
        } else if (file.has(column.name)) {
            file.write(column.name, {}, values);
        }
    }
}

/// A text becomes the number of its label, or that of the first if it is unknown.
std::vector<double> read_column(const h5::File& file, const Column& column, std::size_t rows) {
    if (column.type != Column::Type::text) {
        return file.read<double>(column.name);
    }
    std::vector<double> numbers;
    for (const std::string& text : file.read_strings(column.name)) {
        numbers.push_back(
            static_cast<double>((std::ranges::find(column.labels, text) - column.labels.begin()) %
                                std::ssize(column.labels)));
    }
    numbers.resize(rows);
    return numbers;
}

std::vector<Row> read_table(const h5::File& file, const std::string& axis,
                            const std::shared_ptr<const Columns>& columns) {
    if (!columns || !file.has(axis)) {
        return {};
    }
    // A copy that another program saved may have one row, and an axis without a shape.
    std::vector<Row> rows(file.read<double>(axis).size(), Row(columns));
    for (const Column& column : *columns) {
        if (!has_column(file, column)) {
            continue;
        }
        const auto values = read_column(file, column, rows.size());
        const std::size_t width = columns->width(column);
        if (values.size() != rows.size() * width) {
            throw InputError(
                fmt::format("'{}' has only part of '{}'; a copy must keep every species",
                            file.path().string(), column.name));
        }
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (column.type != Column::Type::real && !(values[i] >= 0 && values[i] < 1e18)) {
                throw InputError(fmt::format(
                    "'{}' has gaps in '{}'; in a copy, drop rows instead of masking them",
                    file.path().string(), column.name));
            }
            rows[i / width].cells()[column.place + i % width] = values[i];
        }
    }
    return rows;
}

}  // namespace

double ResultLayout::bytes(const Settings& settings) const {
    const auto value_bytes = densities ? sizeof(double) : sizeof(Count);
    const double spectra = array_values(settings, measured) * sizeof(double);
    const double records =
        static_cast<double>(trajectories * value_bytes) * record_values(settings);
    return static_cast<double>(points) * (spectra + records + 500);
}

void create_result(h5::File& file, const Settings& settings, const ResultLayout& layout) {
    const Lattice& lattice = settings.lattice;
    const Sampling& sampling = settings.sampling;
    DatasetMaker make(file);
    make.index_axis("point", layout.points);
    const Observation& observation = *settings.observation;
    if (observation.curves != nullptr) {
        make.index_axis("curve", settings.curves().size());
    }
    file.create_strings("species", settings.species(), "species");
    file.make_scale("species");
    make.axis("k", "wavenumber", shell_count(lattice),
              [&](std::size_t n) { return two_pi * static_cast<double>(n) / settings.length; });
    if (observation.measures("spectrum")) {
        make.axis("omega", "angular frequency", sampling.frequencies(),
                  [&](std::size_t m) { return sampling.omega(m); });
    }
    const auto position = [&](std::size_t cell) {
        return settings.length * static_cast<double>(cell) / static_cast<double>(lattice.side);
    };
    if (observation.measures("structure")) {
        make.axis("r", "distance", shell_count(lattice), position);
    }
    make.axis("time", "mean-field time", layout.times.value_or(sampling.samples),
              [&](std::size_t t) { return sampling.time(t); });
    const auto has_axis = [&](const char* name) {
        return std::ranges::any_of(observation.arrays, [&](const ArrayDataset& array) {
            return std::ranges::count(array.axes, name) > 0;
        });
    };
    if (has_axis("x")) {
        make.axis("x", "position", lattice.side, position);
    }
    if (has_axis("bin")) {
        make.index_axis("bin", most_count_bins(settings));
    }

    make.table("point", *observation.point_columns, settings, layout.measured);
    if (observation.curves != nullptr) {
        make.table("curve", *observation.curve_columns, settings, layout.measured);
        file.set_attribute("/", "criterion", settings.criterion());
    }

    const hid_t real = H5T_NATIVE_DOUBLE;
    for (auto [name, long_name, axes, measured, comment] : observation.arrays) {
        if (layout.measured || !measured) {
            axes.insert(axes.begin(), "point");
            make.dataset(name, long_name, real, axes);
        }
        if (!comment.empty()) {
            file.set_attribute(name, "comment", comment);
            // This makes xarray show each point's settings as coordinates.
            file.set_attribute(
                name, "coordinates",
                fmt::format("{}", fmt::join(settings.kind->parameter_datasets, " ")));
        }
    }

    for (const auto& [name, flags] : observation.spoilers) {
        if (layout.measured) {
            file.set_attribute(name, "spoilt_by", std::int64_t{flags});
        }
    }

    if (layout.trajectories > 0) {
        make.index_axis("realisation", layout.trajectories);
        std::vector<std::string> axes{"point", "realisation", "time", "y", "x", "species"};
        if (lattice.dimensions == 1) {
            std::erase(axes, "y");
        }
        for (std::size_t axis = 3; axis + 1 < axes.size(); ++axis) {
            if (!has_axis(axes[axis].c_str())) {
                make.axis(axes[axis], "position", lattice.side, position);
            }
        }
        make.dataset("trajectory",
                     layout.densities ? "densities" : "counts; -1 if not yet simulated",
                     layout.densities ? real : H5T_NATIVE_INT32, axes);
        if (!layout.densities) {
            file.set_fill_value("trajectory", -1);
        }
    }
}

h5::File empty_result(const Header& header) {
    h5::File file("rpswave-" + unique_token(), h5::File::Mode::create_in_memory);
    Settings settings = header.settings();
    settings.sampling.samples = settings.lattice.side = 1;
    write_header(file, header);
    create_result(file, settings, {.trajectories = 1});
    create_resume_group(file, header, {});
    return file;
}

void write_arrays(h5::File& file, const Settings& settings, const ResultLayout& layout,
                  std::size_t point, const PointResult* result) {
    for (const ArrayDataset& array : settings.observation->arrays) {
        if (layout.measured || !array.measured) {
            file.write(array.name, result != nullptr ? h5::Slab::at({point}) : h5::Slab::nothing(),
                       H5T_NATIVE_DOUBLE,
                       result != nullptr ? result->arrays.at(array.name).data() : nullptr);
        }
    }
}

bool has_column(const h5::File& file, const Column& column) {
    // A copy may have lost every `long_name`.
    return file.has(column.name) &&
           (was_described_otherwise(column.name) || !file.has("resume") ||
            file.text_attribute(column.name, "long_name") == column.long_name);
}

bool is_current(const h5::File& file) {
    const auto observation = read_header(file).settings().observation;
    return std::ranges::all_of(*observation->point_columns,
                               [&](const Column& column) { return has_column(file, column); });
}

void write_tables(h5::File& file, const Tables& tables) {
    write_table(file, tables.points);
    write_table(file, tables.curves);
}

Tables read_tables(const h5::File& file) {
    const auto observation = read_header(file).settings().observation;
    return {read_table(file, "point", observation->point_columns),
            read_table(file, "curve", observation->curve_columns)};
}

}  // namespace rpswave
