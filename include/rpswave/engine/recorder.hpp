#pragma once

#include "rpswave/engine/stepper.hpp"
#include "rpswave/model/sampling.hpp"

namespace rpswave {

/// Takes an engine through a realisation and keeps its record. It can pause anywhere.
class Recorder {
public:
    Recorder(EngineKind kind, const System& system, const Sampling& sampling);

    void restart(const StreamKey& key, std::span<const Count> state);

    /// Spends `effort` as `Stepper::advance` does. True once the record is complete.
    bool advance(std::int64_t& effort);

    std::span<const Count> record() const { return record_; }
    std::uint64_t events() const { return engine_->events(); }

    void save(ByteWriter& out) const;
    /// Follows a `restart` with the same key.
    void load(ByteReader& in);

private:
    std::unique_ptr<Stepper> engine_;
    Sampling sampling_;
    std::size_t state_size_;
    std::vector<Count> record_;
    std::uint64_t taken_ = 0;
};

}  // namespace rpswave
