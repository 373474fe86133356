#include "rpswave/config/auto_engine.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/config/sizes.hpp"

namespace rpswave {

const EngineType& fastest_engine(const Settings& settings, const Point& point) {
    // What a rank may spend on a pack's record, and on its slots.
    constexpr double most_bytes = 256e6;
    const EngineType& bits = engine_named("bits");
    const EngineType& lanes = engine_named("lanes");
    const EngineType& pairs = engine_named("pairs");
    if ((settings.realisations < least_for_an_error && !settings.searches) ||
        settings.start.kind == Start::Kind::given) {
        return pairs;
    }
    const double values = record_values(settings);
    const auto count_bytes = static_cast<double>(PackRecord::count_bytes(point.capacity()));
    const double slots = point.capacity() * static_cast<double>(settings.lattice.cells());
    if (values * bits.width * count_bytes < 2 * most_bytes &&
        slots * bits.slot_bytes < 4 * most_bytes && settings.kind->suits_bits(settings, point)) {
        return bits;
    }
    return values * lanes.width * sizeof(std::uint16_t) < most_bytes &&
                   lanes.refusal(settings.system_at(point)).empty()
               ? lanes
               : pairs;
}

}  // namespace rpswave
