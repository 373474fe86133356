#pragma once

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <string>

namespace rpswave {

/// Broken between words to fit `stream`, if that is a terminal. Logs keep a message on one line.
inline std::string wrapped_to_terminal(std::string text, std::FILE* stream) {
    winsize terminal{};
    if (::ioctl(::fileno(stream), TIOCGWINSZ, &terminal) != 0 || terminal.ws_col < 40) {
        return text;
    }
    for (std::size_t start = 0; text.size() > start + terminal.ws_col;) {
        const std::size_t space = text.rfind(' ', start + terminal.ws_col);
        if (space == std::string::npos || space <= start + 2) {
            break;
        }
        text.replace(space, 1, "\n  ");
        start = space + 1;
    }
    return text;
}

inline void print_warning(std::string_view text) {
    fmt::print(stderr, "{}\n",
               wrapped_to_terminal(fmt::format("rpswave: warning: {}", text), stderr));
}

}  // namespace rpswave
