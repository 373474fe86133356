// Takes an engine through the samples of one pack, and passes its snapshots to the observables.
#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Its buffers and plans serve one pack of a point after another. The snapshots are all kept only
/// if an observable or a trajectory needs them. Otherwise each block is looked at as it comes.
class PackRun {
public:
    PackRun(const Settings& settings, const Point& point);

    std::uint32_t width() const { return width_; }
    const Tie& tie() const { return observables_.measurement().tie; }

    /// `first` is the pack's first realisation.
    void restart(std::uint32_t first);
    /// Spends `effort`, as `Engine::advance` does. True once the last snapshot is taken.
    bool advance(std::int64_t& effort);
    std::uint64_t events(std::size_t lane) const { return engine_->events(lane); }

    // These two are for a pack that has ended.
    void measure(std::size_t lane, Tally& tally);
    /// Counts [time][cell][species], of a realisation that keeps its trajectory.
    Bytes trajectory(std::size_t lane) const;

    double saved_bytes() const;
    void save(ByteWriter& out);
    /// Follows a `restart` of the same pack. False if it was saved for other observables, and so
    /// must start again.
    bool load(ByteReader& in);

private:
    void take_snapshot();
    void notice_if_frozen(std::int64_t spent);
    void finish_frozen();

    /// It opens a saved pack that has no record. A record's first word is far smaller.
    static std::uint64_t digest_mark(std::size_t size) { return std::uint64_t{1} << 63 | size; }
    /// The first sample that is still in the record.
    std::size_t first_held() const { return keeps_all_ ? 0 : taken_ / block_times * block_times; }
    /// Saved counts are 16 bits wide in packs that allow it.
    bool saves_narrow() const { return width_ > 1 && system_.capacity < 1 << 16; }
    template <class Saved>
    void save_counts(ByteWriter& out) const;
    template <class Saved>
    void load_counts(ByteReader& in);

    const Settings& settings_;
    System system_;
    const EngineType& type_;
    std::uint32_t width_;
    std::unique_ptr<Engine> engine_;
    Observables observables_;
    HugeVector<Count> counts_;  ///< [cell][species][lane]
    bool keeps_all_ = false;
    std::optional<PackRecord> record_;
    std::vector<Digest> digests_;  ///< of each lane, unless all snapshots are kept
    std::size_t taken_ = 0;

    /// Once nothing can happen in any lane, the engine rests. That changes no result.
    struct FreezeWatch {
        std::int64_t effort = 0;  ///< since the last look
        std::uint64_t events = 0;
        std::optional<std::size_t> first_frozen{};  ///< sample
    } watch_;
    std::int64_t effort_between_looks_;
};

}  // namespace rpswave
