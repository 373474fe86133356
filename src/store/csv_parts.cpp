#include "rpswave/store/csv_parts.hpp"

#include "rpswave/store/copies.hpp"

namespace rpswave {
namespace {

struct ArrayColumns {
    const Fields& axes;
    const std::vector<Fields>& labels;  ///< along each axis
    const std::vector<ArrayDataset>& arrays;
    const Fields& of_point;
};

void array_rows(const Chosen& from, std::size_t point, const ArrayColumns& wanted,
                const RowSink& put) {
    std::size_t places = 1;
    for (const Fields& along : wanted.labels) {
        places *= along.size();
    }
    // An array that lacks an axis is repeated along it.
    const auto has_axis = [&](const ArrayDataset& array, std::size_t axis) {
        return std::ranges::count(array.axes, wanted.axes[axis]) > 0;
    };
    std::vector<std::vector<double>> columns;
    for (const ArrayDataset& array : wanted.arrays) {
        h5::Shape within;
        for (std::size_t axis = 0; axis < wanted.axes.size(); ++axis) {
            if (has_axis(array, axis)) {
                within.push_back(wanted.labels[axis].size());
            }
        }
        columns.push_back(
            from.file.read<double>(array.name, from.slab(array.name, within, {point})));
    }
    for (std::size_t at = 0; at < places; ++at) {
        Fields row = from.settings_at(point);
        std::vector<std::size_t> indices(columns.size());
        for (std::size_t axis = 0, inner = places; axis < wanted.axes.size(); ++axis) {
            const Fields& along = wanted.labels[axis];
            inner /= along.size();
            const std::size_t index = at / inner % along.size();
            row.push_back(along[index]);
            for (std::size_t i = 0; i < columns.size(); ++i) {
                indices[i] = has_axis(wanted.arrays[i], axis) ? indices[i] * along.size() + index
                                                              : indices[i];
            }
        }
        for (std::size_t i = 0; i < columns.size(); ++i) {
            row.push_back(csv_number(columns[i][indices[i]]));
        }
        for (const std::string& name : wanted.of_point) {
            row.push_back(csv_number(from.tables.points[point][name]));
        }
        put(row);
    }
}

}  // namespace

Chosen::Chosen(const h5::File& its_file, const CsvChoice& its_choice)
    : file(its_file),
      settings(read_header(file).settings()),
      tables(read_tables(file)),
      choice(its_choice) {
    if (choice.point && *choice.point >= tables.points.size()) {
        throw InputError(fmt::format("point = {}: '{}' has points 0 to {}", *choice.point,
                                     file.path().string(), std::ssize(tables.points) - 1));
    }
    for (std::size_t point = 0; point < tables.points.size(); ++point) {
        if (point == choice.point.value_or(point) &&
            choice.where.takes(settings, tables.points[point].point())) {
            points.push_back(point);
        }
    }
}

std::vector<Row> Chosen::curves() const {
    std::vector<Row> rows = tables.curves;
    std::erase_if(rows, [&](const Row& curve) {
        return !choice.where.takes(settings, curve.point(), true) ||
               (choice.point &&
                curve.point() != settings.curve_of(tables.points[*choice.point].point()));
    });
    return rows;
}

void require_observable(const Chosen& from, const std::string& observable) {
    if (!from.settings.observation->measures(observable)) {
        throw InputError(fmt::format("'{}' has no {}; ask run, or spectrum, for --observables {}",
                                     from.file.path().string(), observable, observable));
    }
}

CsvPart arrays_part(const Chosen& from, const std::string& observable,
                    const std::vector<std::string>& axes, const Fields& of_point) {
    require_observable(from, observable);
    const h5::File& file = from.file;
    require_datasets(file, axes);
    std::vector<Fields> labels;
    for (const std::string& axis : axes) {
        Fields& along = labels.emplace_back(axis == "species" ? from.settings.species() : Fields{});
        if (axis != "species") {
            std::ranges::transform(file.read<double>(axis), std::back_inserter(along), csv_number);
        }
    }
    auto arrays =
        std::ranges::find(from.settings.observation->observables, observable, &ObservableType::name)
            ->arrays;
    std::erase_if(arrays, [&](const ArrayDataset& array) {
        return !file.has(array.name) ||
               std::ranges::any_of(array.axes, [&](const std::string& axis) {
                   return std::ranges::count(axes, axis) == 0;
               });
    });
    if (arrays.empty()) {
        throw InputError(fmt::format("'{}' has no measured {}; make it by run",
                                     file.path().string(), observable));
    }
    Fields names = from.settings.kind->parameter_datasets;
    names.insert(names.end(), axes.begin(), axes.end());
    std::ranges::transform(arrays, std::back_inserter(names), &ArrayDataset::name);
    names.insert(names.end(), of_point.begin(), of_point.end());
    return {names, [&from, axes, labels, arrays, of_point](const RowSink& put) {
                for (const std::size_t point : from.points) {
                    array_rows(from, point, {axes, labels, arrays, of_point}, put);
                }
            }};
}

}  // namespace rpswave
