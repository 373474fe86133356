#pragma once

#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/stepper.hpp"

namespace rpswave {

/// Makes an engine of a stepper: it takes it through a realisation and keeps the record.
class Recorder final : public Engine {
public:
    Recorder(std::unique_ptr<Stepper> stepper, const System& system, const Sampling& sampling);

    void restart(std::uint64_t seed, std::uint32_t first, const Start& start) override;
    bool advance(std::int64_t& effort) override;
    std::span<const Count> record(std::size_t /*lane*/) override { return record_; }
    std::uint64_t events(std::size_t /*lane*/) const override { return stepper_->events(); }
    void save(ByteWriter& out) const override;
    void load(ByteReader& in) override;

private:
    std::unique_ptr<Stepper> stepper_;
    System system_;
    Sampling sampling_;
    std::size_t state_size_;
    std::vector<Count> record_;
    std::uint64_t taken_ = 0;
};

}  // namespace rpswave
