#include "rpswave/store/hdf5_values.hpp"

#include <array>
#include <cstring>

#include "rpswave/support/errors.hpp"

namespace rpswave::h5 {

namespace {

using LeafVisitor = std::function<void(hid_t type, char* value)>;

/// Visits each part of some values that has no parts itself.
void visit_leaves(hid_t type, char* values, std::size_t count, const LeafVisitor& visit) {
    const H5T_class_t kind = H5Tget_class(type);
    const std::size_t size = H5Tget_size(type);
    for (char* value = values; value != values + count * size; value += size) {
        if (kind == H5T_COMPOUND) {
            for (unsigned i = 0; i < static_cast<unsigned>(H5Tget_nmembers(type)); ++i) {
                visit_leaves(*Handle(H5Tget_member_type(type, i)),
                             value + H5Tget_member_offset(type, i), 1, visit);
            }
        } else if (kind == H5T_ARRAY) {
            const Handle part(H5Tget_super(type));
            visit_leaves(*part, value, size / H5Tget_size(*part), visit);
        } else if (kind == H5T_VLEN) {
            hvl_t list{};
            std::memcpy(&list, value, sizeof(list));
            visit_leaves(*Handle(H5Tget_super(type)), static_cast<char*>(list.p), list.len, visit);
        } else {
            visit(type, value);
        }
    }
}

}  // namespace

bool type_holds(hid_t type, H5T_class_t kind) {
    const H5T_class_t own = H5Tis_variable_str(type) > 0 ? H5T_VLEN : H5Tget_class(type);
    for (unsigned i = 0; own == H5T_COMPOUND && i < static_cast<unsigned>(H5Tget_nmembers(type));
         ++i) {
        if (type_holds(*Handle(H5Tget_member_type(type, i)), kind)) {
            return true;
        }
    }
    const bool has_base = own == H5T_ARRAY || H5Tget_class(type) == H5T_VLEN;
    return own == kind || (has_base && type_holds(*Handle(H5Tget_super(type)), kind));
}

std::string missing_filter(hid_t dataset) {
    const Handle creation(H5Dget_create_plist(dataset));
    for (int i = 0; i < H5Pget_nfilters(*creation); ++i) {
        std::array<char, 64> name{};
        const H5Z_filter_t filter =
            H5Pget_filter2(*creation, static_cast<unsigned>(i), nullptr, nullptr, nullptr,
                           name.size() - 1, name.data(), nullptr);
        if (H5Zfilter_avail(filter) <= 0) {
            return name[0] != '\0' ? name.data() : "number " + std::to_string(filter);
        }
    }
    return {};
}

AnyValues::AnyValues(Handle type, Handle space)
    : type_(H5Tcopy(*type)),
      space_(std::move(space)),
      count_(static_cast<std::size_t>(H5Sget_simple_extent_npoints(*space_))),
      bytes_(1 + count_ * H5Tget_size(*type_)) {}

AnyValues::~AnyValues() {
    H5Dvlen_reclaim(*type_, *space_, H5P_DEFAULT, bytes_.data());
}

void AnyValues::redirect_references(
    const File& from, const File& to,
    const std::function<std::string(const std::string&)>& path_in_to) {
    visit_leaves(*type_, bytes_.data(), count_, [&](hid_t type, char* value) {
        if (H5Tget_class(type) != H5T_REFERENCE) {
            return;
        }
        const bool to_region = H5Tequal(type, H5T_STD_REF_DSETREG) > 0;
        if (!to_region && H5Tequal(type, H5T_STD_REF_OBJ) <= 0) {
            throw StorageError("it holds a kind of reference that rpswave does not know");
        }
        const H5R_type_t kind = to_region ? H5R_DATASET_REGION : H5R_OBJECT;
        // Within a record, a reference need not be aligned.
        alignas(8) std::array<char, sizeof(hdset_reg_ref_t)> reference{};
        std::memcpy(reference.data(), value, H5Tget_size(type));
        std::array<char, 4096> path{};
        if (H5Rget_name(from.id(), kind, reference.data(), path.data(), path.size()) > 0) {
            const Handle region(to_region ? H5Rget_region(from.id(), kind, reference.data()) : -1);
            const std::string target = "/" + path_in_to(&path[1]);
            if (H5Rcreate(reference.data(), to.id(), target.c_str(), kind, *region) < 0) {
                throw StorageError(last_error());
            }
        } else {
            reference = {};  // it pointed nowhere
        }
        std::memcpy(value, reference.data(), H5Tget_size(type));
    });
}

std::string AnyValues::fingerprint() {
    std::string text;
    visit_leaves(*type_, bytes_.data(), count_, [&text](hid_t type, char* value) {
        const char* string = nullptr;
        if (H5Tis_variable_str(type) > 0) {
            std::memcpy(static_cast<void*>(&string), value, sizeof(string));
            text.append(string != nullptr ? string : "").push_back('\0');
        } else {
            text.append(value, H5Tget_size(type));
        }
    });
    return text;
}

}  // namespace rpswave::h5
