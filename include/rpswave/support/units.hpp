#pragma once

#include <fmt/format.h>

#include <string>

namespace rpswave {

/// Three digits and a decimal prefix, as "1.25 M" or "310 ".
inline std::string with_prefix(double value) {
    for (const char* prefix : {"", "k", "M", "G", "T"}) {
        if (value < 999.5) {
            return fmt::format("{:.3g} {}", value, prefix);
        }
        value /= 1000;
    }
    return fmt::format("{:.3g} P", value);
}

/// "1 rank" or "2 ranks".
template <class Number>
std::string counted(Number count, std::string_view noun) {
    return fmt::format("{:.0f} {}{}", static_cast<double>(count), noun, count == 1 ? "" : "s");
}

inline std::string format_bytes(double bytes) {
    return with_prefix(bytes) + "B";
}

inline std::string format_duration(double seconds) {
    if (seconds < 100) {
        return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
    }
    return seconds < 6000 ? fmt::format("{:.1f} min", seconds / 60)
                          : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace rpswave
