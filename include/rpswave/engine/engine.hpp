#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "rpswave/engine/wide_engine.hpp"
#include "rpswave/model/system.hpp"
#include "rpswave/random/stream.hpp"
#include "rpswave/support/bytes.hpp"
#include "rpswave/support/numbers.hpp"

// What every way of simulating has in common, and the table of them.
namespace rpswave {

/// An exact simulator of a pack of consecutive realisations, each in a lane of its own. A pack may
/// be a single one. Its path does not depend on how the work is sliced, or on pauses.
class Engine {
public:
    virtual ~Engine() = default;

    /// Begins a pack from the states [lane][cell][species]. `key` is that of its first realisation.
    virtual void restart(const StreamKey& key, std::span<const Count> states) = 0;

    /// Sets the stretch of time that `advance` works through next.
    virtual void begin_span(double duration) = 0;

    /// Spends `effort`, in units of about one attempt of `pairs`. True once the span is over.
    virtual bool advance(std::int64_t& effort) = 0;

    /// Writes the present counts as [cell][species][lane].
    virtual void snapshot(std::span<Count> counts) const = 0;

    /// Real events since `restart`; rejected attempts do not count.
    virtual std::uint64_t events(std::size_t lane) const = 0;

    virtual void save(ByteWriter& out) const = 0;

    /// Follows a `restart` with the same key.
    virtual void load(ByteReader& in) = 0;

    /// Null unless its row says `is_wide`.
    virtual WideEngine* as_wide() { return nullptr; }
};

/// How an engine ties the realisations of a pack. The inflation is the variance of a pack's mean
/// over that of as many independent realisations. The defaults assume the worst.
struct TieRule {
    /// False where its ties have been measured to be negligible, unless the start is given.
    bool (*applies)(const System&) = [](const System&) { return true; };
    /// The most inflation in a steady state in which ξ has this variance.
    double (*bound)(double variance, double capacity) = [](double, double) { return infinity; };
    /// Whether the inflation is usually near that bound, and not near 1.
    bool reaches_bound = true;
    bool ties_one_cell = true;  ///< false if its lanes share only the choice of a cell
    /// The largest bounds at which `auto` takes it, with too few packs to take errors across them
    /// and with enough. The first leaves room for a variance that comes out above its theory.
    double most_with_few_packs = 1.1;
    double most_with_many_packs = infinity;
    /// No bound is known, but a pack can measure its own ties where it is in a steady state.
    bool is_measured = false;
};

/// A row of the table of engines.
struct EngineType {
    std::string name;
    std::unique_ptr<Engine> (*make)(const System&);
    /// What it cannot do that this system needs, as "takes …"; empty if it can run it.
    std::string (*refusal)(const System&) = [](const System&) { return std::string(); };
    std::uint32_t width = 1;  ///< realisations in a pack
    /// Raised with any change that gives other trajectories for the same settings. Files record
    /// it, and are not continued under another.
    int stream_version = 1;
    /// What a whole pack costs for each slot and unit time, in the units of `Engine::advance`.
    /// `event_rate` is that of the real events, for each slot.
    double (*effort)(const System&, double event_rate);
    TieRule ties{};  ///< if it runs packs
    double cell_bytes = 150;
    double (*slot_bytes)(const System&) = [](const System&) { return 0.0; };
    /// `auto` passes it over if a realisation must hold more counts than this at once.
    double (*most_held_counts)(const System&) = [](const System&) { return infinity; };
    /// It is a `WideEngine`. Its packs may be narrowed to any power of two, and cost the same.
    bool is_wide = false;
    /// What a pack costs for each sample, beyond `effort`.
    double (*sample_effort)(const System&, double interval) = [](const System&, double) {
        return 0.0;
    };
    double start_effort = 0;  ///< of a pack, for each slot
};

/// Measurements of `bits` stay under this inflation; docs/validation.md has them.
inline double shared_slot_inflation(double variance, double capacity) {
    return 1 + 170 * variance / capacity;
}

/// The first is the default. A program may add rows before it reads its arguments.
std::deque<EngineType>& engine_types();

/// The name must be in the table.
const EngineType& engine_named(std::string_view name);

/// Its place in the table.
std::size_t engine_number(const EngineType& engine);

/// A realisation's randomness depends on these values alone, never on a rank or a sweep.
StreamKey stream_key(const System& system, std::uint64_t seed, std::uint32_t realisation);

}  // namespace rpswave
