// Takes an engine through the samples of one pack, and passes its snapshots to the observables.
#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/schedule/pack_ties.hpp"

namespace rpswave {

/// Its buffers and plans serve one pack of a point after another. The snapshots are all kept only
/// if an observable or a trajectory needs them. Otherwise each block is looked at as it comes. If
/// the observables need only the census, a wide engine takes that itself, and no block is kept
/// either.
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

    /// Adds what the pack has measured of its own ties, if `counts`. Each pack counts once.
    void add_ties(bool counts, PointSums& sums) const;

    double saved_bytes() const;
    void save(ByteWriter& out);
    /// Follows a `restart` of the same pack. False if it was saved for other observables, and so
    /// must start again.
    bool load(ByteReader& in);

private:
    /// Brings `census_`, or the `counts_` of a narrow engine, up to date.
    void look_at_engine();
    bool are_all_frozen();
    void take_snapshot();
    /// Writes `census_` as these samples.
    void put_census(std::size_t first, std::size_t end);
    void record_counts(std::size_t sample);
    std::size_t recorded_counts() const { return by_census_ ? 0 : system_.state_size() * width_; }
    void notice_if_frozen(std::int64_t spent);
    void finish_frozen();

    /// It opens a saved pack that has no record. A record's first word is far smaller.
    static std::uint64_t digest_mark(std::size_t size) { return std::uint64_t{1} << 63 | size; }
    /// The first sample that is still in the record.
    std::size_t first_held() const {
        return keeps_all_ ? 0 : by_census_ ? taken_ : taken_ / block_times * block_times;
    }
    /// Calls `use` with a number of the type in which counts are saved.
    void with_saved_type(const auto& use) const;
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
    WideEngine* wide_;  ///< the same engine, or null
    bool by_census_;
    LaneCensus census_;
    std::optional<PackTies> ties_;
    /// Of the first lanes of a wide engine that keeps no record.
    std::vector<std::vector<Count>> trajectories_;
    /// As [cell][species][lane]. Those of a wide engine come a few cells at a time.
    HugeVector<Count> counts_;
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
