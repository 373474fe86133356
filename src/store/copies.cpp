#include "rpswave/store/copies.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rpswave/store/result_file.hpp"

namespace rpswave {

void require_faithful(const h5::File& file) {
    const h5::File original = empty_result(read_header(file));
    const auto refuse = [&](const std::string& name, const std::string& fault) {
        throw InputError(fmt::format("'{}' in '{}' {}, or use the original file", name,
                                     file.path().string(), fault));
    };
    for (const std::string& name : original.paths()) {
        if (name.starts_with("resume") || !file.has(name) ||
            file.text_attribute(name, "long_name") != original.text_attribute(name, "long_name")) {
            continue;
        }
        auto expected = original.axes(name);
        std::erase_if(expected, [&](const std::string& axis) {
            return !axis.empty() && file.has(axis) && file.shape(axis).empty();
        });
        if (const auto found = file.axes(name);
            expected != std::vector<std::string>{""} && found != expected) {
            refuse(name,
                   fmt::format(
                       "has the axes ({}), and not ({}); save the copy with those, in that order",
                       fmt::join(found, ", "), fmt::join(expected, ", ")));
        }
        const double fill = file.real_attribute(name, "_FillValue").value_or(not_a_number);
        if (file.has_attribute(name, "scale_factor") || file.has_attribute(name, "add_offset") ||
            file.has_attribute(name, "missing_value") ||
            (!std::isnan(fill) && !(name == "trajectory" && fill == -1))) {
            refuse(
                name,
                "is packed, or has a fill value of its own; save the copy with no such encoding");
        }
    }
    if (file.has("species") && file.read_strings("species") != original.read_strings("species")) {
        refuse("species", "is not the model's list; keep every species, in its order");
    }
}

void require_datasets(const h5::File& file, std::vector<std::string> names) {
    const auto kind = read_header(file).settings().kind;
    names.insert(names.end(), kind->parameter_datasets.begin(), kind->parameter_datasets.end());
    names.emplace_back("point");
    for (const std::string& name : names) {
        if (!file.has(name)) {
            throw InputError(
                fmt::format("'{}' lacks '{}'; keep that in a copy, or use the original file",
                            file.path().string(), name));
        }
    }
}

}  // namespace rpswave
