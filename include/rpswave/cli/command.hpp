#pragma once

#include <map>

#include "rpswave/config/config.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {

/// A parsed command line.
struct Arguments {
    const Method* method = nullptr;  ///< the command's
    std::vector<std::string> files;
    std::map<std::string, std::string> options;  ///< the command's own
    GivenSettings settings;

    bool has(const std::string& option) const { return options.contains(option); }
    const std::string& output() const { return options.at("output"); }
};

struct Option {
    std::string name;
    std::string value_name;  ///< empty for a switch
    std::string help;
};

struct Command {
    enum class Input { config, one_file, many_files };

    std::string name;
    std::string summary;
    std::string example;
    Input input;
    std::vector<Option> options;  ///< "output" is also -o, and is required if it comes first
    ExitStatus (*run)(const Arguments&);
    const Method* method = nullptr;  ///< if it makes a result from settings or trajectories
    bool parallel = true;            ///< otherwise only rank 0 runs it, and without MPI
};

const std::vector<Command>& all_commands();

ExitStatus ensemble_command(const Arguments& arguments);
ExitStatus check_array(const Arguments& arguments);
ExitStatus theory_command(const Arguments& arguments);
ExitStatus mean_field_command(const Arguments& arguments);
ExitStatus spectrum_command(const Arguments& arguments);
ExitStatus plan_command(const Arguments& arguments);
ExitStatus status_command(const Arguments& arguments);
ExitStatus merge_command(const Arguments& arguments);
ExitStatus export_command(const Arguments& arguments);
ExitStatus plot_command(const Arguments& arguments);

}  // namespace rpswave
