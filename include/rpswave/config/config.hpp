#pragma once

#include <map>

#include "rpswave/config/keys.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/config/text_lines.hpp"

// Between INI text and settings. Every mistake is an InputError that says where it is.
namespace rpswave {

/// By the key's name.
using GivenSettings = std::map<std::string, Given>;

/// The folder in the text's name anchors the paths in it.
GivenSettings parse_ini(TextLines lines);

/// Fills in the defaults and checks every value and limit.
Settings resolve_settings(const GivenSettings& given, const Method& method = sweep_method);

/// INI text that resolves to the same settings, but for those that only concern one job.
std::string format_config(const Settings& settings);

inline Settings settings_from_config(const std::string& config,
                                     const Method& method = sweep_method) {
    return resolve_settings(parse_ini({config, "stored config"}), method);
}

}  // namespace rpswave
