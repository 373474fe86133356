#include "rpswave/cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/program_options.hpp>
#include <sstream>

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/config/search.hpp"

namespace rpswave {
namespace {

namespace po = boost::program_options;

constexpr unsigned help_width = 100;

bool writes_output(const Command& command) {
    return command.options.front().name == "output";
}

std::string usage(const Command& command) {
    constexpr std::array inputs{"[CONFIG]", "FILE", "FILE..."};
    return fmt::format("rpswave {} {}{} [options]", command.name,
                       inputs.at(static_cast<std::size_t>(command.input)),
                       writes_output(command) ? " -o " + command.options.front().value_name : "");
}

po::options_description describe(const Command& command) {
    po::options_description own("Options", help_width);
    for (const auto& [name, value_name, help] : command.options) {
        const std::string names = name == "output" ? "output,o" : name;
        if (value_name.empty()) {
            own.add_options()(names.c_str(), help.c_str());
        } else {
            own.add_options()(names.c_str(), po::value<std::string>()->value_name(value_name),
                              help.c_str());
        }
    }
    own.add_options()("help,h", "print this help");
    po::options_description all(help_width);
    all.add(own);
    if (command.input == Command::Input::config) {
        po::options_description keys("Settings; each is also a key of CONFIG, and the flag wins",
                                     help_width);
        for (const Key& key : all_keys()) {
            const bool swept = key.role == Role::swept;
            const std::string help =
                key.help + (key.default_text.empty() ? "" : " (default: " + key.default_text + ")");
            keys.add_options()(key.name.c_str(),
                               po::value<std::string>()->value_name(swept ? "SWEEP" : "VALUE"),
                               help.c_str());
        }
        keys.add_options()("set", po::value<std::string>()->value_name("NAME=SWEEP"),
                           "a parameter of the model file; more may follow");
        all.add(keys);
    }
    return all;
}

/// What to do about a flag that a command lacks.
std::string flag_remedy(const Command& command, const std::string& name,
                        const std::vector<std::string>& names) {
    const bool takes_settings = command.input == Command::Input::config;
    if (name == "overwrite" && command.method != nullptr && command.method->resumes) {
        return fmt::format(
            "{} never replaces its output, but extends it. To start afresh, delete it or choose "
            "another",
            command.name);
    }
    if (name == "np" || (name == "ranks" && command.parallel)) {
        return "ranks are the launcher's to give, as in mpirun -n 8 rpswave " + command.name;
    }
    if (std::ranges::count(names, name) > 0) {
        return fmt::format("did you mean '--{}'?", name);
    }
    std::vector<std::string> owners;
    for (const Command& other : all_commands()) {
        const bool as_setting = other.input == Command::Input::config && find_key(name) != nullptr;
        if (as_setting || std::ranges::count(other.options, name, &Option::name) > 0) {
            owners.push_back(other.name);
        }
    }
    auto meant = takes_settings && owners.empty() ? suggested_key(name) : std::nullopt;
    meant = meant || !owners.empty() ? meant : nearest(name, names);
    if (meant) {
        return fmt::format("did you mean '--{}'?", *meant);
    }
    return (owners.empty() ? "" : fmt::format("it belongs to {}; ", fmt::join(owners, ", "))) +
           "see rpswave " + command.name + " --help" +
           (takes_settings && owners.empty()
                ? ". A model file's parameter is given as --set NAME=VALUE"
                : "");
}

/// Gives each flag its canonical spelling, and refuses the unknown ones with a suggestion.
void respell_flags(const Command& command, std::vector<std::string>& words,
                   const po::options_description& known) {
    std::vector<std::string> names;
    for (const auto& option : known.options()) {
        names.push_back(option->long_name());
    }
    for (auto word = words.begin(); word != words.end() && *word != "--"; ++word) {
        const bool is_long = word->starts_with("--");
        const std::size_t end = std::min(word->size(), word->find('='));
        const bool is_key_with_one_dash =
            word->starts_with('-') &&
            (find_key(word->substr(1, end - 1)) != nullptr || word->substr(0, end) == "-N");
        if (!is_long && !is_key_with_one_dash) {
            continue;
        }
        const std::size_t dashes = is_long ? 2 : 1;
        const std::string name = canonical_name(word->substr(dashes, end - dashes));
        if (!is_long || std::find(names.begin(), names.end(), name) == names.end()) {
            throw InputError(fmt::format("unknown flag '{}'; {}", excerpt(word->substr(0, end)),
                                         flag_remedy(command, name, names)));
        }
        *word = "--" + name + word->substr(end);
    }
}

void add_parameter(const std::string& text, GivenSettings& settings) {
    const std::size_t mark = text.find('=');
    const std::string name = boost::replace_all_copy(trimmed(text.substr(0, mark)), "\u00b5", "μ");
    if (mark == std::string::npos || name.empty()) {
        throw InputError(
            fmt::format("--set {}: write NAME=VALUES, as in --set 'b=[4, 5]'", excerpt(text)));
    }
    if (text.find('=', mark + 1) < text.find('(')) {
        throw InputError(fmt::format(
            "--set {}: give each parameter a word of its own, as in --set a=1 b=2", excerpt(text)));
    }
    if (!settings.emplace(parameter_mark + name, Given{text.substr(mark + 1), "command line", {}})
             .second) {
        throw InputError(fmt::format("--set gives {} twice; keep one", excerpt(name)));
    }
}

/// Whether a word is NAME=VALUE, and not a file with such a name.
bool is_assignment(const std::string& word) {
    std::error_code unknown;
    return name_length(word) > 0 && name_length(word) == word.find('=') &&
           !word.ends_with(".ini") && !word.ends_with(".h5") &&
           !std::filesystem::exists(word, unknown);
}

void check_files(const Command& command, const Arguments& arguments) {
    const auto& files = arguments.files;
    for (const std::string& word : files) {
        if (command.input == Command::Input::config && is_assignment(word)) {
            throw InputError(fmt::format("unexpected '{0}'; write {1}{0}", excerpt(word),
                                         find_key(word.substr(0, word.find('='))) != nullptr &&
                                                 !arguments.settings.contains("model")
                                             ? "--"
                                             : "--set "));
        }
        if (command.input == Command::Input::config && files.size() > 1 &&
            word.ends_with(".model")) {
            throw InputError(fmt::format("unexpected '{0}'; write --model {0}", excerpt(word)));
        }
    }
    if (files.size() > 1 && command.input != Command::Input::many_files) {
        throw InputError(
            fmt::format("unexpected '{}'; a value with spaces needs quotes, as in --capacity '[50, "
                        "100]'. Usage: {}",
                        excerpt(files[1]), usage(command)));
    }
    if (files.empty() && command.input != Command::Input::config) {
        throw InputError("no FILE to read. Usage: " + usage(command));
    }
    if (writes_output(command) && (!arguments.has("output") || arguments.output().empty())) {
        throw InputError("no output; name one with -o. Usage: " + usage(command));
    }
}

}  // namespace

const Command& find_command(const std::string& name) {
    std::vector<std::string> names;
    for (const Command& command : all_commands()) {
        if (command.name == name) {
            return command;
        }
        names.push_back(command.name);
    }
    const auto meant = nearest(simplified(name), names);
    throw InputError(fmt::format("unknown command '{}'; {} rpswave --help", excerpt(name),
                                 meant ? fmt::format("did you mean '{}'? See", *meant) : "see"));
}

Arguments parse_arguments(const Command& command, std::vector<std::string> words) {
    const po::options_description known = describe(command);
    respell_flags(command, words, known);
    std::vector<po::option> parsed;
    try {
        namespace style = po::command_line_style;
        parsed = po::command_line_parser(words)
                     .options(known)
                     .style(style::unix_style & ~style::allow_guessing)
                     .run()
                     .options;
    } catch (const po::error& error) {
        throw InputError(fmt::format("{}; see rpswave {} --help", error.what(), command.name));
    }
    Arguments arguments{command.method, {}, {}, {}};
    bool follows_set = false;
    for (const po::option& option : parsed) {
        const std::string& name = option.string_key;
        const std::string value = option.value.empty() ? "" : option.value.front();
        follows_set =
            name == "set" || (follows_set && option.position_key >= 0 && is_assignment(value));
        if (follows_set) {
            add_parameter(value, arguments.settings);
            continue;
        }
        if (option.position_key >= 0) {
            arguments.files.push_back(value);
            continue;
        }
        const bool is_key = command.input == Command::Input::config && find_key(name) != nullptr;
        const bool is_new =
            is_key ? arguments.settings.emplace(name, Given{value, "command line", {}}).second
                   : arguments.options.emplace(name, value).second;
        if (!is_new) {
            throw InputError(fmt::format("--{} is given twice; keep one", name));
        }
    }
    // Whether it is a result is for the root to find out: other ranks may not see the file yet.
    if (command.method != nullptr && command.method->resumes && arguments.files.size() == 1) {
        arguments.options.try_emplace("output", arguments.files[0]);
    }
    if (!arguments.has("help")) {
        check_files(command, arguments);
    }
    return arguments;
}

std::string general_help() {
    std::string text =
        "rpswave: exact ensembles of the spatial Rock-Paper-Scissors model with mutation\n\n"
        "Usage: rpswave COMMAND [options]    (alone, under mpirun or under srun)\n\n";
    for (const Command& command : all_commands()) {
        text += fmt::format("  {:<11}{}\n", command.name, command.summary);
    }
    return text +
           "\nrpswave COMMAND --help lists a command's options; rpswave --version gives the "
           "version.\nExit status: 0 done; 2 bad input; 75 stopped early with the work saved; 1 "
           "anything else.\n";
}

std::string command_help(const Command& command) {
    std::ostringstream text;
    text << command.summary << ".\n\nUsage: " << usage(command) << '\n' << describe(command);
    if (command.input == Command::Input::config) {
        text << "\nA SWEEP is a number, a fraction, [a, b, c], linspace(a, b, count) or "
                "geomspace(a, b, count).\n";
    }
    if (command.method != nullptr && command.method->resumes) {
        text << "CONFIG may be a result. Without -o it is extended, and swept values are added to "
                "it.\n";
    }
    if (command.method != nullptr && command.method->search != nullptr) {
        text << command.method->search->help().note << '\n';
    }
    text << "\nExample:\n  " << command.example << '\n';
    return text.str();
}

}  // namespace rpswave
