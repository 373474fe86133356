#pragma once

#include "rpswave/cyclic/theory/criterion.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The numbers by which a theory and a simulation are compared.
struct Predicted {
    double variance = not_a_number;  ///< about the record's mean, as it is measured
    double frequency = not_a_number;
    double peak_power = not_a_number;
    double damping = not_a_number;
    double stationary_variance = not_a_number;
    double density = not_a_number;
    double total_damping = not_a_number;
    double correlation_length = not_a_number;
    double margin = not_a_number;
    double obstacle = 0;  ///< why any are missing, as an index into the theory's `obstacles`
};

struct Prediction {
    Predicted numbers;
    TheorySpectrum spectrum;  ///< empty unless it was asked for
};

struct TheoryRequest {
    Criterion criterion;
    bool with_spectrum = true;
    bool stochastic = true;  ///< of the records that it will stand beside
    bool in_haste = false;   ///< a job is out of time, so a dear theory must wait
};

/// A row of the list of theories, which datasets, comparisons and pictures follow.
struct Theory {
    /// A number that is stored, and has no part in the verdict.
    struct Extra {
        std::string dataset, quantity;
        double Predicted::*value;
    };
    struct Datasets {
        std::string power, sampled, variance, frequency, peak_power, damping, obstacle, chi2,
            mu_star;
    };
    struct Obstacle {
        std::string name, meaning;
    };

    std::string name;
    Datasets datasets;
    std::vector<Extra> extras;
    std::vector<Obstacle> obstacles;  ///< the first stands for none
    Predicted accuracy;               ///< the relative difference that still counts as agreement
    bool exact_in_limit;              ///< so that χ² over all bins is a fair test
    Prediction (*predict)(const Measurement&, const TheoryRequest&);
    double (*mu_star)(const System&, const Criterion&);
    double (*effort)(const Measurement&);  ///< of `predict`, in the units of `Engine::advance`
};

/// The first is the paper's linear-noise theory.
const std::vector<Theory>& theories();
inline constexpr std::size_t finite_n_theory = 1;

/// The mean of a spectrum [shell][frequency] over a band at k = 0; NaN for an empty band.
double band_mean(std::span<const double> spectrum, Band band);

}  // namespace rpswave
