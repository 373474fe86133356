#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>
#include <optional>

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/engine/direct/direct.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/pairs/pairs.hpp"
#include "support/simulated_pack.hpp"
#include "support/statistics.hpp"

namespace rpswave::test {

/// One lane of a pack as an engine, so that every test of single realisations applies. A pack is
/// simulated once for each span, and its lanes are replayed for the realisations that follow.
class OneLane final : public Engine {
public:
    OneLane(const EngineType& type, const System& system)
        : pack_(type.make(system)), width_(type.width), size_(system.state_size()) {}

    void restart(const StreamKey& key, std::span<const Count> state) override {
        lane_ = key.realisation % width_;
        span_ = 0;
        const StreamKey first{key.digest, key.realisation - lane_};
        if (spans_.empty() || first.digest != key_.digest ||
            first.realisation != key_.realisation) {
            spans_.clear();
            std::vector<Count> states;
            for (std::size_t lane = 0; lane < width_; ++lane) {
                states.insert(states.end(), state.begin(), state.end());
            }
            pack_->restart(key_ = first, states);
        }
    }

    void begin_span(double duration) override {
        if (++span_ > spans_.size()) {
            finish_span(*pack_, duration);
            pack_->snapshot(spans_.emplace_back(width_ * size_));
        }
    }

    bool advance(std::int64_t& /*effort*/) override { return true; }
    void snapshot(std::span<Count> state) const override {
        for (std::size_t i = 0; i < size_; ++i) {
            state[i] = spans_[span_ - 1][i * width_ + lane_];
        }
    }
    std::uint64_t events(std::size_t /*lane*/) const override { return pack_->events(lane_); }
    void save(ByteWriter& out) const override { pack_->save(out); }
    void load(ByteReader& in) override { pack_->load(in); }

private:
    std::unique_ptr<Engine> pack_;
    std::uint32_t width_;
    std::size_t size_;
    StreamKey key_;
    std::uint32_t lane_ = 0;
    std::size_t span_ = 0;
    std::vector<std::vector<Count>> spans_;
};

/// An engine, or `pairs` with one of its layouts.
struct Variant {
    const char* name;
    std::optional<PairsLayout> layout;

    std::unique_ptr<Engine> make(const System& system) const {
        if (layout) {
            return make_pairs_engine(system, *layout);
        }
        return apart() > 1 ? std::make_unique<OneLane>(engine_named(name), system)
                           : engine_named(name).make(system);
    }
    /// Realisations this far apart are of different packs, and of different lanes.
    std::uint32_t apart() const {
        return layout || engine_named(name).width == 1 ? 1 : engine_named(name).width + 1;
    }
    friend std::ostream& operator<<(std::ostream& out, const Variant& variant) {
        return out << variant.name;
    }
};

inline constexpr std::array variants{Variant{"direct", std::nullopt},
                                     Variant{"lanes", std::nullopt},
                                     Variant{"bits", std::nullopt},
                                     Variant{"slots", PairsLayout::slots},
                                     Variant{"counts", PairsLayout::counts},
                                     Variant{"wide_counts", PairsLayout::wide_counts},
                                     Variant{"general", PairsLayout::general},
                                     Variant{"circuit", std::nullopt}};

inline std::unique_ptr<Engine> make_pairs(const System& system) {
    return make_pairs_engine(system, pairs_layout_for(system));
}

inline std::vector<Count> run_span(Engine& engine, const System& system, double duration) {
    finish_span(engine, duration);
    std::vector<Count> state(system.state_size());
    engine.snapshot(state);
    return state;
}

/// For the log of the deep check.
inline double reported(double worst, std::uint32_t realisations) {
    std::cout << realisations << " realisations: at worst " << worst << " standard errors\n";
    return worst;
}

/// The exact mean and variance of each count at one time.
struct Expected {
    double time;
    std::vector<double> means, variances;
};

/// The farthest that any count's mean or variance lies from its exact value, in standard errors.
inline double worst_distance(const Variant& variant, const CyclicSystem& system,
                             const std::vector<Count>& start, const std::vector<Expected>& expected,
                             std::uint32_t realisations) {
    std::vector<Moments> moments;
    for (const auto& at : expected) {
        for (const double mean : at.means) {
            moments.emplace_back(mean);
        }
    }
    const auto engine = variant.make(system);
    for (std::uint32_t realisation = 0; realisation < realisations; ++realisation) {
        // A transient ties the lanes of a pack together, so each realisation is from another.
        engine->restart(stream_key(system, 2014, variant.apart() * realisation), start);
        double now = 0;
        auto next = moments.begin();
        for (const auto& at : expected) {
            for (const Count count : run_span(*engine, system, at.time - now)) {
                (next++)->add(count);
            }
            now = at.time;
        }
    }
    double worst = 0;
    auto next = moments.begin();
    for (const auto& at : expected) {
        for (std::size_t i = 0; i < at.means.size(); ++i, ++next) {
            worst = std::max(worst, distance(next->mean(), at.means[i]));
            if (!at.variances.empty()) {
                worst = std::max(worst, distance(next->mean_square(), at.variances[i]));
            }
        }
    }
    return reported(worst, realisations);
}

/// Each with a different value, so that no mix-up of two can hide.
inline constexpr Rates unequal_rates{1.3, 0.7, 0.45, 0.09, 0.8, 0.3};

}  // namespace rpswave::test
