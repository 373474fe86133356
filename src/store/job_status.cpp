#include "rpswave/store/job_status.hpp"

#include <fmt/format.h>

#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/result_file.hpp"

namespace rpswave {
namespace {

JobStatus read_once(const OutputPaths& paths) {
    JobStatus status;
    status.holder = JobLock::holder(paths.folder);
    SavedWork saved;
    const auto files = paths.read_into(saved);
    if (files.empty()) {
        throw InputError(fmt::format(status.holder
                                         ? fmt::runtime("the job on '{}' has saved nothing yet")
                                         : fmt::runtime("there is no file '{}'"),
                                     paths.result.string()));
    }
    status.header = files.back().second;
    status.settings = status.header.settings();
    RemainingWork remaining(status.settings, *status.header.method, saved);
    status.written = files.back().first == paths.result;
    if (status.written) {
        status.tables = read_tables(open_ours(paths.result));
    } else {
        for (const Point& point : remaining.points()) {
            const PointStudy study(status.settings, point);
            status.tables.points.push_back(
                study.summarise(load_sums(study.measurement, saved.at(point), false)));
        }
        status.tables.curves = remaining.curves(status.tables.points);
    }
    if (status.header.method->resumes) {
        status.saved = saved.realisations();
        status.missing = remaining.missing();
    }
    return status;
}

}  // namespace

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
