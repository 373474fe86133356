#include "rpswave/store/job_status.hpp"

#include <fmt/format.h>

#include "rpswave/analysis/warnings.hpp"
#include "rpswave/store/copies.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/result_file.hpp"

namespace rpswave {
namespace {

/// A result with no saved work: one that cannot be resumed, or another program's copy.
JobStatus status_of_tables(const h5::File& file) {
    JobStatus status{.header = read_header(file),
                     .settings = {},
                     .tables = read_tables(file),
                     .warnings = stored_warnings(file),
                     .written = true,
                     .holder = {}};
    status.settings = status.header.settings();
    const bool has_flags = status.header.method->measures && has_checks(status.header);
    require_datasets(file, has_flags ? std::vector<std::string>{"realisations", "flags"}
                                     : std::vector<std::string>{});
    for (const Row& point : status.tables.points) {
        status.saved +=
            status.header.method->resumes ? static_cast<std::uint64_t>(point.realisations()) : 0;
    }
    status.is_copy = status.header.method->resumes;
    return status;
}

JobStatus read_once(const OutputPaths& paths) {
    if (std::filesystem::exists(paths.result) && paths.checkpoints().empty()) {
        if (const h5::File file = open_result(paths.result); !file.has("resume")) {
            return status_of_tables(file);
        }
    }
    JobStatus status;
    status.holder = JobLock::holder(paths.folder);
    SavedWork saved;
    saved.hold_files_open();
    const auto files = paths.read_into(saved);
    if (files.empty()) {
        throw InputError(fmt::format(status.holder
                                         ? fmt::runtime("the job on '{}' has saved nothing yet")
                                         : fmt::runtime("there is no file '{}'"),
                                     paths.result.string()));
    }
    status.header = files.back().second;
    status.settings = saved.settings(status.header);
    RemainingWork remaining(status.settings, saved);
    status.written = files.back().first == paths.result;
    // The sums of an older rpswave are judged again, by today's checks.
    if (status.written && is_current(open_ours(paths.result))) {
        const h5::File file = open_ours(paths.result);
        status.tables = read_tables(file);
        status.warnings = stored_warnings(file);
    } else {
        summarise_saved_work(remaining, status);
    }
    status.saved = saved.realisations();
    status.missing = remaining.missing();
    return status;
}

}  // namespace

void summarise_saved_work(RemainingWork& remaining, JobStatus& status) {
    const SavedWork& saved = remaining.saved();
    for (const Point& point : remaining.points()) {
        const PointStudy study = study_of(status.settings, point, saved.at(point));
        status.tables.points.push_back(
            study.summarise(load_sums(study.measurement, saved.at(point), false)));
    }
    status.tables.curves = remaining.curves(status.tables.points);
    for (const Advice& warning : warnings_of(status.settings, status.tables)) {
        status.warnings.push_back(warning.text);
    }
}

// A running job may remove a checkpoint between our listing it and our reading it.
JobStatus read_status(const OutputPaths& paths) {
    while (true) {
        const auto before = paths.checkpoints();
        try {
            JobStatus status = read_once(paths);
            const auto after = paths.checkpoints();
            if (before.empty() || !after.empty()) {
                return status;
            }
        } catch (const std::runtime_error&) {
            if (paths.checkpoints() == before) {
                throw;
            }
        }
    }
}

}  // namespace rpswave
