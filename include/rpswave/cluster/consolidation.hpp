#pragma once

#include "rpswave/cluster/agenda.hpp"
#include "rpswave/cluster/job.hpp"
#include "rpswave/study/columns.hpp"

namespace rpswave {

/// Makes the result from all the work in the root's agenda, a point to a rank at a time. The
/// other ranks pass no agenda. Returns the tables on the root.
Tables consolidate(const Job& job, Agenda* agenda);

}  // namespace rpswave
