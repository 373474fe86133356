#include "rpswave/stats/rare_events.hpp"

#include <algorithm>

namespace rpswave {

Estimate RareEvents::covering(const Estimate& mean, double independent_error, double unseen) const {
    const double variance = square(independent_error) * (realisations - 1);
    const double from_end = std::min(mean.value, most - mean.value);
    // If a few realisations have the value J and the rest 0, then variance / mean is nearly J.
    const double jump = variance > 0 && from_end > 0
                            ? std::clamp(variance / from_end - from_end, 0.0, most)
                            : unseen;
    // Once events are too many to lie in one cluster, the errors across packs show their ties.
    const double events = variance > 0 ? realisations * square(from_end) / variance : 0;
    const double shared =
        events > cluster ? std::max(std::min(cluster, 1.0), square(cluster) / events) : cluster;
    // One or two events say little about how large the next could be.
    constexpr double larger_than_one_seen = 8;
    const double reach =
        events > 0 && from_end > 0
            ? std::min(most, jump * (1 + larger_than_one_seen / square(std::max(1.0, events))))
            : jump;
    // Nothing in this range can scatter by more than half of it.
    return widened(mean, std::min(2 * shared * reach / realisations, most / 2));
}

}  // namespace rpswave
