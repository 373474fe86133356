#pragma once

// Values of any HDF5 type, as users may store them: with strings, lists and references inside.

#include <functional>
#include <string>
#include <vector>

#include "rpswave/store/hdf5.hpp"

namespace rpswave::h5 {

/// Whether some part of the type is of this class. A string of any length counts as H5T_VLEN.
bool type_holds(hid_t type, H5T_class_t kind);

/// The name of a filter that a dataset was written with and this HDF5 lacks, or an empty string.
std::string missing_filter(hid_t dataset);

/// Room for all the elements of a dataset or an attribute, in their own type.
class AnyValues {
public:
    AnyValues(Handle type, Handle space);
    AnyValues(const AnyValues&) = delete;
    AnyValues& operator=(const AnyValues&) = delete;
    ~AnyValues();

    hid_t type() const { return *type_; }
    hid_t space() const { return *space_; }
    char* data() { return bytes_.data(); }

    /// Makes each reference point to the object in `to` whose path `path_in_to` gives.
    void redirect_references(const File& from, const File& to,
                             const std::function<std::string(const std::string&)>& path_in_to);

    /// Equal for equal values.
    std::string fingerprint();

private:
    Handle type_, space_;
    std::size_t count_;
    std::vector<char> bytes_;
};

}  // namespace rpswave::h5
