#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/cli/launch.hpp"
#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/cluster/result_writer.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/store/merge_rules.hpp"
#include "rpswave/store/user_additions.hpp"

namespace rpswave {

ExitStatus merge_command(const Arguments& arguments) {
    return run_parallel([&](Job& job) {
        Shards shards;
        open_job(job, [&] {
            job.locked_output = lock_new_output(arguments);
            shards = gather_shards(arguments.files);
            require_no_loss(arguments.output(), arguments.files, shards);
            for (const std::string& input : arguments.files) {
                job.locked_output->inherit_from(input);
            }
            check_user_additions(job.locked_output->earlier_results());
            job.settings = shards.settings;
            job.header = header_for(job.settings);
            job.header.stream = shards.header.stream;
        });
        verify_saved_work(job, shards.saved);
        RemainingWork remaining(job.settings, shards.saved);
        const Tables tables =
            write_result(job, job.is_root() ? &remaining : nullptr, {.is_merge = true});
        if (!job.is_root()) {
            return done;
        }
        print_result(job, tables);
        const auto unfinished = shards.unfinished();
        if (unfinished.empty()) {
            print_next_step(job, tables);
            return done;
        }
        print_warning(
            fmt::format("missing or unfinished, of {} shards: {}. Finish them and merge again with "
                        "--overwrite, or complete the merged file with `rpswave {}`",
                        shards.count, excerpt(fmt::format("{}", fmt::join(unfinished, ", "))),
                        job.header.method->name));
        return stopped_early;
    });
}

}  // namespace rpswave
