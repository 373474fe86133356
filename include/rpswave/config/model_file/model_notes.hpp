// What a model file means, spelt out so that its author can check it.
#pragma once

#include "rpswave/config/model_file/model_file.hpp"
#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Each reaction's propensity, and the mean-field equations.
std::string explain_model(const ModelFile& file);

/// The file's doubts, vacancies that its author may not know of, and reactions that are there twice
/// or can never fire with these settings.
std::vector<Advice> model_advice(const ModelFile& file, const Settings& settings);

}  // namespace rpswave
