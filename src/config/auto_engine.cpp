#include "rpswave/config/auto_engine.hpp"

#include "rpswave/config/limits.hpp"
#include "rpswave/config/sizes.hpp"

namespace rpswave {

const EngineType& fastest_engine(const Settings& settings) {
    const EngineType& lanes = engine_named("lanes");
    const double pack_bytes = record_values(settings) * lanes.width * sizeof(std::uint16_t);
    const bool suits = settings.realisations >= 8 && settings.start.kind != Start::Kind::given &&
                       lanes.refusal(settings.system_at(dearest_point(settings))).empty() &&
                       pack_bytes < 256e6;
    return suits ? lanes : engine_named("pairs");
}

}  // namespace rpswave
