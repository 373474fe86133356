// A user's model as its text file gives it. docs/own-model.md describes the form.
#pragma once

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/config/model_file/place_list.hpp"
#include "rpswave/config/text_lines.hpp"
#include "rpswave/model/model.hpp"

namespace rpswave {

inline constexpr std::size_t most_parameters = 64;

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
    /// A parameter that follows others, or N.
    struct Derived {
        std::string name;
        Formula value;
    };
    /// Something that may not be what its author meant.
    struct Doubt {
        std::string place;
        std::string text;
    };

    /// Throws an InputError that names the line and the fix.
    explicit ModelFile(TextLines lines);

    /// Its formulas throw an InputError at a point where they make no sense.
    Model model() const;
    /// In one spelling and without comments, so that equal models have equal lines.
    std::vector<std::string> lines() const;
    /// Of the values that formulas take: the parameters, N, and then the derived ones.
    std::vector<std::string> value_names() const;

    std::vector<std::string> species;
    std::vector<Model::Parameter> parameters;
    std::vector<Derived> derived;  ///< each after those that it needs
    std::vector<Process> processes;
    std::vector<StartDensity> start;
    std::vector<PlaceList> placing;  ///< one for each line
    std::vector<Doubt> doubts;
};

/// A point's values, followed by those that are derived from them.
std::vector<double> with_derived(const Point& point, std::span<const ModelFile::Derived> derived);

}  // namespace rpswave
