#include <gtest/gtest.h>

#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "rpswave/cyclic/modes/lag_sums.hpp"
#include "rpswave/cyclic/modes/mode_fit.hpp"
#include "rpswave/cyclic/modes/mode_observable.hpp"
#include "rpswave/random/stream.hpp"
#include "support/statistics.hpp"

namespace rpswave::test {
namespace {

/// An Ornstein-Uhlenbeck process of unit variance, sampled exactly.
class Oscillator {
public:
    Oscillator(Stream& random, Complex exponent)
        : random_(random), ratio_(std::exp(exponent)), value_(noise()) {}

    Complex next() { return value_ = ratio_ * value_ + std::sqrt(1 - std::norm(ratio_)) * noise(); }

private:
    Complex noise() {
        boost::random::normal_distribution<double> normal(0, std::sqrt(0.5));
        return {normal(random_), normal(random_)};
    }

    Stream& random_;
    Complex ratio_;
    Complex value_;
};

/// One cell whose modes have damping 0.3 and frequency 0.9, and damping 1.1: far from anything
/// that the rates given to the fit would suggest. `second_line` adds another cyclic line.
ModeFit fit_synthetic(std::uint32_t seed, double interval, double second_line = 0) {
    const Point point{{1, 1, 0.6, 0.05, 0, 0, 1}};
    const Sampling sampling{0, interval, 256};
    Stream random({{}, seed}, StreamId::start);
    const Measurement measurement{.system = cyclic_model().at({point, {}}),
                                  .sampling = sampling,
                                  .samples = sampling.samples,
                                  .point = point};
    const std::vector types{modes_observable()};
    Observables modes(types, measurement);
    Tally tally;
    PointSums sums;
    for (std::uint32_t realisation = 0; realisation < 40; ++realisation) {
        Oscillator cyclic(random, Complex(-0.3, 0.9) * interval);
        Oscillator other(random, Complex(-0.1, 0.3) * interval);
        Oscillator total(random, -1.1 * interval);
        std::vector<double> record;
        for (std::size_t t = 0; t < sampling.samples; ++t) {
            const Complex turning = cyclic.next() + second_line * other.next();
            const double level = 5 + total.next().real();
            for (int species = 0; species < 3; ++species) {
                record.push_back(
                    (level + 2 * (turning * std::polar(1.0, two_pi * species / 3)).real()) /
                    std::numbers::sqrt3);
            }
        }
        tally.begin(realisation, &sums);
        modes.measure(PlainRecord(record, 3), 0, tally);
    }
    return {measurement, LagSums(measurement).plain(sums)};
}

TEST(ModeFits, AreUnbiasedAndTheirErrorsHaveTheRightSize) {
    const std::vector<std::pair<double Modes::*, double>> truths{{&Modes::damping, 0.3},
                                                                 {&Modes::frequency, 0.9},
                                                                 {&Modes::noise, 0.6},
                                                                 {&Modes::total_damping, 1.1},
                                                                 {&Modes::total_noise, 1.1}};
    for (const double interval : {0.25, 1.2}) {
        std::vector<Moments> pulls(truths.size());
        for (std::uint32_t seed = 0; seed < 100; ++seed) {
            const ModeFit fit = fit_synthetic(seed, interval);
            for (std::size_t i = 0; i < truths.size(); ++i) {
                const Estimate estimate = fit.estimate(truths[i].first);
                pulls[i].add((estimate.value - truths[i].second) / estimate.error);
            }
        }
        // Student's t with 31 degrees of freedom has variance 31/29, and its square about 2.5.
        for (const Moments& pull : pulls) {
            EXPECT_LT(distance(pull.mean(), 0), sigmas);
            EXPECT_NEAR(pull.mean_square().value, 31.0 / 29, sigmas * std::sqrt(2.5 / 100));
        }
    }
    EXPECT_GT(distance(fit_synthetic(0, 1).estimate(&Modes::damping), 0.4), sigmas);
}

TEST(ModeFits, ChiSquareTellsOneLineFromTwo) {
    Moments single;
    for (std::uint32_t seed = 0; seed < 40; ++seed) {
        single.add(fit_synthetic(seed, 1).chi_square());
    }
    EXPECT_LT(distance(single.mean(), 1), sigmas);
    EXPECT_GT(fit_synthetic(0, 1, 0.7).chi_square(), 10);
}

TEST(ModeFits, GiveNoNumberForAModeThatDecaysWithinAnInterval) {
    EXPECT_TRUE(std::isnan(fit_synthetic(0, 40).estimate(&Modes::damping).value));
}

}  // namespace
}  // namespace rpswave::test
