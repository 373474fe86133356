#pragma once

#include <memory>
#include <span>

#include "rpswave/model/system.hpp"
#include "rpswave/random/stream.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

enum class EngineKind { pairs, direct };

/// An exact simulator of one system. Its path does not depend on how the work is sliced.
class Stepper {
public:
    virtual ~Stepper() = default;

    /// Begins a realisation from a state.
    virtual void restart(const StreamKey& key, std::span<const Count> state) = 0;

    /// Sets the stretch of time that `advance` works through next.
    virtual void begin_span(double duration) = 0;

    /// Spends `effort`, in units of about one attempt of `pairs`. True once the span is over.
    virtual bool advance(std::int64_t& effort) = 0;

    virtual void snapshot(std::span<Count> state) const = 0;

    /// Real events since `restart`; rejected attempts do not count.
    virtual std::uint64_t events() const = 0;

    virtual void save(ByteWriter& out) const = 0;
    /// Follows a `restart` with the same key.
    virtual void load(ByteReader& in) = 0;
};

/// What an event of `direct` costs in the units of `Stepper::advance`.
inline constexpr std::int64_t direct_event_effort = 64;

/// Gillespie's direct method with a sum tree over cells.
std::unique_ptr<Stepper> make_direct_stepper(const System& system);

/// How `pairs` holds the lattice. The first two spend 64 random bits on an attempt, the last 128.
enum class PairsLayout { slots, counts, wide_counts };

/// The fastest layout that can hold the system. The choice is part of the random stream, so it
/// does not depend on the machine.
PairsLayout pairs_layout_for(const System& system);

/// Thinning over pairs of slots; docs/performance.md describes it.
std::unique_ptr<Stepper> make_pairs_stepper(const System& system, PairsLayout layout);

inline std::unique_ptr<Stepper> make_engine(EngineKind kind, const System& system) {
    return kind == EngineKind::pairs ? make_pairs_stepper(system, pairs_layout_for(system))
                                     : make_direct_stepper(system);
}

/// A realisation's randomness depends on these values alone, never on a rank or a sweep.
inline StreamKey stream_key(const System& system, std::uint64_t seed, std::uint32_t realisation) {
    const auto& rates = system.rates;
    const std::array values{rates.beta,
                            rates.sigma,
                            rates.zeta,
                            rates.mu,
                            rates.hop,
                            rates.swap,
                            static_cast<double>(system.capacity),
                            static_cast<double>(system.lattice.side),
                            static_cast<double>(system.lattice.dimensions)};
    return StreamKey::of(seed, values, realisation);
}

}  // namespace rpswave
