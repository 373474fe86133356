#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>

#include "rpswave/cli/command.hpp"
#include "rpswave/platform/machine.hpp"
#include "rpswave/store/open_result.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

/// Runs a program without a shell and returns its exit status, or −1 if it did not end with one.
int run_child(std::vector<std::string> words) {
    std::vector<char*> pointers(words.size() + 1);
    std::transform(words.begin(), words.end(), pointers.begin(),
                   [](auto& word) { return word.data(); });
    pid_t child = 0;
    int status = 0;
    if (::posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ) != 0 ||
        ::waitpid(child, &status, 0) != child) {
        return -1;
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

fs::path this_program() {
    return fs::read_symlink("/proc/self/exe");
}

/// Found from the executable, so that a build or an installation can be moved.
fs::path plotting_package() {
    const fs::path folder = this_program().parent_path();
    for (const char* relative : {"python", RPSWAVE_PYTHON_FROM_BINDIR}) {
        if (const fs::path package = folder / relative / "rpswave_plot";
            fs::is_directory(package)) {
            return package.lexically_normal();
        }
    }
    throw std::runtime_error(
        fmt::format("the plotting package is not in '{}'; install rpswave again",
                    (folder / RPSWAVE_PYTHON_FROM_BINDIR).string()));
}

std::vector<std::string> python_candidates() {
    if (const std::string chosen = environment("RPSWAVE_PYTHON"); !chosen.empty()) {
        return {chosen};
    }
    std::vector<std::string> candidates;
    boost::split(candidates, environment("PATH") + ":/usr/bin", [](char c) { return c == ':'; });
    for (std::string& folder : candidates) {
        folder += "/python3";
    }
    return candidates;
}

}  // namespace

ExitStatus plot_command(const Arguments& arguments) {
    for (const std::string& file : arguments.files) {
        open_result(file);
    }
    std::vector<std::string> words{"", "-B", plotting_package().string(),
                                   "--program=" + this_program().string()};
    for (const auto& [name, value] : arguments.options) {
        words.push_back(name == "no-warnings" ? "--" + name : fmt::format("--{}={}", name, value));
    }
    words.emplace_back("--");
    words.insert(words.end(), arguments.files.begin(), arguments.files.end());
    // The first python3 on the PATH is often a bare one, with a complete one behind it.
    // The package answers with another status if it lacks its modules.
    for (const std::string& python : python_candidates()) {
        words[0] = python;
        const int status = run_child(words);
        if (status == done || status == failed || status == bad_input) {
            return static_cast<ExitStatus>(status);
        }
    }
    throw std::runtime_error(
        "plot needs Python 3.9 or later with h5py and matplotlib, and found none. Install them "
        "(`apt install python3-h5py python3-matplotlib`, or `pip install h5py matplotlib`), or set "
        "RPSWAVE_PYTHON to an interpreter that has them");
}

}  // namespace rpswave
