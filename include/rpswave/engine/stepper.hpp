#pragma once

#include <memory>
#include <span>

#include "rpswave/model/system.hpp"
#include "rpswave/random/stream.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

/// An exact simulator of one realisation at a time. Its path does not depend on how the work is
/// sliced.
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

}  // namespace rpswave
