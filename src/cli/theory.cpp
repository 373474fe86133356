// `theory` and `meanfield`, the two commands that take settings and simulate nothing.
#include <fmt/format.h>

#include "rpswave/analysis/report.hpp"
#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/given_settings.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/cluster/deterministic.hpp"
#include "rpswave/config/limits.hpp"
#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

ExitStatus run_deterministic(const Arguments& given, void (*check)(Job&),
                             Tables (*write)(const Job&, Lockstep&)) {
    return run_on_each_lattice(given, [&](Job& job, const Arguments& arguments) {
        open_job(job, [&] {
            job.settings = settings_of(arguments);
            job.header = header_for(job.settings);
            check(job);
            job.locked_output = lock_new_output(arguments);
            fmt::print(stderr, "{}", job.settings.description());
        });
        const Tables tables =
            write_in_lockstep(job, [&](Lockstep& lockstep) { return write(job, lockstep); });
        if (job.is_root()) {
            print_result(job, tables);
            print_next_step(job, tables);
        }
        return done;
    });
}

void check_theory(Job& job) {
    const Settings& settings = job.settings;
    fmt::print("{}", settings.kind->naming.explanation);
    for (const Advice& advice : settings.kind->checks->advise(settings, {})) {
        print_warning(advice.text);
    }
    const double bins = settings.observation->theories.empty()
                            ? 0
                            : static_cast<double>(bin_count(settings.lattice, settings.sampling));
    require_memory(job,
                   static_cast<double>(2 + 2 * settings.species().size()) * sizeof(double) * bins +
                       1500 * settings.point_count());
}

void check_mean_field(Job& job) {
    const Settings& settings = job.settings;
    require_memory(job, working_bytes(settings, 1) + record_values(settings) * sizeof(double) +
                            400 * static_cast<double>(settings.lattice.cells()));
    // An explicit method needs steps about as short as the fastest rate's time.
    const System system = settings.system_at(dearest_point(settings));
    if (const double steps = attempt_rate(system) * settings.sampling.end_time(); steps > 1e9) {
        throw InputError(fmt::format(
            "the integration would take about {:.1g} steps, over the limit of 1e+09; the "
            "fastest rate is {:.3g}, so check the rates and length, or shorten the times",
            steps, std::ranges::max(system.reactions, {}, &Reaction::rate).rate));
    }
}

}  // namespace

ExitStatus theory_command(const Arguments& arguments) {
    return run_deterministic(arguments, check_theory, write_theory);
}

ExitStatus mean_field_command(const Arguments& arguments) {
    return run_deterministic(arguments, check_mean_field, write_mean_field);
}

}  // namespace rpswave
