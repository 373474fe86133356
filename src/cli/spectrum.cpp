#include <fmt/format.h>

#include <boost/mpi/collectives.hpp>
#include <boost/serialization/string.hpp>
#include <cmath>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/cluster/reanalysis.hpp"
#include "rpswave/config/limits.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/store/saved_work.hpp"

namespace rpswave {
namespace {

Reanalysis reanalysis_of(const Arguments& arguments, const Sampling& sampling) {
    // A time that is typed should meet the sample that it means, in spite of rounding.
    const double slack = 1e-6 * sampling.interval;
    const double from =
        number_option(arguments, "from", {0, sampling.end_time() + slack}).value_or(0);
    const double to = number_option(arguments, "to", {0, 1e30}).value_or(infinity);
    const auto sample_at = [&](double time) {
        return (time - sampling.burn_in) / sampling.interval;
    };
    const double first = std::max(0.0, std::ceil(sample_at(from - slack)));
    const double last =
        std::min(static_cast<double>(sampling.samples - 1), std::floor(sample_at(to + slack)));
    if (last <= first) {
        throw InputError(fmt::format(
            "a spectrum needs two samples or more; those stored are at times {} to {}, {} apart",
            sampling.burn_in, sampling.end_time(), sampling.interval));
    }
    const double samples = last - first + 1;
    const double segment =
        number_option(arguments, "segment", {2, samples, true}).value_or(samples);
    const double overlap = number_option(arguments, "overlap", {0, 0.99}).value_or(0.5);
    const auto size = [](double value) { return static_cast<std::size_t>(value); };
    return {arguments.files[0], size(first), size(samples), size(segment),
            size(std::max(1.0, std::round(segment * (1 - overlap))))};
}

}  // namespace

ExitStatus spectrum_command(const Arguments& arguments) {
    return run_parallel([&](Job& job) {
        Reanalysis plan;
        open_job(job, [&] {
            const h5::File source = open_result(arguments.files[0]);
            require_original(source);
            if (!source.has("trajectory")) {
                throw InputError(
                    fmt::format("'{}' has no trajectories; make it by run or meanfield with "
                                "trajectories = 1 or more",
                                arguments.files[0]));
            }
            const Header of_source = read_header(source);
            SavedWork saved;
            saved.add(source.path());
            const Settings as_run = saved.settings(of_source);
            job.settings = as_run;
            // A search keeps a plan for each curve, and this result must know that of each point.
            for (const Row& row : read_tables(source).points) {
                job.settings.plans[row.point()] = as_run.plan_at(row.point());
            }
            job.settings.method = arguments.method;
            if (as_run.method->has_question) {
                job.settings.observation =
                    std::make_shared<Observation>(*as_run.kind, as_run.observation->names());
            }
            for (const char* key : {"window", "observables", "smoothing", "time-limit"}) {
                parse_option(arguments, key, [&](const std::string& text) {
                    find_key(key)->read(job.settings, {text, {}, {}});
                    return true;
                });
            }
            check_observables(job.settings);
            job.header = header_for(job.settings);
            job.header.stream = of_source.stream;
            job.header.engine = of_source.method->stochastic ? of_source.engine : "none";
            plan = reanalysis_of(arguments, job.settings.sampling);
            Settings segment = job.settings;
            segment.sampling.samples = plan.segment;
            require_memory(job, record_values(segment) /
                                        static_cast<double>(segment.species().size()) * 2 *
                                        sizeof(double) / static_cast<double>(job.ranks()) +
                                    2 * sums_bytes(segment));
            job.locked_output = lock_new_output(arguments);
        });
        mpi::broadcast(job.world, plan, root_rank);
        const Tables tables = write_in_lockstep(
            job, [&](Lockstep& lockstep) { return write_reanalysis(job, plan, lockstep); });
        if (job.is_root()) {
            job.settings.sampling.samples = plan.segment;
            print_result(job, tables);
            print_next_step(job, tables);
        }
        return done;
    });
}

}  // namespace rpswave
