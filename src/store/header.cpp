#include "rpswave/store/header.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>

#include "rpswave/config/config.hpp"
#include "rpswave/config/curve_study.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/support/version.hpp"

namespace rpswave {
namespace {

InputError not_ours(const std::filesystem::path& path) {
    std::string signature(3, '\0');
    if (std::filesystem::is_regular_file(path) && std::ifstream(path).read(signature.data(), 3) &&
        signature == "CDF") {
        return InputError{
            fmt::format("'{}' is netCDF 3, which rpswave cannot read; save it with "
                        "to_netcdf(engine=\"netcdf4\")",
                        path.string())};
    }
    return InputError{fmt::format(
        "'{}' is not an rpswave file; it was left as it is. Check the name", path.string())};
}

/// Whether it has one of the measured datasets of a usual result.
bool looks_like_a_copy(const h5::File& file) {
    const Observation usual(*default_kind());
    const auto is_there = [&](const auto& dataset) {
        return dataset.measured && file.has(dataset.name);
    };
    return std::ranges::any_of(usual.arrays, is_there) ||
           std::ranges::any_of(*usual.point_columns, is_there) ||
           (usual.curves != nullptr && file.has(usual.curves->table().answer));
}

}  // namespace

GivenSettings Header::given() const {
    GivenSettings given = parse_ini({config, "stored config"});
    add_implied_keys(format, given);
    return given;
}

Settings Header::settings() const {
    return resolve_settings(given(), *method);
}

Header header_for(const Settings& settings) {
    Header header{settings.method, format_config(settings), settings.engine_names(" ")};
    header.format = settings.kind->naming.format;
    for (const std::string& line : settings.kind->naming.lines) {
        header.model += line + '\n';
    }
    for (const Point& point : settings.largest_of_each_engine()) {
        header.stream =
            std::max<std::int64_t>(header.stream, settings.plan_at(point).stream_version);
    }
    return header;
}

std::map<std::string, std::string> provenance_of(const h5::File& source) {
    std::map<std::string, std::string> attributes{{"source", source.path().string()}};
    for (const std::string name : {"command", "version", "commit", "config", "warnings"}) {
        attributes["source_" + name] = source.text_attribute("/", name).value_or("");
    }
    return attributes;
}

void write_header(h5::File& file, const Header& header) {
    file.set_attribute("/", "program", "rpswave");
    file.set_attribute("/", "format_version", std::max<std::int64_t>(2, header.format));
    file.set_attribute("/", "version", program_version);
    file.set_attribute("/", "commit", program_commit);
    file.set_attribute("/", "stream_version", header.stream);
    file.set_attribute("/", "command", std::string(header.method->name));
    file.set_attribute(
        "/", "engine",
        header.method->measures && header.method->stochastic ? header.engine : "none");
    file.set_attribute("/", "config", header.config);
    if (!header.model.empty()) {
        file.set_attribute("/", "model", header.model);
    }
}

bool is_hdf5(const std::filesystem::path& path) {
    if (std::filesystem::exists(path) && !std::filesystem::is_regular_file(path)) {
        return false;
    }
    std::ifstream stream(path, std::ios::binary);
    if (!stream) {
        throw InputError(fmt::format("cannot read '{}': {}", path.string(),
                                     std::generic_category().message(errno)));
    }
    std::string signature(4, '\0');
    return stream.read(signature.data(), 4) && signature == "\x89HDF";
}

h5::File open_ours(const std::filesystem::path& path) {
    if (!is_hdf5(path)) {
        throw not_ours(path);
    }
    h5::File file(path, h5::File::Mode::read);
    if (file.text_attribute("/", "program") != "rpswave") {
        if (looks_like_a_copy(file)) {
            throw InputError(
                fmt::format("'{}' lacks the attributes of an rpswave file; if it is a copy of one, "
                            "save the whole dataset with them",
                            path.string()));
        }
        throw not_ours(path);
    }
    if (const auto format = file.integer_attribute("/", "format_version");
        format > format_version) {
        throw InputError(
            fmt::format("'{}' has format {}, and this rpswave knows up to {}; upgrade it",
                        path.string(), *format, format_version));
    }
    return file;
}

Header read_header(const h5::File& file) {
    const auto command = file.text_attribute("/", "command");
    const auto config = file.text_attribute("/", "config");
    const auto stream = file.integer_attribute("/", "stream_version");
    if (!command || !config || !stream) {
        throw StorageError(fmt::format("'{}' lacks its settings", file.path().string()));
    }
    const Method* method = method_named(*command);
    if (method == nullptr) {
        throw InputError(
            fmt::format("'{}' was made by a command that this rpswave lacks; upgrade it",
                        file.path().string()));
    }
    return {method, *config, file.text_attribute("/", "engine").value_or(""), *stream,
            file.integer_attribute("/", "format_version").value_or(1)};
}

void require_original(const h5::File& file) {
    if (!file.has("resume") &&
        (read_header(file).method->resumes || file.text_attribute("/", "_NCProperties"))) {
        throw InputError(fmt::format(
            "'{}' is a copy that another program, such as xarray, saved without the exact sums. "
            "plot, export and status can read it; for anything else use the original",
            file.path().string()));
    }
}

}  // namespace rpswave
