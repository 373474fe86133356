#include "rpswave/store/resume_group.hpp"

#include <fmt/format.h>

#include <cstring>
#include <utility>

#include "rpswave/model/system.hpp"
#include "rpswave/store/checksum.hpp"

namespace rpswave {
namespace {

constexpr const char* index_name = "resume/index";
// The word of a plan has its width in 32 bits, its stream version in 16, and then its ties.
constexpr int stream_shift = 32;
constexpr int ties_shift = 48;
void code_entry(auto& bytes, auto& entry) {
    for (auto& value : entry.point.values) {
        bytes.fields(value);
    }
    bytes.fields(entry.part, entry.realisation, entry.offset, entry.size, entry.checksum);
}

std::uint64_t name_as_word(const EngineType& engine) {
    std::uint64_t word = 0;
    std::memcpy(&word, engine.name.data(), std::min(engine.name.size(), sizeof(word)));
    return word;
}

/// It covers the settings too, which HDF5 stores without a checksum of its own.
std::int64_t index_checksum(const Header& header, const Bytes& index) {
    const auto settings = checksum_of(header.config.data(), header.config.size());
    return static_cast<std::int64_t>(checksum_of(index.data(), index.size(), settings));
}

}  // namespace

Piece::Piece(const Point& point, Part part, std::uint64_t realisation, Bytes content)
    : entry{point, part,           realisation,
            0,     content.size(), checksum_of(content.data(), content.size())},
      bytes(std::move(content)) {}

std::vector<Entry> plan_entries(const Settings& settings) {
    std::vector<Entry> entries;
    for (const Point& point : settings.plan_owners()) {
        const PointPlan plan = settings.plan_at(point);
        const auto stream = static_cast<std::uint64_t>(plan.stream_version);
        const auto ties = static_cast<std::uint64_t>(plan.ties);
        entries.push_back({point, Part::plan, name_as_word(*plan.engine),
                           plan.width | stream << stream_shift | ties << ties_shift});
    }
    return entries;
}

PointPlan plan_of(const Entry& entry) {
    const auto engine = std::ranges::find(engine_types(), entry.realisation, name_as_word);
    const std::uint64_t ties = entry.offset >> ties_shift;
    if (engine == engine_types().end() || ties > static_cast<std::uint64_t>(Ties::measured)) {
        throw InputError("the saved work is of an engine that this rpswave lacks; upgrade it");
    }
    return {&*engine, static_cast<std::uint32_t>(entry.offset), static_cast<Ties>(ties),
            static_cast<std::uint16_t>(entry.offset >> stream_shift)};
}

std::uint64_t lay_out(std::vector<Entry>& entries, std::uint64_t offset) {
    for (Entry& entry : entries) {
        if (entry.in_resume_bytes()) {
            entry.offset = std::exchange(offset, offset + entry.size);
        }
    }
    return offset;
}

void create_resume_group(h5::File& file, const Header& header, const std::vector<Entry>& entries) {
    std::uint64_t size = 0;
    ByteWriter out;
    for (const Entry& entry : entries) {
        code_entry(out, entry);
        size += entry.in_resume_bytes() ? entry.size : 0;
    }
    const Bytes index = out.take();
    const std::size_t point_size =
        entries.empty() ? header.settings().swept.size() : entries[0].point.values.size();
    file.create_group("resume");
    file.create(index_name, H5T_NATIVE_UINT64, {entries.size(), index_words(point_size)},
                "index of the saved work");
    file.write(index_name, {}, H5T_NATIVE_UINT64, index.data());
    file.set_attribute(index_name, "checksum", index_checksum(header, index));
    file.create(resume_bytes, H5T_NATIVE_UINT8, {size}, "saved work, for rpswave's own use");
}

std::vector<Entry> read_index(const h5::File& file) {
    const h5::Shape shape = file.shape(index_name);
    if (shape.size() != 2 || shape[1] < index_words(1)) {
        throw StorageError("its index has the wrong shape");
    }
    Bytes index(shape[0] * shape[1] * sizeof(std::uint64_t));
    file.read(index_name, {}, H5T_NATIVE_UINT64, index.data());
    if (file.integer_attribute(index_name, "checksum") !=
        index_checksum(read_header(file), index)) {
        throw StorageError("its index or its settings fail their checksum");
    }
    std::vector<Entry> entries(shape[0], {{std::vector<double>(shape[1] - index_words(0))}});
    ByteReader in(index);
    for (Entry& entry : entries) {
        code_entry(in, entry);
    }
    return entries;
}

Bytes read_piece(const h5::File& file, const Entry& entry) {
    Bytes bytes;
    if (entry.in_resume_bytes()) {
        bytes = file.read<std::uint8_t>(resume_bytes, {{entry.offset}, {entry.size}});
    } else {
        ByteWriter out;
        out.put_all<Count>(
            file.read<Count>("trajectory", h5::Slab::at({entry.offset, entry.realisation})));
        bytes = out.take();
    }
    if (checksum_of(bytes.data(), bytes.size()) != entry.checksum) {
        throw StorageError("saved work fails its checksum");
    }
    return bytes;
}

Bytes read_piece(const Source& source) {
    try {
        return source.open_file
                   ? read_piece(*source.open_file, source.entry)
                   : read_piece(h5::File(source.path, h5::File::Mode::read), source.entry);
    } catch (const StorageError& error) {
        throw damaged(source.path, error.what());
    }
}

StorageError damaged(const std::filesystem::path& path, const std::string& cause) {
    return StorageError{
        fmt::format("'{}' is damaged ({}). Nothing was changed. Restore it from a copy, or delete "
                    "it and run again: only the work that it held is then redone",
                    path.string(), cause)};
}

}  // namespace rpswave
