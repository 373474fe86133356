#include "rpswave/measure/record.hpp"

namespace rpswave {

void Record::begin(std::uint32_t realisation, std::uint64_t events) {
    realisation_ = realisation;
    events_ = events;
    amplitudes_.clear();
}

std::span<const Complex> Record::amplitudes() {
    if (amplitudes_.empty()) {
        amplitudes_ = series(2 * probe_.width(), [this](auto snapshot, double unit, auto out) {
            probe_.project(snapshot, unit, as_complex(out));
        });
    }
    return as_complex(amplitudes_);
}

}  // namespace rpswave
