#pragma once

#include <stdexcept>
#include <string>

namespace rpswave {

/// Guards what the calling code must ensure, in every build. A failure is a fault of rpswave and
/// not of its input. It throws, so that a job ends in order and keeps its checkpoints.
inline void precondition(bool holds, const char* expected) {
    if (!holds) [[unlikely]] {
        throw std::logic_error(std::string("internal fault: expected that ") + expected);
    }
}

}  // namespace rpswave
