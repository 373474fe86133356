#pragma once

#include <stdexcept>

namespace rpswave {

/// The request cannot be carried out as given, and nothing was written.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file could not be written, or what was read back is not what was written.
class StorageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace rpswave
