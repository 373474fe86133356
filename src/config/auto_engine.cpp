#include "rpswave/config/auto_engine.hpp"

#include "rpswave/config/search.hpp"
#include "rpswave/config/sizes.hpp"
#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/engine/direct/direct.hpp"

namespace rpswave {

namespace {

const EngineType& fastest_by_attempts(const Settings& settings, const Point& point) {
    // What a rank may spend on a pack's record, and on its slots.
    constexpr double most_bytes = 256e6;
    const EngineType& bits = engine_named("bits");
    const EngineType& lanes = engine_named("lanes");
    const EngineType& pairs = engine_named("pairs");
    if ((settings.realisations < least_for_an_error && !settings.searches()) ||
        settings.start.kind == Start::Kind::given) {
        return pairs;
    }
    const double values = held_values(settings);
    const auto count_bytes = static_cast<double>(PackRecord::count_bytes(point.capacity()));
    const double slots = point.capacity() * static_cast<double>(settings.lattice.cells());
    if (values * bits.width * count_bytes < 2 * most_bytes &&
        slots * bits.slot_bytes < 4 * most_bytes &&
        settings.kind->repertoire.suits(bits, settings, point)) {
        return bits;
    }
    const bool fits_lanes = values * lanes.width * sizeof(std::uint16_t) < most_bytes &&
                            lanes.refusal(settings.system_at(point)).empty();
    return fits_lanes && settings.kind->repertoire.suits(lanes, settings, point) ? lanes : pairs;
}

}  // namespace

const EngineType& fastest_engine(const Settings& settings, const Point& point) {
    const EngineType& by_attempts = fastest_by_attempts(settings, point);
    const System system = settings.system_at(point);
    const double of_events =
        direct_event_effort *
        round_to_digits(settings.kind->checks->outlook(settings, point).event_rate, 6);
    return of_events < attempt_rate(system) * by_attempts.attempt_effort(system)
               ? engine_named("direct")
               : by_attempts;
}

}  // namespace rpswave
