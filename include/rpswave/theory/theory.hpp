#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/theory/criterion.hpp"
#include "rpswave/theory/linear_noise.hpp"

namespace rpswave {

/// The numbers by which a theory and a simulation are compared.
struct Predicted {
    double variance = not_a_number;
    double frequency = not_a_number;
    double peak_power = not_a_number;
    double damping = not_a_number;
    double obstacle = 0;  ///< why there are none, as an index into the theory's `obstacles`
};

struct Prediction {
    Predicted numbers;
    TheorySpectrum spectrum;  ///< empty unless it was asked for
};

/// A row of the list of theories, which datasets, comparisons and pictures follow.
struct Theory {
    struct Datasets {
        std::string power, sampled, variance, frequency, peak_power, damping, obstacle, chi2,
            mu_star;
    };
    struct Obstacle {
        std::string name, meaning;
    };

    std::string name;
    Datasets datasets;
    std::vector<Obstacle> obstacles;  ///< the first stands for none
    Predicted accuracy;               ///< the relative difference that still counts as agreement
    bool exact_in_limit;              ///< so that χ² over all bins is a fair test
    Prediction (*predict)(const Measurement&, bool with_spectrum);
    double (*mu_star)(const System&, const Criterion&);
};

/// The first is the paper's linear-noise theory.
const std::vector<Theory>& theories();

/// The mean of a spectrum [shell][frequency] over a band at k = 0; NaN for an empty band.
double band_mean(std::span<const double> spectrum, Band band);

}  // namespace rpswave
