#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>
#include <optional>

#include "rpswave/engine/direct/direct.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/lanes/pack.hpp"
#include "rpswave/engine/pairs/pairs.hpp"
#include "support/statistics.hpp"

namespace rpswave::test {

/// One lane of a pack as a stepper, so that every test of steppers applies. A pack is simulated
/// once for each span, and its lanes are replayed for the realisations that follow.
class LaneStepper final : public Stepper {
public:
    explicit LaneStepper(const System& system) : pack_(system), size_(system.state_size()) {}

    void restart(const StreamKey& key, std::span<const Count> state) override {
        lane_ = key.realisation % pack_lanes;
        span_ = 0;
        const StreamKey first{key.digest, key.realisation - lane_};
        if (spans_.empty() || first.digest != key_.digest ||
            first.realisation != key_.realisation) {
            spans_.clear();
            pack_.restart(key_ = first);
            for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
                pack_.set_state(lane, state);
            }
        }
    }
    void begin_span(double duration) override {
        if (++span_ > spans_.size()) {
            std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
            pack_.begin_span(duration);
            pack_.advance(unlimited);
            pack_.snapshot(spans_.emplace_back(pack_lanes * size_).data(), size_);
        }
    }
    bool advance(std::int64_t& /*effort*/) override { return true; }
    void snapshot(std::span<Count> state) const override {
        std::copy_n(&spans_[span_ - 1][lane_ * size_], size_, state.begin());
    }
    std::uint64_t events() const override { return pack_.events(lane_); }
    void save(ByteWriter& out) const override { pack_.save(out); }
    void load(ByteReader& in) override { pack_.load(in); }

private:
    Pack pack_;
    std::size_t size_;
    StreamKey key_;
    std::uint32_t lane_ = 0;
    std::size_t span_ = 0;
    std::vector<std::vector<std::uint16_t>> spans_;
};

/// `direct`, `lanes`, or `pairs` with one of its layouts.
struct Variant {
    const char* name;
    std::optional<PairsLayout> layout;

    std::unique_ptr<Stepper> make(const System& system) const {
        if (std::string_view(name) == "lanes") {
            return std::make_unique<LaneStepper>(system);
        }
        return layout ? make_pairs_stepper(system, *layout) : make_direct_stepper(system);
    }
    std::uint32_t apart() const { return std::string_view(name) == "lanes" ? pack_lanes + 1 : 1; }
    friend std::ostream& operator<<(std::ostream& out, const Variant& variant) {
        return out << variant.name;
    }
};

inline constexpr std::array variants{
    Variant{"direct", std::nullopt}, Variant{"lanes", std::nullopt},
    Variant{"slots", PairsLayout::slots}, Variant{"counts", PairsLayout::counts},
    Variant{"wide_counts", PairsLayout::wide_counts}};

inline std::unique_ptr<Stepper> make_pairs(const System& system) {
    return make_pairs_stepper(system, pairs_layout_for(system));
}

inline std::vector<Count> run_span(Stepper& engine, const System& system, double duration) {
    std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
    engine.begin_span(duration);
    engine.advance(unlimited);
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
inline double worst_distance(const Variant& variant, const System& system,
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
