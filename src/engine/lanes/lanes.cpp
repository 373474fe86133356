#include "rpswave/engine/lanes/lanes.hpp"

#include <algorithm>

#include "rpswave/engine/lanes/pack.hpp"

namespace rpswave {
namespace {

class LanesEngine final : public Engine {
public:
    LanesEngine(const System& system, const Sampling& sampling)
        : pack_(system),
          system_(system),
          sampling_(sampling),
          widened_(system.state_size() * sampling.samples),
          // Lanes a power of two apart would all fall in the same cache set.
          stride_(widened_.size() + 96),
          records_(pack_lanes * stride_) {}

    void restart(std::uint64_t seed, std::uint32_t first, const Start& start) override {
        StreamKey key = stream_key(system_, seed, first);
        pack_.restart(key);
        for (std::size_t lane = 0; lane < pack_lanes; ++lane, ++key.realisation) {
            pack_.set_state(lane, start.state(system_, key));
        }
        pack_.begin_span(sampling_.burn_in);
        filled_ = 0;
    }

    bool advance(std::int64_t& effort) override {
        for (; filled_ < widened_.size(); filled_ += system_.state_size()) {
            if (effort <= 0 || !pack_.advance(effort)) {
                return false;
            }
            pack_.snapshot(&records_[filled_], stride_);
            pack_.begin_span(sampling_.interval);
            effort -= static_cast<std::int64_t>(system_.state_size());
        }
        return true;
    }

    std::span<const Count> record(std::size_t lane) override {
        std::copy_n(&records_[lane * stride_], widened_.size(), widened_.begin());
        return widened_;
    }

    std::uint64_t events(std::size_t lane) const override { return pack_.events(lane); }

    double saved_bytes() const override {
        return static_cast<double>(pack_lanes * filled_ * sizeof(std::uint16_t));
    }

    void save(ByteWriter& out) const override {
        out.reserve(static_cast<std::size_t>(saved_bytes()) + sizeof(Pack) +
                    system_.state_size() * sizeof(LaneRow));
        out.put(filled_);
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            out.put_all(std::span(records_).subspan(lane * stride_, filled_));
        }
        pack_.save(out);
    }

    void load(ByteReader& in) override {
        filled_ = in.get<std::uint64_t>();
        if (filled_ > widened_.size()) {
            throw StorageError("a paused pack has more samples than its settings allow");
        }
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            in.get_all(std::span(records_).subspan(lane * stride_, filled_));
        }
        pack_.load(in);
    }

private:
    Pack pack_;
    System system_;
    Sampling sampling_;
    std::vector<Count> widened_;  ///< one lane's record
    std::size_t stride_;
    std::vector<std::uint16_t> records_;  ///< [lane][time][cell][species]
    std::uint64_t filled_ = 0;            ///< counts in each
};

}  // namespace

EngineType lanes_engine_type() {
    return {.name = "lanes",
            .make = [](const System& system, const Sampling& sampling) -> std::unique_ptr<Engine> {
                return std::make_unique<LanesEngine>(system, sampling);
            },
            .width = pack_lanes,
            .attempt_effort = static_cast<double>(lane_step_effort) / pack_lanes,
            .record_bytes = pack_lanes * sizeof(std::uint16_t) + sizeof(Count),
            .cell_bytes = 220,
            .largest_capacity = std::numeric_limits<std::int16_t>::max(),
            .shares_visits = true};
}

}  // namespace rpswave
