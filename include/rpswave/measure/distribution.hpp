#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Equal bins for the counts from 0 to a lattice's slots.
struct CountBins {
    explicit CountBins(double slots);

    double width;
    std::size_t count;
};

/// The chances of each species' total count.
ObservableType distribution_observable();

}  // namespace rpswave
