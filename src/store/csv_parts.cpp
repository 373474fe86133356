#include "rpswave/store/csv_parts.hpp"

#include "rpswave/store/copies.hpp"

namespace rpswave {

void require_observable(const Chosen& from, const std::string& observable) {
    if (!from.settings.observation->measures(observable)) {
        throw InputError(fmt::format("'{}' has no {}; ask run, or spectrum, for --observables {}",
                                     from.file.path().string(), observable, observable));
    }
}

CsvPart arrays_part(const Chosen& from, const std::string& observable,
                    const std::vector<std::string>& axes) {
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
               std::ranges::mismatch(array.axes, axes).in1 != array.axes.end();
    });
    if (arrays.empty()) {
        throw InputError(fmt::format("'{}' has no measured {}; make it by run",
                                     file.path().string(), observable));
    }
    Fields names = from.settings.kind->parameter_datasets;
    names.insert(names.end(), axes.begin(), axes.end());
    std::ranges::transform(arrays, std::back_inserter(names), &ArrayDataset::name);
    return {names, [&from, labels, arrays](const RowSink& put) {
                const std::size_t inner = labels[1].size();
                for (std::size_t point = from.first; point < from.end; ++point) {
                    std::vector<std::vector<double>> columns;
                    for (const ArrayDataset& array : arrays) {
                        h5::Shape within{labels[0].size(), inner};
                        within.resize(array.axes.size());
                        columns.push_back(from.file.read<double>(
                            array.name, from.slab(array.name, within, {point})));
                    }
                    for (std::size_t at = 0; at < labels[0].size() * inner; ++at) {
                        Fields row = from.settings_at(point);
                        row.insert(row.end(), {labels[0][at / inner], labels[1][at % inner]});
                        for (std::size_t i = 0; i < arrays.size(); ++i) {
                            row.push_back(csv_number(
                                columns[i][arrays[i].axes.size() == 1 ? at / inner : at]));
                        }
                        put(row);
                    }
                }
            }};
}

}  // namespace rpswave
