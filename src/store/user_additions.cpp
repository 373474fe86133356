#include "rpswave/store/user_additions.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <array>
#include <map>

#include "rpswave/support/errors.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

class AdditionKeeper {
public:
    AdditionKeeper(const h5::File& old, h5::File& result) : old_(old), result_(result) {}

    void keep_all() {
        std::vector<std::string> paths;
        const auto note = [](hid_t, const char* path, const auto*, void* into) -> herr_t {
            static_cast<std::vector<std::string>*>(into)->emplace_back(path);
            return 0;
        };
        // Groups come before their members.
        require(H5Lvisit(old_.id(), H5_INDEX_NAME, H5_ITER_INC, note, &paths), "/");
        copy_attributes("/", "/");
        for (const std::string& path : paths) {
            keep(path);
        }
        for (const auto& [path, copy] : copies_) {
            attach_axes(path, copy);
        }
    }

private:
    template <class Status>
    Status require(Status status, const std::string& path) const {
        if (status < 0) {
            throw StorageError(
                fmt::format("cannot carry '{}' over from '{}'. The new work is saved; free some "
                            "space or move that object to another file, and run again",
                            path, old_.path().string()));
        }
        return status;
    }

    h5::Handle open(const h5::File& file, const std::string& path) const {
        return h5::Handle(require(H5Oopen(file.id(), path.c_str(), H5P_DEFAULT), path));
    }

    /// A user may have taken a name before rpswave did. Ours have always had a `long_name`.
    bool is_ours(const std::string& path, bool is_link) const {
        return !is_link && result_.has(path) &&
               (path == "resume" || old_.text_attribute(path, "long_name"));
    }

    void keep(const std::string& path) {
        H5L_info_t link{};
        require(H5Lget_info(old_.id(), path.c_str(), &link, H5P_DEFAULT), path);
        const bool is_link = link.type != H5L_TYPE_HARD;
        const std::size_t slash = path.rfind('/');
        if (const auto group = copies_.find(path.substr(0, slash));
            slash != std::string::npos && group != copies_.end()) {
            // It came with its group, but for its attributes.
            if (!is_link) {
                copy_attributes(path, copies_[path] = group->second + path.substr(slash));
            }
            return;
        }
        if (is_ours(path, is_link)) {
            copy_attributes(path, path);
            return;
        }
        std::string copy = path;
        while (result_.has(copy) || (copy != path && old_.has(copy))) {
            copy += "_user";
        }
        if (copy != path) {
            print_warning(fmt::format("rpswave now uses the name '{}', so yours is kept as '{}'",
                                      path, copy));
        }
        if (is_link) {
            copy_link(path, link, copy);
            return;
        }
        // Attributes may refer to other objects, and such references do not survive a copy.
        const h5::Handle options(H5Pcreate(H5P_OBJECT_COPY));
        H5Pset_copy_object(*options, H5O_COPY_WITHOUT_ATTR_FLAG);
        require(H5Ocopy(old_.id(), path.c_str(), result_.id(), copy.c_str(), *options, H5P_DEFAULT),
                path);
        copy_attributes(path, copies_[path] = copy);
    }

    void copy_link(const std::string& path, const H5L_info_t& link, const std::string& copy) {
        std::vector<char> value(link.u.val_size);
        require(H5Lget_val(old_.id(), path.c_str(), value.data(), value.size(), H5P_DEFAULT), path);
        require(
            link.type == H5L_TYPE_SOFT
                ? H5Lcreate_soft(value.data(), result_.id(), copy.c_str(), H5P_DEFAULT, H5P_DEFAULT)
                : H5Lcreate_ud(result_.id(), copy.c_str(), link.type, value.data(), value.size(),
                               H5P_DEFAULT, H5P_DEFAULT),
            path);
    }

    void copy_attributes(const std::string& path, const std::string& copy) {
        const h5::Handle from = open(old_, path);
        const h5::Handle to = open(result_, copy);
        std::vector<std::string> names;
        const auto note = [](hid_t, const char* name, const H5A_info_t*, void* into) -> herr_t {
            static_cast<std::vector<std::string>*>(into)->emplace_back(name);
            return 0;
        };
        require(H5Aiterate2(*from, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note, &names), path);
        for (const std::string& name : names) {
            // These number the dimensions of one file, and are made again.
            const bool structural = name == "DIMENSION_LIST" || name == "REFERENCE_LIST" ||
                                    name.starts_with("_Netcdf4") || name == "_NCProperties";
            if (!structural && H5Aexists(*to, name.c_str()) == 0) {
                copy_attribute(from, to, name, fmt::format("{} (its attribute {})", path, name));
            }
        }
    }

    void copy_attribute(const h5::Handle& from, const h5::Handle& to, const std::string& name,
                        const std::string& what) {
        const h5::Handle source(require(H5Aopen(*from, name.c_str(), H5P_DEFAULT), what));
        const h5::Handle type(H5Tcopy(*h5::Handle(H5Aget_type(*source))));
        if (H5Tdetect_class(*type, H5T_REFERENCE) > 0) {
            print_warning(fmt::format(
                "{} is an HDF5 reference, which cannot be kept; store a name instead", what));
            return;
        }
        const h5::Handle space(H5Aget_space(*source));
        std::vector<char> values(
            1 +
            H5Tget_size(*type) * static_cast<std::size_t>(H5Sget_simple_extent_npoints(*space)));
        const h5::Handle target(
            require(H5Acreate2(*to, name.c_str(), *type, *space, H5P_DEFAULT, H5P_DEFAULT), what));
        require(H5Aread(*source, *type, values.data()), what);
        const herr_t written = H5Awrite(*target, *type, values.data());
        H5Dvlen_reclaim(*type, *space, H5P_DEFAULT, values.data());
        require(written, what);
    }

    void attach_axes(const std::string& path, const std::string& copy) {
        const h5::Handle from = open(old_, path);
        const h5::Shape shape = H5Iget_type(*from) == H5I_DATASET ? old_.shape(path) : h5::Shape{};
        std::vector<std::string> axes(shape.size());
        const auto note = [](hid_t, unsigned, hid_t scale, void* into) -> herr_t {
            std::array<char, 1024> name{};
            if (H5Iget_name(scale, name.data(), name.size()) > 0) {
                *static_cast<std::string*>(into) = &name[1];
            }
            return 1;
        };
        for (unsigned axis = 0; axis < shape.size(); ++axis) {
            if (H5DSget_num_scales(*from, axis) > 0) {
                H5DSiterate_scales(*from, axis, nullptr, note, &axes[axis]);
            }
            if (axes[axis].empty()) {
                return;  // netCDF wants every axis named, or none
            }
            if (const auto copied = copies_.find(axes[axis]); copied != copies_.end()) {
                axes[axis] = copied->second;
            } else if (result_.shape(axes[axis]) != old_.shape(axes[axis])) {
                print_warning(fmt::format(
                    "'{}' is kept as it was, but the axis '{}' has grown, so they no longer match",
                    copy, axes[axis]));
                return;
            }
        }
        result_.attach_scales(copy, axes);
    }

    const h5::File& old_;
    h5::File& result_;
    std::map<std::string, std::string> copies_;  ///< by their paths in the old file
};

}  // namespace

void keep_user_additions(const h5::File& old, h5::File& result) {
    AdditionKeeper(old, result).keep_all();
}

}  // namespace rpswave
