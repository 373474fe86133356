#include "rpswave/store/user_axes.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <numeric>

#include "rpswave/store/result_file.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {

namespace {

using Rows = std::vector<std::int64_t>;

/// For each old row, the new one with the same settings.
Rows new_rows(const std::vector<Row>& old, const std::vector<Row>& result) {
    std::map<Point, std::int64_t> places;
    for (const Row& row : result) {
        places.emplace(row.point(), std::ssize(places));
    }
    Rows rows;
    for (const Row& row : old) {
        const auto place = places.find(row.point());
        rows.push_back(place != places.end() ? place->second : -1);
    }
    return rows;
}

/// Returns whether the dataset had a row for each of the table's, and no longer matches it.
bool note_rows(const h5::File& old, const std::string& path, h5::File& result,
               const std::string& copy, const std::string& table, const Rows& moves) {
    const std::string attribute = table + "_rows";
    Rows rows(moves.size());
    std::iota(rows.begin(), rows.end(), 0);
    if (!result.has(table) || (moves == rows && result.shape(table)[0] == moves.size())) {
        return false;
    }
    if (old.has_attribute(path, attribute)) {
        const h5::Handle earlier(
            H5Aopen_by_name(old.id(), path.c_str(), attribute.c_str(), H5P_DEFAULT, H5P_DEFAULT));
        rows.resize(static_cast<std::size_t>(
            H5Sget_simple_extent_npoints(*h5::Handle(H5Aget_space(*earlier)))));
        if (H5Aread(*earlier, H5T_NATIVE_INT64, rows.data()) < 0) {
            return false;
        }
        H5Adelete_by_name(result.id(), copy.c_str(), attribute.c_str(), H5P_DEFAULT);
    } else {
        const auto axes = old.axes(path);
        const h5::Shape shape = old.shape(path);
        bool follows = false;
        for (std::size_t i = 0; i < axes.size(); ++i) {
            follows = follows || axes[i] == table ||
                      (axes[i].empty() && shape[i] == moves.size() && shape[i] > 1);
        }
        if (!follows) {
            return false;
        }
    }
    for (std::int64_t& row : rows) {
        row = row >= 0 && row < std::ssize(moves) ? moves[static_cast<std::size_t>(row)] : -1;
    }
    result.set_attribute(copy, attribute, rows);
    print_warning(fmt::format(
        "'{}' is kept as it was, but the axis '{}' has grown or its rows have moved; its "
        "attribute {} gives the {} that each of its rows now belongs to",
        copy, table, attribute, table));
    return true;
}

void warn_of_further_scales(const h5::File& old, const std::string& path, unsigned axis,
                            const std::string& first) {
    if (H5DSget_num_scales(*h5::Handle(H5Dopen2(old.id(), path.c_str(), H5P_DEFAULT)), axis) > 1) {
        print_warning(fmt::format(
            "'{}' has several scales on its axis {}, and only '{}' stays attached; attach the "
            "others again",
            path, axis, first));
    }
}

}  // namespace

void fit_to_new_axes(const h5::File& old, h5::File& result,
                     const std::map<std::string, std::string>& copies) {
    if (copies.empty()) {
        return;
    }
    const Tables before = read_tables(old);
    const Tables after = read_tables(result);
    const Rows points = new_rows(before.points, after.points);
    const Rows curves = new_rows(before.curves, after.curves);
    for (const auto& [path, copy] : copies) {
        const bool left_points = note_rows(old, path, result, copy, "point", points);
        const bool left_curves = note_rows(old, path, result, copy, "curve", curves);
        std::vector<std::string> axes = old.axes(path);
        // If one axis no longer fits, all lose their scales: netCDF wants every axis named, or
        // none.
        bool fits = !left_points && !left_curves;
        for (std::size_t i = 0; fits && i < axes.size(); ++i) {
            if (axes[i].empty()) {
                continue;
            }
            warn_of_further_scales(old, path, static_cast<unsigned>(i), axes[i]);
            if (const auto copied = copies.find(axes[i]); copied != copies.end()) {
                axes[i] = copied->second;
            } else if (result.shape(axes[i]) != old.shape(axes[i])) {
                print_warning(fmt::format(
                    "'{}' is kept as it was, but the axis '{}' has grown, so they no longer match",
                    copy, axes[i]));
                fits = false;
            }
        }
        if (fits) {
            result.attach_scales(copy, axes);
        }
    }
}

}  // namespace rpswave
