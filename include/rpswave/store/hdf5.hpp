#pragma once

#include <hdf5.h>

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "rpswave/support/errors.hpp"

// HDF5's C++ interface is not built with its parallel library, so this is our thin layer over C.
namespace rpswave::h5 {

using Shape = std::vector<hsize_t>;

/// Closes an HDF5 object of any kind.
class Handle {
public:
    explicit Handle(hid_t id) : id_(id) {}
    Handle(Handle&& other) noexcept : id_(other.release()) {}
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    Handle& operator=(Handle&&) = delete;
    ~Handle() {
        if (id_ >= 0) {
            H5Idec_ref(id_);
        }
    }

    hid_t operator*() const { return id_; }
    hid_t release() { return std::exchange(id_, -1); }

private:
    hid_t id_;
};

template <class T>
hid_t type_of() {
    if constexpr (std::is_same_v<T, double>) {
        return H5T_NATIVE_DOUBLE;
    } else if constexpr (std::is_same_v<T, std::int32_t>) {
        return H5T_NATIVE_INT32;
    } else if constexpr (std::is_same_v<T, std::int64_t>) {
        return H5T_NATIVE_INT64;
    } else if constexpr (std::is_same_v<T, std::uint64_t>) {
        return H5T_NATIVE_UINT64;
    } else {
        static_assert(std::is_same_v<T, std::uint8_t>);
        return H5T_NATIVE_UINT8;
    }
}

/// Strings of any length, in UTF-8.
Handle text_type();

/// A block of a dataset. Trailing dimensions that `count` leaves out are taken whole; those that
/// `start` leaves out begin at 0. With both empty it is the whole dataset.
struct Slab {
    Shape start;
    Shape count;

    /// All that lies under some leading indices.
    static Slab at(const Shape& indices) { return {indices, Shape(indices.size(), 1)}; }
    static Slab nothing() { return {{0}, {0}}; }
};

/// Call this before MPI starts. HDF5 then leaves out its clean-up at the end, which crashes on a
/// file that failed to close.
void start_library();

/// The innermost cause on HDF5's error stack.
std::string last_error();

/// An open file. Failures throw a StorageError that names it.
class File {
public:
    enum class Mode { read, update, create, create_in_memory };

    File(std::filesystem::path path, Mode mode);
    /// Opens through MPI-IO on all ranks; reads and writes of datasets are then collective.
    File(std::filesystem::path path, Mode mode, MPI_Comm communicator);

    /// Unlike the destructor, this reports a failure.
    void close();

    /// After `close` on all ranks, reads back all that this rank wrote. MPI-IO and network file
    /// systems can lose a write without a word. Not collective.
    void verify_writes() const;

    const std::filesystem::path& path() const { return path_; }
    hid_t id() const { return *file_; }
    bool has(const std::string& name) const;
    Shape shape(const std::string& dataset) const;

    /// The name of the scale on each axis; empty where there is none.
    std::vector<std::string> axes(const std::string& dataset) const;

    /// The paths of all links, with each group before its members.
    std::vector<std::string> paths() const;

    void create_group(const std::string& name);
    /// Its space is set aside at once, and is not filled.
    void create(const std::string& dataset, hid_t type, const Shape& shape,
                const std::string& long_name);
    void create_strings(const std::string& dataset, const std::vector<std::string>& values,
                        const std::string& long_name);
    void write_strings(const std::string& dataset, const std::vector<std::string>& values);
    void make_scale(const std::string& dataset);
    void attach_scales(const std::string& dataset, const std::vector<std::string>& scales);

    void write(const std::string& dataset, const Slab& slab, hid_t type, const void* values);
    void read(const std::string& dataset, const Slab& slab, hid_t type, void* values) const;

    template <class T>
    void write(const std::string& dataset, const Slab& slab, const std::vector<T>& values) {
        write(dataset, slab, type_of<T>(), values.data());
    }
    template <class T>
    std::vector<T> read(const std::string& dataset, const Slab& slab = {}) const {
        std::vector<T> values(size_of(dataset, slab));
        read(dataset, slab, type_of<T>(), values.data());
        return values;
    }

    void set_attribute(const std::string& object, const std::string& name, const std::string& text);
    void set_attribute(const std::string& object, const std::string& name,
                       const std::vector<std::int64_t>& numbers);
    void set_attribute(const std::string& object, const std::string& name, std::int64_t number);
    /// What netCDF readers take for a missing value. It must have the dataset's type.
    void set_fill_value(const std::string& dataset, std::int32_t value);
    std::vector<std::string> read_strings(const std::string& dataset) const;
    bool has_attribute(const std::string& object, const std::string& name) const;
    std::optional<double> real_attribute(const std::string& object, const std::string& name) const;
    std::optional<std::string> text_attribute(const std::string& object,
                                              const std::string& name) const;
    std::optional<std::int64_t> integer_attribute(const std::string& object,
                                                  const std::string& name) const;

private:
    struct Selection {
        Handle dataset, in_file, in_memory;
    };

    struct Receipt {
        std::string dataset;
        Slab slab;
        hid_t type;
        std::size_t bytes;
        std::uint64_t checksum;
    };

    template <class Status>
    Status check(Status status, const std::string& what) const;
    Handle open_file(Mode mode, MPI_Comm communicator) const;
    Handle open(const std::string& dataset) const;
    Selection select(const std::string& dataset, const Slab& slab) const;
    std::size_t size_of(const std::string& dataset, const Slab& slab) const;
    void write_attribute(const std::string& object, const std::string& name, hid_t type,
                         const Handle& space, const void* values);
    bool read_attribute(const std::string& object, const std::string& name, hid_t type,
                        void* value) const;

    std::filesystem::path path_;
    Handle file_;
    Handle transfer_;
    std::vector<Receipt> receipts_;
};

}  // namespace rpswave::h5
