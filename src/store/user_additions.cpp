#include "rpswave/store/user_additions.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "rpswave/store/hdf5_values.hpp"
#include "rpswave/store/header.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/store/user_axes.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {

namespace {

class AdditionKeeper {
public:
    /// A rehearsal leaves out large datasets' values, and alone gives the warnings about names.
    AdditionKeeper(h5::File& result, bool rehearsal) : result_(result), rehearsal_(rehearsal) {}

    void keep_all(const h5::File& old) {
        old_ = &old;
        places_ = {{"", ""}};
        first_paths_.clear();
        copies_.clear();
        // Ours come first, so that a user's second name for one of them stays only a name.
        std::vector<std::string> paths = old.paths();
        std::stable_partition(paths.begin(), paths.end(),
                              [&](const std::string& path) { return is_ours(path); });
        for (const std::string& path : paths) {
            naming(path, [&] { keep(path); });
        }
        // Only now does everything exist that a reference may point to.
        for (const auto& place : places_) {
            naming(place.first, [&] { copy_attributes("/" + place.first, "/" + place.second); });
        }
        for (const auto& copy : copies_) {
            naming(copy.first, [&] { redirect_references(copy.first, copy.second); });
        }
        if (!rehearsal_) {
            fit_to_new_axes(old, result_, copies_);
        }
    }

private:
    template <class Status>
    static Status require(Status status) {
        if (status < 0) {
            throw StorageError(h5::last_error());
        }
        return status;
    }

    void naming(const std::string& path, const std::function<void()>& step) const try {
        step();
    } catch (const StorageError& error) {
        const std::string what = fmt::format("cannot carry '/{}' over from '{}': {}", path,
                                             old_->path().string(), error.what());
        if (rehearsal_) {
            throw InputError(what + ". Store it in another way or in another file, and run again");
        }
        throw StorageError(what + ". The new work is saved; mend that, and run again");
    }

    static h5::Handle open(const h5::File& file, const std::string& path) {
        return h5::Handle(require(H5Oopen(file.id(), path.c_str(), H5P_DEFAULT)));
    }

    H5L_info_t link_at(const std::string& path) const {
        H5L_info_t link{};
        require(H5Lget_info(old_->id(), path.c_str(), &link, H5P_DEFAULT));
        return link;
    }

    /// A user may have taken a name before rpswave did. Our `long_name`s never change.
    bool is_ours(const std::string& path) const {
        if (path == "resume" || path == "resume/index" || path == "resume/bytes" ||
            was_described_otherwise(path)) {
            return true;
        }
        return path.find('/') == std::string::npos && link_at(path).type == H5L_TYPE_HARD &&
               !added_.contains(path) && result_.has(path) &&
               old_->text_attribute(path, "long_name") == result_.text_attribute(path, "long_name");
    }

    void keep(const std::string& path) {
        const H5L_info_t link = link_at(path);
        // The place in the file tells one object from another, whatever the version of HDF5 calls
        // it.
        const std::string object(reinterpret_cast<const char*>(&link.u), sizeof(haddr_t));
        if (is_ours(path)) {
            first_paths_.emplace(object, places_[path] = path);
            return;
        }
        const std::string copy = free_name(path);
        added_.insert(copy);
        if (link.type != H5L_TYPE_HARD) {
            copy_link(path, link, copy);
        } else if (const auto [first, is_new] = first_paths_.emplace(object, copy); !is_new) {
            require(H5Lcreate_hard(result_.id(), first->second.c_str(), result_.id(), copy.c_str(),
                                   H5P_DEFAULT, H5P_DEFAULT));
            aliases_[path] = copy;
        } else {
            copy_object(path, places_[path] = copy);
        }
    }

    std::string free_name(const std::string& path) const {
        const std::size_t slash = path.rfind('/');
        const std::string wanted = slash == std::string::npos
                                       ? path
                                       : places_.at(path.substr(0, slash)) + path.substr(slash);
        std::string copy = wanted;
        while (result_.has(copy) ||
               (copy != wanted && slash == std::string::npos && old_->has(copy))) {
            copy += "_user";
        }
        if (copy != wanted && rehearsal_) {
            print_warning(
                fmt::format("{} the name '{}', so that of '{}' is kept as '{}'",
                            added_.contains(wanted) ? "another input has" : "rpswave now uses",
                            wanted, old_->path().string(), copy));
        }
        return copy;
    }

    void copy_object(const std::string& path, const std::string& copy) {
        const h5::Handle object = open(*old_, path);
        if (H5Iget_type(*object) == H5I_GROUP) {
            result_.create_group(copy);
            return;
        }
        if (H5Iget_type(*object) == H5I_DATASET) {
            // HDF5 must unpack these to copy them, and some versions crash if they cannot.
            const h5::Handle type(H5Dget_type(*object));
            if (const std::string filter = h5::missing_filter(*object);
                !filter.empty() &&
                (h5::type_holds(*type, H5T_VLEN) || h5::type_holds(*type, H5T_REFERENCE))) {
                throw StorageError(
                    fmt::format("its strings, lists or references are compressed with {}, which "
                                "this HDF5 lacks (gzip would do)",
                                filter));
            }
            if (constexpr hsize_t large = 1 << 24;
                rehearsal_ && H5Dget_storage_size(*object) > large) {
                result_.create_group(copy);
                return;
            }
            copies_[path] = copy;
        }
        const h5::Handle options(H5Pcreate(H5P_OBJECT_COPY));
        H5Pset_copy_object(*options, H5O_COPY_WITHOUT_ATTR_FLAG);
        require(
            H5Ocopy(old_->id(), path.c_str(), result_.id(), copy.c_str(), *options, H5P_DEFAULT));
    }

    void copy_link(const std::string& path, const H5L_info_t& link, const std::string& copy) {
        std::vector<char> value(link.u.val_size);
        require(H5Lget_val(old_->id(), path.c_str(), value.data(), value.size(), H5P_DEFAULT));
        require(
            link.type == H5L_TYPE_SOFT
                ? H5Lcreate_soft(value.data(), result_.id(), copy.c_str(), H5P_DEFAULT, H5P_DEFAULT)
                : H5Lcreate_ud(result_.id(), copy.c_str(), link.type, value.data(), value.size(),
                               H5P_DEFAULT, H5P_DEFAULT));
    }

    /// A rehearsal's own datasets are empty, so it has no regions to point to.
    void redirect(h5::AnyValues& values) const {
        if (!rehearsal_) {
            values.redirect_references(*old_, result_, [this](const std::string& path) {
                return places_.contains(path) ? places_.at(path) : aliases_.at(path);
            });
        }
    }

    void redirect_references(const std::string& path, const std::string& copy) {
        const h5::Handle from = open(*old_, path);
        if (h5::type_holds(*h5::Handle(H5Dget_type(*from)), H5T_REFERENCE)) {
            h5::AnyValues values{h5::Handle(H5Dget_type(*from)), h5::Handle(H5Dget_space(*from))};
            require(H5Dread(*from, values.type(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
            redirect(values);
            require(H5Dwrite(*open(result_, copy), values.type(), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                             values.data()));
        }
    }

    void copy_attributes(const std::string& path, const std::string& copy) {
        const h5::Handle from = open(*old_, path);
        const h5::Handle to = open(result_, copy);
        std::vector<std::string> names;
        const auto note = [](hid_t, const char* name, const H5A_info_t*, void* into) -> herr_t {
            static_cast<std::vector<std::string>*>(into)->emplace_back(name);
            return 0;
        };
        require(H5Aiterate2(*from, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note, &names));
        for (std::string name : names) {
            // These number the dimensions of one file, and are made again.
            const bool structural = name == "DIMENSION_LIST" || name == "REFERENCE_LIST" ||
                                    name.starts_with("_Netcdf4") || name == "_NCProperties";
            if (structural ||
                (H5Aexists(*to, name.c_str()) > 0 && !attributes_.contains({copy, name}))) {
                continue;
            }
            const h5::Handle source(require(H5Aopen(*from, name.c_str(), H5P_DEFAULT)));
            h5::AnyValues values{h5::Handle(H5Aget_type(*source)),
                                 h5::Handle(H5Aget_space(*source))};
            require(H5Aread(*source, values.type(), values.data()));
            redirect(values);
            // Several inputs may have one name. Each value is kept once.
            const std::string fingerprint = values.fingerprint();
            while (attributes_.try_emplace({copy, name}, fingerprint).first->second !=
                   fingerprint) {
                name += "_user";
            }
            if (H5Aexists(*to, name.c_str()) == 0) {
                const h5::Handle target(require(H5Acreate2(
                    *to, name.c_str(), values.type(), values.space(), H5P_DEFAULT, H5P_DEFAULT)));
                require(H5Awrite(*target, values.type(), values.data()));
            }
        }
    }

    h5::File& result_;
    bool rehearsal_;
    std::set<std::string> added_;
    std::map<std::pair<std::string, std::string>, std::string>
        attributes_;  ///< the added ones' values

    // Of the file in hand. Each maps a path there, or an object, to a path in the result.
    const h5::File* old_ = nullptr;
    std::map<std::string, std::string> places_;  ///< of every object
    std::map<std::string, std::string> copies_;  ///< of the user's datasets
    std::map<std::string, std::string> aliases_, first_paths_;
};

}  // namespace

void check_user_additions(std::span<const std::filesystem::path> earlier_results) {
    if (earlier_results.empty()) {
        return;
    }
    h5::File rehearsal = empty_result(read_header(open_ours(earlier_results.front())));
    AdditionKeeper keeper(rehearsal, true);
    for (const auto& path : earlier_results) {
        keeper.keep_all(open_ours(path));
    }
}

void keep_user_additions(std::span<const std::filesystem::path> earlier_results, h5::File& result) {
    AdditionKeeper keeper(result, false);
    for (const auto& path : earlier_results) {
        keeper.keep_all(open_ours(path));
    }
}

}  // namespace rpswave
