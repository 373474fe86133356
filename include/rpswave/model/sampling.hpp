#pragma once

#include <cstddef>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

enum class Window { hann, rectangular };

/// When a realisation is looked at. Its record is an array [time][cell][species].
struct Sampling {
    double burn_in = 0;
    double interval = 1;
    std::size_t samples = 1;
    Window window = Window::hann;

    double time(std::size_t sample) const {
        return burn_in + interval * static_cast<double>(sample);
    }
    double end_time() const { return time(samples - 1); }
    double record_length() const { return interval * static_cast<double>(samples); }

    std::size_t frequencies() const { return samples / 2 + 1; }
    double omega(std::size_t m) const { return two_pi * static_cast<double>(m) / record_length(); }
};

}  // namespace rpswave
