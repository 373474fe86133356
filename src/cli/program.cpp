#include "rpswave/cli/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/cluster/collective_errors.hpp"
#include "rpswave/find/find_method.hpp"
#include "rpswave/platform/machine.hpp"
#include "rpswave/random/instruction_set.hpp"
#include "rpswave/store/header.hpp"
#include "rpswave/support/version.hpp"

namespace rpswave {
namespace {

/// What a command line asks for: a command to run, or else only a text to print.
struct Request {
    std::string text;
    const Command* command = nullptr;
    Arguments arguments;
};

Request understand(std::vector<std::string> words) {
    if (words.empty()) {
        throw InputError("no command\n\n" + general_help());
    }
    if (words[0] == "--version") {
        return {
            fmt::format("rpswave {} (commit {})\nfile format {}, random stream {}, "
                        "instruction sets {}\n",
                        program_version, program_commit, format_version,
                        engine_types().front().stream_version, fmt::join(instruction_sets(), " ")),
            nullptr,
            {}};
    }
    if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
        return {
            words.size() > 1 ? command_help(find_command(words[1])) : general_help(), nullptr, {}};
    }
    const Command& command = find_command(words[0]);
    const Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
    if (arguments.has("help")) {
        return {command_help(command), nullptr, {}};
    }
    return {"", &command, arguments};
}

ExitStatus carry_out(const std::vector<std::string>& words) {
    Request request;
    try {
        request = understand(words);
    } catch (const InputError& error) {
        if (!launched_as_follower()) {
            throw;
        }
        // Rank 0 usually meets the same mistake. It gets the time to say so, and to end the job.
        std::this_thread::sleep_for(std::chrono::seconds(5));
        throw InputError(fmt::format("on {}: {}", host_name(), error.what()));
    }
    if (request.command == nullptr || !request.command->parallel) {
        if (launched_as_follower()) {
            return done;
        }
        choose_instruction_set();
    }
    fmt::print("{}", request.text);
    const ExitStatus status =
        request.command != nullptr ? request.command->run(request.arguments) : done;
    // A network file system tells of a full quota only when asked to sync. A pipe cannot sync.
    if (std::fflush(stdout) != 0 ||
        (::fsync(STDOUT_FILENO) != 0 && (errno == EDQUOT || errno == ENOSPC || errno == EIO))) {
        throw std::system_error(errno, std::generic_category(), "cannot write the output");
    }
    return status;
}

}  // namespace

int run_program(int count, char** words) {
    std::signal(SIGXFSZ, SIG_IGN);  // a write past `ulimit -f` then fails with a message
    search_methods().push_back(&find_method());
    try {
        return carry_out({words + 1, words + count});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "rpswave: error: %s\n", message_of(error).c_str());
        return exit_status_of(error);
    }
}

}  // namespace rpswave
