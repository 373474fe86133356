#pragma once

#include <fmt/format.h>

namespace rpswave {

inline void print_warning(std::string_view text) {
    fmt::print(stderr, "rpswave: warning: {}\n", text);
}

}  // namespace rpswave
