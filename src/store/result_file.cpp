#include "rpswave/store/result_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "rpswave/schedule/cost.hpp"
#include "rpswave/store/disk.hpp"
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

    template <class Row>
    void table(const std::string& axis, bool measured) {
        Row row;
        for (const Column& column : columns_of(row)) {
            if (measured || !column.measured) {
                dataset(column.name, column.long_name,
                        column.integer ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE,
                        column.cells.size() > 1 ? std::vector<std::string>{axis, "species"}
                                                : std::vector<std::string>{axis});
            }
        }
    }

private:
    h5::File& file_;
};

/// For each dataset of a table, the cells of all its rows.
template <class Row>
std::map<std::string, std::vector<double*>> cells_by_name(std::vector<Row>& rows) {
    std::map<std::string, std::vector<double*>> cells;
    for (Row& row : rows) {
        for (const Column& column : columns_of(row)) {
            auto& list = cells[column.name];
            list.insert(list.end(), column.cells.begin(), column.cells.end());
        }
    }
    return cells;
}

std::map<std::string, std::vector<double*>> cells_in(const h5::File& file, Tables& tables) {
    auto cells = cells_by_name(tables.points);
    cells.merge(cells_by_name(tables.curves));
    std::erase_if(cells, [&](const auto& item) { return !file.has(item.first); });
    return cells;
}

/// Names the values 0, 1, … of a dataset, as the CF conventions do.
void describe_codes(h5::File& file, const std::string& dataset,
                    std::span<const std::string_view> names) {
    std::vector<std::int64_t> values(names.size());
    std::iota(values.begin(), values.end(), 0);
    file.set_attribute(dataset, "flag_values", values);
    file.set_attribute(dataset, "flag_meanings", fmt::format("{}", fmt::join(names, " ")));
}

void describe_criterion(h5::File& file, const Criterion& criterion) {
    std::vector<std::string> objects{"/"};
    if (file.has("mu_star")) {
        objects.insert(objects.end(), {"mu_star", "margin"});
        describe_codes(file, "mu_star_status", curve_status_names);
        describe_codes(file, "total_damping_status", mode_status_names);
        describe_codes(file, "correlation_length_status", mode_status_names);
        std::vector<std::int64_t> masks(flag_texts.size());
        std::ranges::transform(flag_texts, masks.begin(), &FlagText::flag);
        for (const char* dataset : {"flags", "mu_star_flags"}) {
            file.set_attribute(dataset, "flag_masks", masks);
            file.set_attribute(dataset, "flag_meanings", flag_names(~0U));
        }
    }
    for (const auto& object : objects) {
        file.set_attribute(object, "criterion", std::string(criterion.name()));
    }
}

}  // namespace

double ResultLayout::bytes(const Settings& settings) const {
    const auto bins = static_cast<double>(bin_count(settings.lattice, settings.sampling));
    const auto bin_bytes =
        2 * ((measured ? species_count : 0) + theories().size()) * sizeof(double);
    const auto value_bytes = densities ? sizeof(double) : sizeof(Count);
    const double spectra = bins * static_cast<double>(bin_bytes);
    const double records =
        static_cast<double>(trajectories * value_bytes) * record_values(settings);
    return static_cast<double>(points) * (spectra + records + 500);
}

void create_result(h5::File& file, const Settings& settings, const ResultLayout& layout) {
    const Lattice& lattice = settings.lattice;
    const Sampling& sampling = settings.sampling;
    DatasetMaker make(file);
    make.index_axis("point", layout.points);
    make.index_axis("curve", settings.curves().size());
    file.create_strings("species", {"A", "B", "C"}, "species");
    file.make_scale("species");
    make.axis("k", "wavenumber", shell_count(lattice),
              [&](std::size_t n) { return two_pi * static_cast<double>(n) / settings.length; });
    make.axis("omega", "angular frequency", sampling.frequencies(),
              [&](std::size_t m) { return sampling.omega(m); });
    make.axis("time", "mean-field time", sampling.samples,
              [&](std::size_t t) { return sampling.time(t); });

    make.table<PointSummary>("point", layout.measured);
    make.table<CurveSummary>("curve", layout.measured);
    describe_criterion(file, settings.criterion);

    const hid_t real = H5T_NATIVE_DOUBLE;
    for (const Theory& theory : theories()) {
        const Theory::Datasets& names = theory.datasets;
        make.dataset(names.power, theory.name + " spectrum", real, {"point", "k", "omega"});
        make.dataset(names.sampled, theory.name + " spectrum as the estimator sees it", real,
                     {"point", "k", "omega"});
        // This makes xarray show each point's settings as coordinates.
        file.set_attribute(names.power, "coordinates",
                           fmt::format("{}", fmt::join(parameter_names, " ")));
        file.set_attribute(names.power, "comment",
                           "NaN where the theory does not hold; " + names.obstacle + " says why");
        std::vector<std::string_view> obstacles;
        for (const auto& obstacle : theory.obstacles) {
            obstacles.emplace_back(obstacle.name);
        }
        describe_codes(file, names.obstacle, obstacles);
        file.set_attribute(names.mu_star, "criterion", std::string(settings.criterion.name()));
    }
    if (layout.measured) {
        const std::vector<std::string> axes{"point", "species", "k", "omega"};
        make.dataset("power", "mean periodogram", real, axes);
        make.dataset("power_error", "standard error of power", real, axes);
    }
    if (layout.trajectories > 0) {
        make.index_axis("realisation", layout.trajectories);
        std::vector<std::string> axes{"point", "realisation", "time", "y", "x", "species"};
        std::erase(axes, lattice.dimensions == 1 ? "y" : "");
        for (std::size_t axis = 3; axis + 1 < axes.size(); ++axis) {
            make.axis(axes[axis], "position", lattice.side, [&](std::size_t cell) {
                return settings.length * static_cast<double>(cell) /
                       static_cast<double>(lattice.side);
            });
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

void write_spectra(h5::File& file, const ResultLayout& layout, std::size_t point,
                   const PointResult* result) {
    PointResult none;
    none.theory.resize(theories().size());
    const PointResult& mine = result != nullptr ? *result : none;
    const h5::Slab slab = result != nullptr ? h5::Slab::at({point}) : h5::Slab::nothing();
    for (std::size_t i = 0; i < theories().size(); ++i) {
        file.write(theories()[i].datasets.power, slab, mine.theory[i].power);
        file.write(theories()[i].datasets.sampled, slab, mine.theory[i].sampled);
    }
    if (layout.measured) {
        file.write("power", slab, mine.power);
        file.write("power_error", slab, mine.power_error);
    }
}

bool is_current(const h5::File& file) {
    PointSummary row;
    return std::ranges::all_of(columns_of(row),
                               [&](const Column& column) { return file.has(column.name); });
}

void write_tables(h5::File& file, Tables tables) {
    for (const auto& [name, cells] : cells_in(file, tables)) {
        std::vector<double> values;
        for (const double* cell : cells) {
            values.push_back(*cell);
        }
        file.write(name, {}, values);
    }
}

Tables read_tables(const h5::File& file) {
    Tables tables;
    // A copy that another program saved may have one row and no axis.
    const auto rows = [&](const char* axis) {
        return file.has(axis) ? file.read<double>(axis).size() : 0;
    };
    tables.points.resize(rows("point"));
    tables.curves.resize(rows("curve"));
    for (const auto& [name, cells] : cells_in(file, tables)) {
        const auto values = file.read<double>(name);
        if (values.size() != cells.size()) {
            throw InputError(
                fmt::format("'{}' has only part of '{}'; a copy must keep every species",
                            file.path().string(), name));
        }
        for (std::size_t i = 0; i < cells.size(); ++i) {
            *cells[i] = values[i];
        }
    }
    const auto require_whole = [&](auto& table) {
        for (auto& row : table) {
            for (const Column& column : columns_of(row)) {
                if (column.integer && !(*column.cells[0] >= 0 && *column.cells[0] < 1e18)) {
                    throw InputError(fmt::format(
                        "'{}' has gaps in '{}'; in a copy, drop rows instead of masking them",
                        file.path().string(), column.name));
                }
            }
        }
    };
    require_whole(tables.points);
    require_whole(tables.curves);
    return tables;
}

}  // namespace rpswave
