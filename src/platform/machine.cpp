#include "rpswave/platform/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "rpswave/config/values.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

/// The tightest memory limit on our control group and those above it, which is how SLURM and
/// containers enforce theirs.
double control_group_limit() {
    double limit = infinity;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const bool unified = line.starts_with("0::");
        if (!unified && line.find(":memory:") == std::string::npos) {
            continue;
        }
        const fs::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
        for (fs::path group = line.substr(line.rfind(':') + 1);; group = group.parent_path()) {
            std::ifstream file(root / group.relative_path() /
                               (unified ? "memory.max" : "memory.limit_in_bytes"));
            if (double bytes = 0; file >> bytes) {
                limit = std::min(limit, bytes);
            }
            if (!group.has_relative_path()) {
                break;
            }
        }
    }
    return limit;
}

double address_space_limit() {
    rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
    ::getrlimit(RLIMIT_AS, &limit);
    return static_cast<double>(limit.rlim_cur);
}

bool is_number(const std::string& text) {
    return !text.empty() && text.size() < 19 &&
           text.find_first_not_of("0123456789") == std::string::npos;
}

/// The start of a command line that runs without the variables that filter or reformat squeue.
std::string without_squeue_variables() {
    std::string command = "env";
    for (char** variable = environ; *variable != nullptr; ++variable) {
        const std::string_view text = *variable;
        const auto name =
            text.substr(0, text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"));
        if (name.starts_with("SQUEUE_")) {
            command.append(" -u ").append(name);
        }
    }
    return command;
}

std::string first_line_of(const std::string& command) {
    std::array<char, 64> line{};
    if (FILE* pipe = ::popen(command.c_str(), "r")) {
        if (std::fgets(line.data(), line.size(), pipe) == nullptr) {
            line = {};
        }
        ::pclose(pipe);
    }
    const std::string text = line.data();
    return text.substr(0, text.find('\n'));
}

}  // namespace

std::string environment(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

std::string host_name() {
    std::array<char, 256> name{};
    ::gethostname(name.data(), name.size() - 1);
    return name.data();
}

JobRun JobRun::of_this_process() {
    const std::string job = environment("SLURM_JOB_ID");
    const std::string restarts = environment("SLURM_RESTART_COUNT");
    if (!is_number(job)) {
        return {};
    }
    // Several clusters may share one disk.
    std::string cluster = environment("SLURM_CLUSTER_NAME").substr(0, 40);
    std::erase(cluster, ' ');
    return {job + "@" + cluster, is_number(restarts) ? std::stol(restarts) : 0};
}

bool launched_as_follower() {
    const std::array names{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    return std::any_of(names.begin(), names.end(), [](const char* name) {
        return is_number(environment(name)) && environment(name) != "0";
    });
}

long launched_tasks() {
    long tasks = 1;
    // mpirun's own count comes first: under SLURM it starts its daemons as a step.
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        if (const std::string count = environment(name); is_number(count)) {
            tasks = std::stol(count);
            break;
        }
    }
    return tasks;
}

double memory_per_rank(int ranks_on_node) {
    const double physical = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) *
                            static_cast<double>(::sysconf(_SC_PAGESIZE));
    return std::min(std::min(physical, control_group_limit()) / ranks_on_node,
                    address_space_limit());
}

std::string way_to_more_memory(int ranks_on_node) {
    const bool is_shared = ranks_on_node > 1;
    if (!environment("SLURM_MEM_PER_NODE").empty()) {
        return is_shared ? "raise --mem, put fewer ranks on a node" : "raise --mem";
    }
    if (!environment("SLURM_MEM_PER_CPU").empty()) {
        return "raise --mem-per-cpu";
    }
    if (memory_per_rank(ranks_on_node) == address_space_limit()) {
        return "raise the limit of `ulimit -v`";
    }
    return is_shared ? "put fewer ranks on a node" : "run it where there is more";
}

double slurm_seconds_left() {
    // The controller knows best: the variable is missing from some versions, and goes stale when
    // the limit is changed.
    if (const std::string job = environment("SLURM_JOB_ID"); is_number(job)) {
        const std::string left =
            first_line_of(without_squeue_variables() +
                          " timeout 10 squeue --all --noheader --format=%A=%L --jobs=" + job +
                          " 2>/dev/null | sed -n 's/^" + job + "=//p'");
        try {
            return left == "0:00" ? 0 : parse_slurm_time(left);
        } catch (const ValueError&) {
            // No answer; the variable may still be there.
        }
    }
    const std::string end = environment("SLURM_JOB_END_TIME");
    return is_number(end) ? std::stod(end) - static_cast<double>(std::time(nullptr)) : infinity;
}

bool errors_reach_terminal() {
    if (environment("OMPI_COMM_WORLD_RANK").empty()) {
        return ::isatty(STDERR_FILENO) == 1;
    }
    std::error_code unknown;
    const std::string target =
        fs::read_symlink("/proc/" + std::to_string(::getppid()) + "/fd/2", unknown).string();
    return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

}  // namespace rpswave
