#pragma once

#include <fmt/format.h>

#include "rpswave/config/config.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave::test {

inline Settings shipped_model(const std::string& name, const std::string& more = "") {
    return settings_from_config(
        fmt::format("model = {}/configs/models/{}.model\n{}", RPSWAVE_SOURCE_FOLDER, name, more));
}

/// The text begins with the species, and has a backslash between its lines.
inline Settings model_of(const std::string& text, const std::string& more = "") {
    return settings_from_config(fmt::format("model = text: species: {}\n{}", text, more));
}

inline System first_system(const Settings& settings) {
    return settings.system_at(settings.points()[0]);
}

inline SteadyState first_state(const Settings& settings) {
    return steady_state(settings.measurement_at(settings.points()[0]));
}

}  // namespace rpswave::test
