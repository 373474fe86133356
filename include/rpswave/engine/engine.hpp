#pragma once

#include <deque>
#include <memory>
#include <string>

#include "rpswave/engine/start.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

/// Makes the records of a pack of consecutive realisations, a slice of effort at a time. A record
/// depends on neither the slices nor the pauses.
class Engine {
public:
    virtual ~Engine() = default;

    /// `first` is a multiple of the engine's width.
    virtual void restart(std::uint64_t seed, std::uint32_t first, const Start& start) = 0;

    /// Spends `effort`, in units of about one attempt of `pairs`. True once all are complete.
    virtual bool advance(std::int64_t& effort) = 0;

    /// [time][cell][species] of realisation `first + lane`. It lasts until the next call.
    virtual std::span<const Count> record(std::size_t lane) = 0;

    /// Real events so far; rejected attempts do not count.
    virtual std::uint64_t events(std::size_t lane) const = 0;

    /// About what `save` would write now, if that can be enough to matter.
    virtual double saved_bytes() const { return 0; }

    virtual void save(ByteWriter& out) const = 0;

    /// Follows a `restart` of the same pack.
    virtual void load(ByteReader& in) = 0;
};

/// A row of the table of engines.
struct EngineType {
    std::string name;
    std::unique_ptr<Engine> (*make)(const System&, const Sampling&);
    std::uint32_t width = 1;  ///< realisations in a pack

    /// Raised with any change that gives other trajectories for the same settings. Files record
    /// it, and are not continued under another.
    int stream_version = 1;

    double attempt_effort = 1;            ///< for each realisation of the pack
    double record_bytes = sizeof(Count);  ///< held for each count in one record
    double cell_bytes = 150;
    Count largest_capacity = std::numeric_limits<Count>::max();
    bool shares_visits = false;  ///< which ties a pack together if the lattice is far from uniform
};

/// The first is the default. A program may add rows before it reads its arguments.
std::deque<EngineType>& engine_types();

/// The name must be in the table.
const EngineType& engine_named(std::string_view name);

/// A realisation's randomness depends on these values alone, never on a rank or a sweep.
StreamKey stream_key(const System& system, std::uint64_t seed, std::uint32_t realisation);

}  // namespace rpswave
