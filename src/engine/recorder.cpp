#include "rpswave/engine/recorder.hpp"

namespace rpswave {

Recorder::Recorder(std::unique_ptr<Stepper> stepper, const System& system, const Sampling& sampling)
    : stepper_(std::move(stepper)),
      system_(system),
      sampling_(sampling),
      state_size_(system.state_size()),
      record_(state_size_ * sampling.samples) {}

void Recorder::restart(std::uint64_t seed, std::uint32_t first, const Start& start) {
    const StreamKey key = stream_key(system_, seed, first);
    stepper_->restart(key, start.state(system_, key));
    stepper_->begin_span(sampling_.burn_in);
    taken_ = 0;
}

bool Recorder::advance(std::int64_t& effort) {
    while (taken_ < sampling_.samples) {
        if (effort <= 0 || !stepper_->advance(effort)) {
            return false;
        }
        stepper_->snapshot(std::span(record_).subspan(taken_++ * state_size_, state_size_));
        stepper_->begin_span(sampling_.interval);
        effort -= static_cast<std::int64_t>(state_size_);
    }
    return true;
}

void Recorder::save(ByteWriter& out) const {
    out.put(taken_);
    out.put_all(std::span(record_).first(taken_ * state_size_));
    stepper_->save(out);
}

void Recorder::load(ByteReader& in) {
    taken_ = in.get<std::uint64_t>();
    if (taken_ > sampling_.samples) {
        throw StorageError("a paused realisation has more samples than its settings allow");
    }
    in.get_all(std::span(record_).first(taken_ * state_size_));
    stepper_->load(in);
}

}  // namespace rpswave
