#pragma once

#include <stdexcept>

namespace rpswave {

enum ExitStatus : int { done = 0, failed = 1, bad_input = 2, stopped_early = 75 };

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

/// The work ended before it had anything to write, through no fault of the request.
class StoppedEarly : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

inline ExitStatus exit_status_of(const std::exception& error) {
    if (dynamic_cast<const StoppedEarly*>(&error) != nullptr) {
        return stopped_early;
    }
    return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : failed;
}

}  // namespace rpswave
