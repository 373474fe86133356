#include "rpswave/schedule/pack_run.hpp"

#include <algorithm>
#include <utility>

#include "rpswave/support/precondition.hpp"

namespace rpswave {
namespace {

/// Few enough that their counts stay in the nearest cache, and leave the engine's slots in the
/// next.
std::size_t cells_at_a_time(const System& system, std::uint32_t width) {
    constexpr std::size_t near_counts = 3072;
    return std::clamp<std::size_t>(near_counts / (system.species * width), 1,
                                   system.lattice.cells());
}

}  // namespace

PackRun::PackRun(const Settings& settings, const Point& point)
    : settings_(settings),
      system_(settings.system_at(point)),
      type_(*settings.plan_at(point).engine),
      width_(settings.plan_at(point).width),
      engine_(type_.make(system_)),
      observables_(settings.observation->observables, settings.measurement_at(point)),
      wide_(engine_->as_wide()),
      by_census_(takes_census(settings, settings.plan_at(point))),
      census_(system_.species, width_),
      counts_(wide_ != nullptr ? cells_at_a_time(system_, width_) * system_.species * width_
                               : recorded_counts()),
      // Several times what a look can cost.
      effort_between_looks_(static_cast<std::int64_t>(
          1e4 +
          4 * (type_.slot_bytes(system_) > 0 ? system_.slots()
                                             : std::min(system_.slots(), 0x1p19)) +
          4 * static_cast<double>(system_.lattice.cells() * system_.reactions.size() +
                                  recorded_counts()))) {
    if (tie().is_measured) {
        ties_.emplace(system_, settings.sampling.samples, width_, !by_census_);
    }
}

void PackRun::restart(std::uint32_t first) {
    precondition(first % width_ == 0, "a pack begins at a multiple of its width");
    const std::uint32_t kept =
        std::min(width_, settings_.trajectories - std::min(first, settings_.trajectories));
    const bool keeps_all = settings_.observation->needs_record() || (kept > 0 && wide_ == nullptr);
    if (std::exchange(keeps_all_, keeps_all) != keeps_all || (!record_ && digests_.empty())) {
        if (!by_census_) {
            record_.emplace(system_, width_, keeps_all ? settings_.sampling.samples : block_times);
        }
        digests_.assign(keeps_all ? 0 : width_, Digest(keeps_all ? 0 : observables_.digest_size()));
    }
    trajectories_.assign(keeps_all ? 0 : kept, {});
    if (ties_) {
        ties_->restart();
    }
    start_pack(*engine_, system_, settings_.start, stream_key(system_, settings_.seed, first),
               width_);
    engine_->begin_span(settings_.sampling.burn_in);
    taken_ = 0;
    watch_ = {};
}

bool PackRun::advance(std::int64_t& effort) {
    while (taken_ < settings_.sampling.samples) {
        const std::int64_t before = effort;
        if (effort <= 0) {
            return false;
        }
        if (watch_.first_frozen) {
            finish_frozen();
            effort -= static_cast<std::int64_t>(system_.state_size());
            continue;
        }
        if (engine_->advance(effort)) {
            look_at_engine();
            take_snapshot();
            engine_->begin_span(settings_.sampling.interval);
            effort -= static_cast<std::int64_t>(system_.state_size());
        }
        notice_if_frozen(before - effort);
    }
    return true;
}

void PackRun::notice_if_frozen(std::int64_t spent) {
    if ((watch_.effort += spent) < effort_between_looks_) {
        return;
    }
    watch_.effort = 0;
    std::uint64_t all_events = 0;
    for (std::size_t lane = 0; lane < width_; ++lane) {
        all_events += events(lane);
    }
    if (std::exchange(watch_.events, all_events) != all_events) {
        return;
    }
    look_at_engine();
    if (are_all_frozen()) {
        watch_.first_frozen = taken_;
    }
}

void PackRun::look_at_engine() {
    if (by_census_) {
        wide_->take_census(census_);
    } else if (wide_ == nullptr) {
        engine_->snapshot(counts_);
    }
}

bool PackRun::are_all_frozen() {
    std::vector<Count> state(wide_ != nullptr ? system_.state_size() : 0);
    for (std::size_t lane = 0; lane < width_; ++lane) {
        if (wide_ != nullptr) {
            wide_->lane_counts(lane, state);
        }
        if (!(wide_ != nullptr ? system_.is_frozen(state.data())
                               : system_.is_frozen(&counts_[lane], width_))) {
            return false;
        }
    }
    return true;
}

/// Takes one more snapshot, or all that are left if they can be copied.
void PackRun::finish_frozen() {
    if (by_census_ && !ties_ && trajectories_.empty()) {
        put_census(std::exchange(taken_, settings_.sampling.samples), settings_.sampling.samples);
        return;
    }
    if (keeps_all_ || wide_ != nullptr || taken_ % block_times != 0 ||
        taken_ - block_times < watch_.first_frozen || taken_ == 0) {
        take_snapshot();
        return;
    }
    for (std::size_t lane = 0; lane < width_; ++lane) {
        observables_.look_at_still(PackRecord::Lane(*record_, lane), taken_, digests_[lane]);
    }
    taken_ = settings_.sampling.samples;
}

void PackRun::take_snapshot() {
    const std::size_t sample = taken_++;
    if (by_census_) {
        put_census(sample, taken_);
        if (ties_) {
            ties_->take(sample, census_);
        }
    } else {
        record_counts(sample);
    }
    for (std::size_t lane = 0; lane < trajectories_.size(); ++lane) {
        trajectories_[lane].resize(taken_ * system_.state_size());
        wide_->lane_counts(lane, std::span(trajectories_[lane]).last(system_.state_size()));
    }
}

void PackRun::put_census(std::size_t first, std::size_t end) {
    const auto cells = static_cast<double>(system_.lattice.cells());
    for (std::size_t lane = 0; lane < width_; ++lane) {
        const Series series(digests_[lane].data(), settings_.sampling.samples);
        for (std::size_t species = 0; species < system_.species; ++species) {
            const std::size_t place = species * width_ + lane;
            const double spread = census_.spread(place, cells);
            for (std::size_t sample = first; sample < end; ++sample) {
                Census::put(species, sample, census_.totals[place], spread, series);
            }
        }
    }
}

void PackRun::record_counts(std::size_t sample) {
    const std::size_t of_a_cell = system_.species * width_;
    for (std::size_t first = 0; first < recorded_counts(); first += counts_.size()) {
        const auto counts =
            std::span(counts_).first(std::min(counts_.size(), recorded_counts() - first));
        if (wide_ != nullptr) {
            wide_->snapshot_from(first / of_a_cell, counts);
        }
        record_->put(sample, first / width_, counts);
        if (ties_) {
            ties_->take(sample, first / of_a_cell, counts);
        }
    }
    const bool is_last = taken_ == settings_.sampling.samples;
    if (is_last) {
        record_->settle(sample);
    }
    if (is_last || taken_ % block_times == 0) {
        for (std::size_t lane = 0; lane < digests_.size(); ++lane) {
            observables_.look(PackRecord::Lane(*record_, lane), 0, sample - sample % block_times,
                              digests_[lane]);
        }
    }
}

void PackRun::measure(std::size_t lane, Tally& tally) {
    precondition(lane < width_ && taken_ == settings_.sampling.samples, "the lane has ended");
    if (keeps_all_) {
        observables_.measure(PackRecord::Lane(*record_, lane), events(lane), tally);
    } else {
        observables_.add(digests_[lane], events(lane), {}, tally);
    }
}

Bytes PackRun::trajectory(std::size_t lane) const {
    std::vector<Count> state(system_.state_size());
    ByteWriter out;
    if (!keeps_all_) {
        out.put_all<Count>(trajectories_.at(lane));
        return out.take();
    }
    out.reserve(taken_ * state.size() * sizeof(Count));
    for (std::size_t sample = 0; sample < taken_; ++sample) {
        record_->get(lane, sample, state);
        out.put_all<Count>(state);
    }
    return out.take();
}

void PackRun::add_ties(bool counts, PointSums& sums) const {
    if (ties_) {
        ties_->add_to(sums, counts);
    }
}

void PackRun::with_saved_type(const auto& use) const {
    // The older engines' layouts are released.
    if (wide_ != nullptr && count_bytes(system_.capacity) == 1) {
        use(std::uint8_t{});
    } else if (width_ > 1 && count_bytes(system_.capacity) <= 2) {
        use(std::uint16_t{});
    } else {
        use(Count{});
    }
}

double PackRun::saved_bytes() const {
    std::size_t counts = 0;
    with_saved_type(
        [&](auto saved) { counts = (taken_ - first_held()) * recorded_counts() * sizeof(saved); });
    return type_.slot_bytes(system_) * system_.slots() +
           static_cast<double>(counts + (ties_ ? ties_->saved_bytes() : 0) +
                               trajectories_.size() * taken_ * system_.state_size() *
                                   sizeof(Count) +
                               digests_.size() * observables_.digest_size() * sizeof(double));
}

template <class Saved>
void PackRun::save_counts(ByteWriter& out) const {
    std::vector<Count> state(system_.state_size());
    std::vector<Saved> saved(state.size());
    for (std::size_t lane = 0; lane < width_; ++lane) {
        for (std::size_t sample = first_held(); sample < taken_; ++sample) {
            record_->get(lane, sample, state);
            std::ranges::transform(state, saved.begin(),
                                   [](Count count) { return static_cast<Saved>(count); });
            out.put_all<Saved>(saved);
        }
    }
}

template <class Saved>
void PackRun::load_counts(ByteReader& in) {
    const std::size_t places = system_.state_size();
    const std::size_t held = taken_ - first_held();
    std::vector<ByteReader> lanes;
    for (std::size_t lane = 0; lane < width_; ++lane) {
        lanes.push_back(in.split_off(held * places * sizeof(Saved)));
    }
    for (std::size_t sample = first_held(); sample < taken_; ++sample) {
        for (std::size_t place = 0; place < places; ++place) {
            std::ranges::transform(lanes, counts_.begin(),
                                   [](ByteReader& lane) { return lane.get<Saved>(); });
            record_->put(sample, place, std::span(counts_).first(width_));
        }
    }
    if (held > 0) {
        record_->settle(taken_ - 1);
    }
}

// The layout is released: any `digest_mark`; the samples taken, which a pack gives in counts of one
// lane; the counts [lane][time][cell][species]; any digests; the engine's state; and for a wide
// engine any trajectories and the meters of ties.
void PackRun::save(ByteWriter& out) {
    if (taken_ > 0 && record_) {
        record_->settle(taken_ - 1);
    }
    out.reserve(static_cast<std::size_t>(saved_bytes()) + recorded_counts() * sizeof(Count) + 1000);
    if (!keeps_all_) {
        out.put(digest_mark(observables_.digest_size()));
    }
    out.put<std::uint64_t>(taken_ * (width_ > 1 ? system_.state_size() : 1));
    with_saved_type([&](auto saved) { save_counts<decltype(saved)>(out); });
    for (const Digest& digest : digests_) {
        out.put_all<double>(digest);
    }
    engine_->save(out);
    for (const auto& trajectory : trajectories_) {
        out.put_all<Count>(trajectory);
    }
    if (ties_) {
        ties_->save(out);
    }
}

bool PackRun::load(ByteReader& in) {
    const auto first = in.get<std::uint64_t>();
    const bool is_current = first == digest_mark(observables_.digest_size());
    const bool is_older = first == digest_mark(observables_.older_digest_size());
    if (keeps_all_ ? first >> 63 != 0 : !is_current && !is_older) {
        return false;
    }
    taken_ =
        (keeps_all_ ? first : in.get<std::uint64_t>()) / (width_ > 1 ? system_.state_size() : 1);
    if (taken_ > settings_.sampling.samples) {
        throw StorageError("a paused pack has more samples than its settings allow");
    }
    with_saved_type([&](auto saved) { load_counts<decltype(saved)>(in); });
    for (Digest& digest : digests_) {
        if (is_current) {
            in.get_all<double>(digest);
        } else {
            std::vector<double> older(observables_.older_digest_size());
            in.get_all<double>(older);
            digest = observables_.from_older(older);
        }
    }
    engine_->load(in);
    for (auto& trajectory : trajectories_) {
        trajectory.resize(taken_ * system_.state_size());
        in.get_all<Count>(trajectory);
    }
    if (ties_) {
        ties_->load(in, taken_);
    }
    return true;
}

}  // namespace rpswave
