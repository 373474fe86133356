// A user's model as its text file gives it. docs/own-model.md describes the form.
#pragma once

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/config/text_lines.hpp"
#include "rpswave/model/model.hpp"

namespace rpswave {

struct ModelFile {
    /// A line that makes reactions.
    struct Process {
        std::string text;                 ///< without the rate
        std::vector<Reaction> reactions;  ///< one, or for a move one for each species or pair
        Formula rate;
        bool is_move;       ///< a hop or an exchange, whose rate is a diffusivity
        std::string place;  ///< as "file:line"
    };
    struct StartDensity {
        Content species;
        Formula density;
        std::string place;
    };

    /// Throws an InputError that names the line and the fix.
    explicit ModelFile(TextLines lines);

    /// Its formulas throw an InputError at a point where they make no sense.
    Model model() const;
    /// In one spelling and without comments, so that equal models have equal lines.
    std::vector<std::string> lines() const;

    std::vector<std::string> species;
    std::vector<Model::Parameter> parameters;
    std::vector<Process> processes;
    std::vector<StartDensity> start;
};

}  // namespace rpswave
