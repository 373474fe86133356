#include "rpswave/store/hdf5.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <array>

#include "rpswave/store/checksum.hpp"
#include "rpswave/store/disk.hpp"

namespace rpswave::h5 {
std::string last_error() {
    std::string cause = "unknown error";
    const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* into) -> herr_t {
        if (depth == 0 && error->desc != nullptr) {
            *static_cast<std::string*>(into) = error->desc;
        }
        return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
    // The file drivers bury the system's reason in a long list of particulars.
    const std::string marker = "error message = '";
    if (const auto at = cause.find(marker); at != std::string::npos) {
        cause.erase(0, at + marker.size());
        cause.erase(std::min(cause.size(), cause.find('\'')));
    }
    return cause;
}

Handle text_type() {
    Handle type(H5Tcopy(H5T_C_S1));
    H5Tset_size(*type, H5T_VARIABLE);
    H5Tset_cset(*type, H5T_CSET_UTF8);
    return type;
}

namespace {

Handle space_of(const Shape& shape) {
    return Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

Shape extent_of(const Handle& space) {
    Shape shape(static_cast<std::size_t>(std::max(0, H5Sget_simple_extent_ndims(*space))));
    H5Sget_simple_extent_dims(*space, shape.data(), nullptr);
    return shape;
}

bool is_shared(MPI_Comm communicator) {
    int ranks = 1;
    if (communicator != MPI_COMM_NULL) {
        MPI_Comm_size(communicator, &ranks);
    }
    return ranks > 1;
}

}  // namespace

void start_library() {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

template <class Status>
Status File::check(Status status, const std::string& what) const {
    if (status < 0 && what == "write") {
        throw cannot_write(path_, last_error());
    }
    if (status < 0) {
        throw StorageError(fmt::format("cannot {} '{}': {}", what, path_.string(), last_error()));
    }
    return status;
}

File::File(std::filesystem::path path, Mode mode) : File(std::move(path), mode, MPI_COMM_NULL) {}

File::File(std::filesystem::path path, Mode mode, MPI_Comm communicator)
    : path_(std::move(path)),
      file_(open_file(mode, communicator)),
      transfer_(H5Pcreate(H5P_DATASET_XFER)) {
    if (is_shared(communicator)) {
        H5Pset_dxpl_mpio(*transfer_, H5FD_MPIO_COLLECTIVE);
    }
}

Handle File::open_file(Mode mode, MPI_Comm communicator) const {
    start_library();
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // This buffer would put off small writes until a dataset closes, where no failure is heard.
    H5Pset_sieve_buf_size(*access, 0);
    // Our own objects get the format of 1.8, which checksums its metadata. A user's may be newer.
    H5Pset_libver_bounds(*access, H5F_LIBVER_V18, H5F_LIBVER_LATEST);
    if (mode == Mode::create_in_memory) {
        H5Pset_fapl_core(*access, 1 << 20, false);
    }
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    // Locks fail on some cluster file systems, and we never change a file that others can see.
    H5Pset_file_locking(*access, false, true);
#endif
    if (is_shared(communicator)) {
        H5Pset_fapl_mpio(*access, communicator, MPI_INFO_NULL);
    }
    if (mode == Mode::create || mode == Mode::create_in_memory) {
        // netCDF lists variables in the order of their creation, if that is kept.
        const Handle creation(H5Pcreate(H5P_FILE_CREATE));
        H5Pset_link_creation_order(*creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
        H5Pset_obj_track_times(*creation, false);
        return Handle(check(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, *creation, *access), "write"));
    }
    const unsigned flags = mode == Mode::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR;
    return Handle(
        check(H5Fopen(path_.c_str(), flags, *access), mode == Mode::read ? "open" : "write"));
}

void File::close() {
    check(H5Fflush(*file_, H5F_SCOPE_GLOBAL), "write");
    check(H5Fclose(file_.release()), "write");
}

void File::verify_writes() const {
    if (receipts_.empty()) {
        return;
    }
    try {
        const File file(path_, Mode::read);
        std::vector<char> values;
        for (const auto& [dataset, slab, type, bytes, checksum] : receipts_) {
            values.resize(bytes);
            file.read(dataset, slab, type, values.data());
            if (checksum_of(values.data(), bytes) != checksum) {
                throw StorageError(dataset + " differs");
            }
        }
    } catch (const StorageError& error) {
        throw cannot_write(
            path_, fmt::format("it did not read back as it was written ({})", error.what()));
    }
}

bool File::has(const std::string& name) const {
    return check(H5Lexists(*file_, name.c_str(), H5P_DEFAULT), "read") > 0;
}

Handle File::open(const std::string& dataset) const {
    return Handle(check(H5Dopen2(*file_, dataset.c_str(), H5P_DEFAULT), "find " + dataset + " in"));
}

Shape File::shape(const std::string& dataset) const {
    return extent_of(Handle(H5Dget_space(*open(dataset))));
}

std::vector<std::string> File::axes(const std::string& dataset) const {
    const Handle opened = open(dataset);
    std::vector<std::string> names(shape(dataset).size());
    const auto note = [](hid_t, unsigned, hid_t scale, void* into) -> herr_t {
        std::array<char, 1024> name{};
        if (H5Iget_name(scale, name.data(), name.size()) > 0) {
            *static_cast<std::string*>(into) = &name[1];
        }
        return 1;
    };
    for (unsigned axis = 0; axis < names.size(); ++axis) {
        if (H5DSget_num_scales(*opened, axis) > 0) {
            H5DSiterate_scales(*opened, axis, nullptr, note, &names[axis]);
        }
    }
    return names;
}

std::vector<std::string> File::paths() const {
    std::vector<std::string> paths;
    const auto note = [](hid_t, const char* path, const auto*, void* into) -> herr_t {
        static_cast<std::vector<std::string>*>(into)->emplace_back(path);
        return 0;
    };
    check(H5Lvisit(*file_, H5_INDEX_NAME, H5_ITER_INC, note, &paths), "read");
    return paths;
}

void File::create_group(const std::string& name) {
    const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
    // netCDF writes to a file only if every group does this.
    H5Pset_link_creation_order(*creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_obj_track_times(*creation, false);
    const Handle group(
        check(H5Gcreate2(*file_, name.c_str(), H5P_DEFAULT, *creation, H5P_DEFAULT), "write"));
}

void File::create(const std::string& dataset, hid_t type, const Shape& shape,
                  const std::string& long_name) {
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_alloc_time(*creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_obj_track_times(*creation, false);
    if (H5Tis_variable_str(type) <= 0) {
        H5Pset_fill_time(*creation, H5D_FILL_TIME_NEVER);
    }
    const Handle created(check(H5Dcreate2(*file_, dataset.c_str(), type, *space_of(shape),
                                          H5P_DEFAULT, *creation, H5P_DEFAULT),
                               "write"));
    set_attribute(dataset, "long_name", long_name);
}

void File::create_strings(const std::string& dataset, const std::vector<std::string>& values,
                          const std::string& long_name) {
    create(dataset, *text_type(), {values.size()}, long_name);
    write_strings(dataset, values);
}

void File::write_strings(const std::string& dataset, const std::vector<std::string>& values) {
    std::vector<const char*> texts(values.size());
    std::ranges::transform(values, texts.begin(), &std::string::c_str);
    write(dataset, {}, *text_type(), texts.data());
}

void File::make_scale(const std::string& dataset) {
    check(H5DSset_scale(*open(dataset), dataset.c_str()), "write");
}

void File::attach_scales(const std::string& dataset, const std::vector<std::string>& scales) {
    for (unsigned axis = 0; axis < scales.size(); ++axis) {
        if (!scales[axis].empty()) {
            check(H5DSattach_scale(*open(dataset), *open(scales[axis]), axis), "write");
        }
    }
}

File::Selection File::select(const std::string& dataset, const Slab& slab) const {
    Handle opened = open(dataset);
    Handle in_file(H5Dget_space(*opened));
    const Shape extent = extent_of(in_file);
    Shape start(extent.size());
    Shape count = extent;
    for (std::size_t axis = 0; axis < extent.size(); ++axis) {
        start[axis] = axis < slab.start.size() ? slab.start[axis] : 0;
        count[axis] = axis < slab.count.size() ? slab.count[axis] : extent[axis];
        if (count[axis] > extent[axis] || start[axis] > extent[axis] - count[axis]) {
            throw StorageError(fmt::format("{} in '{}' is too short", dataset, path_.string()));
        }
    }
    Handle in_memory = space_of(count);
    if (std::count(count.begin(), count.end(), 0) > 0) {
        H5Sselect_none(*in_file);
        H5Sselect_none(*in_memory);
    } else if (!extent.empty()) {
        check(H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(),
                                  nullptr),
              "select from");
    }
    return {std::move(opened), std::move(in_file), std::move(in_memory)};
}

std::size_t File::size_of(const std::string& dataset, const Slab& slab) const {
    return static_cast<std::size_t>(H5Sget_select_npoints(*select(dataset, slab).in_file));
}

void File::write(const std::string& dataset, const Slab& slab, hid_t type, const void* values) {
    const auto [opened, in_file, in_memory] = select(dataset, slab);
    const char unused = 0;  // HDF5 wants a buffer even from a rank that has nothing
    check(H5Dwrite(*opened, type, *in_memory, *in_file, *transfer_,
                   values != nullptr ? values : &unused),
          "write");
    const auto bytes =
        static_cast<std::size_t>(H5Sget_select_npoints(*in_memory)) * H5Tget_size(type);
    if (bytes > 0 && H5Tget_class(type) != H5T_STRING) {
        receipts_.push_back({dataset, slab, type, bytes, checksum_of(values, bytes)});
    }
}

void File::read(const std::string& dataset, const Slab& slab, hid_t type, void* values) const {
    const auto [opened, in_file, in_memory] = select(dataset, slab);
    char unused = 0;
    check(H5Dread(*opened, type, *in_memory, *in_file, *transfer_,
                  values != nullptr ? values : &unused),
          "read");
}

void File::write_attribute(const std::string& object, const std::string& name, hid_t type,
                           const Handle& space, const void* values) {
    const Handle owner(check(H5Oopen(*file_, object.c_str(), H5P_DEFAULT), "write"));
    const Handle attribute(
        check(H5Acreate2(*owner, name.c_str(), type, *space, H5P_DEFAULT, H5P_DEFAULT), "write"));
    check(H5Awrite(*attribute, type, values), "write");
}

void File::set_attribute(const std::string& object, const std::string& name,
                         const std::string& text) {
    const char* characters = text.c_str();
    write_attribute(object, name, *text_type(), Handle(H5Screate(H5S_SCALAR)), &characters);
}

void File::set_attribute(const std::string& object, const std::string& name,
                         const std::vector<std::int64_t>& numbers) {
    write_attribute(object, name, H5T_NATIVE_INT64, space_of({numbers.size()}), numbers.data());
}

void File::set_attribute(const std::string& object, const std::string& name, std::int64_t number) {
    write_attribute(object, name, H5T_NATIVE_INT64, Handle(H5Screate(H5S_SCALAR)), &number);
}

void File::set_fill_value(const std::string& dataset, std::int32_t value) {
    write_attribute(dataset, "_FillValue", H5T_NATIVE_INT32, space_of({1}), &value);
}

bool File::read_attribute(const std::string& object, const std::string& name, hid_t type,
                          void* value) const {
    const Handle owner(check(H5Oopen(*file_, object.c_str(), H5P_DEFAULT), "read"));
    if (check(H5Aexists(*owner, name.c_str()), "read") == 0) {
        return false;
    }
    const Handle attribute(check(H5Aopen(*owner, name.c_str(), H5P_DEFAULT), "read"));
    // Another program's attribute of the same name may be an array, or of another type.
    return H5Sget_simple_extent_npoints(*Handle(H5Aget_space(*attribute))) == 1 &&
           H5Aread(*attribute, type, value) >= 0;
}

std::vector<std::string> File::read_strings(const std::string& dataset) const {
    const Handle type(H5Dget_type(*open(dataset)));
    if (H5Tis_variable_str(*type) <= 0) {
        return {};
    }
    std::vector<char*> texts(size_of(dataset, {}));
    read(dataset, {}, *type, texts.data());
    std::vector<std::string> strings;
    for (char* text : texts) {
        strings.emplace_back(text != nullptr ? text : "");
        H5free_memory(text);
    }
    return strings;
}

bool File::has_attribute(const std::string& object, const std::string& name) const {
    return check(H5Aexists_by_name(*file_, object.c_str(), name.c_str(), H5P_DEFAULT), "read") > 0;
}

std::optional<double> File::real_attribute(const std::string& object,
                                           const std::string& name) const {
    double number = 0;
    return read_attribute(object, name, H5T_NATIVE_DOUBLE, &number) ? std::optional(number)
                                                                    : std::nullopt;
}

std::optional<std::string> File::text_attribute(const std::string& object,
                                                const std::string& name) const {
    const Handle owner(check(H5Oopen(*file_, object.c_str(), H5P_DEFAULT), "read"));
    if (check(H5Aexists(*owner, name.c_str()), "read") == 0) {
        return std::nullopt;
    }
    const Handle attribute(check(H5Aopen(*owner, name.c_str(), H5P_DEFAULT), "read"));
    const Handle type(H5Aget_type(*attribute));
    if (H5Tget_class(*type) != H5T_STRING) {
        return std::nullopt;
    }
    // netCDF writes text with a fixed length, and empty text with no element.
    if (H5Tis_variable_str(*type) <= 0) {
        std::string fixed(H5Tget_size(*type) + 1, '\0');
        read_attribute(object, name, *type, fixed.data());
        return fixed.substr(0, fixed.find('\0'));
    }
    char* characters = nullptr;
    if (!read_attribute(object, name, *type, &characters) || characters == nullptr) {
        return std::nullopt;
    }
    std::string text = characters;
    H5free_memory(characters);
    return text;
}

std::optional<std::int64_t> File::integer_attribute(const std::string& object,
                                                    const std::string& name) const {
    std::int64_t number = 0;
    if (!read_attribute(object, name, H5T_NATIVE_INT64, &number)) {
        return std::nullopt;
    }
    return number;
}

}  // namespace rpswave::h5
