#include "rpswave/engine/recorder.hpp"

namespace rpswave {

Recorder::Recorder(EngineKind kind, const System& system, const Sampling& sampling)
    : engine_(make_engine(kind, system)),
      sampling_(sampling),
      state_size_(system.state_size()),
      record_(state_size_ * sampling.samples) {}

void Recorder::restart(const StreamKey& key, std::span<const Count> state) {
    engine_->restart(key, state);
    engine_->begin_span(sampling_.burn_in);
    taken_ = 0;
}

bool Recorder::advance(std::int64_t& effort) {
    while (taken_ < sampling_.samples) {
        if (effort <= 0 || !engine_->advance(effort)) {
            return false;
        }
        engine_->snapshot(std::span(record_).subspan(taken_++ * state_size_, state_size_));
        engine_->begin_span(sampling_.interval);
        effort -= static_cast<std::int64_t>(state_size_);
    }
    return true;
}

void Recorder::save(ByteWriter& out) const {
    out.put(taken_);
    out.put_all(record().first(taken_ * state_size_));
    engine_->save(out);
}

void Recorder::load(ByteReader& in) {
    taken_ = in.get<std::uint64_t>();
    if (taken_ > sampling_.samples) {
        throw StorageError("a paused realisation has more samples than its settings allow");
    }
    in.get_all(std::span(record_).first(taken_ * state_size_));
    engine_->load(in);
}

}  // namespace rpswave
