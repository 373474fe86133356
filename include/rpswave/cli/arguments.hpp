#pragma once

#include <optional>

#include "rpswave/cli/command.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {

/// Throws an InputError that suggests the nearest command.
const Command& find_command(const std::string& name);

/// `words` are those after the command's name.
Arguments parse_arguments(const Command& command, std::vector<std::string> words);

/// Parses a command's own option if it is given, and says which one a mistake is in.
template <class Parse>
auto parse_option(const Arguments& arguments, const std::string& name, Parse parse)
    -> std::optional<decltype(parse(name))> {
    if (!arguments.has(name)) {
        return std::nullopt;
    }
    const std::string& text = arguments.options.at(name);
    try {
        return parse(text);
    } catch (const ValueError& error) {
        throw InputError("command line: " + name + " = " + excerpt(text) + ": " + error.what());
    }
}

inline std::optional<double> number_option(const Arguments& arguments, const std::string& name,
                                           const Bounds& bounds) {
    return parse_option(arguments, name,
                        [&](const auto& text) { return parse_number(text, bounds); });
}

std::string general_help();
std::string command_help(const Command& command);

}  // namespace rpswave
