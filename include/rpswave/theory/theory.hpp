// What a theory predicts at a point, and how that is set beside the simulation.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Arrays [shell][frequency], for each species if the theory tells them apart; NaN where there is
/// no theory.
struct TheorySpectrum {
    std::vector<double> power;
    std::vector<double> sampled;  ///< what the estimator converges to
};

struct TheoryRequest {
    bool with_spectrum = true;
    bool in_haste = false;  ///< a job is out of time, so a dear theory must wait
};

/// A row of a model's list of theories, which datasets, comparisons and pictures follow.
struct Theory {
    struct Datasets {
        std::string power, sampled, obstacle, chi2;
    };
    /// A measured number and the theory's, which the verdict rests on.
    struct Compared {
        std::string label, measured, predicted;
        double accuracy;  ///< the relative difference that still counts as agreement
    };
    struct Obstacle {
        std::string name, meaning;
    };

    std::string name;
    Datasets datasets;
    std::vector<Compared> compared;   ///< the first has a value wherever the theory holds
    std::vector<Column> extras;       ///< stored, with no part in the verdict
    std::vector<Obstacle> obstacles;  ///< why it may not hold; the first stands for none
    bool exact_in_limit;              ///< so that χ² over all bins is a fair test
    /// Fills in the theory's columns. The spectrum is empty unless it was asked for.
    TheorySpectrum (*predict)(const Measurement&, const TheoryRequest&, Row&);
    double (*effort)(const Measurement&);  ///< of `predict`, in the units of `Engine::advance`
    /// It has the extras `theory_density` and `theory_species_variance`, and spectra, for each.
    bool per_species = false;

    std::vector<Column> columns() const;
    std::vector<ArrayDataset> arrays() const;
};

/// The mean of a spectrum [shell][frequency] over a band at k = 0; NaN for an empty band.
double band_mean(std::span<const double> spectrum, Band band);

}  // namespace rpswave
