#include <gmock/gmock.h>

#include <set>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/config/mean_field_states.hpp"
#include "rpswave/measure/shells.hpp"
#include "rpswave/theory/fluctuations.hpp"
#include "rpswave/theory/other_states.hpp"
#include "theory/models.hpp"

namespace rpswave::test {
namespace {

using testing::HasSubstr;

std::string bistable(double birth, double death, double start) {
    return fmt::format(
        R"(A \ E -> A : {} \ 2 A + E -> 3 A : 5 \ A -> E : {} \ hop A : 1 \ start: A = {})", birth,
        death, start);
}

double bistable_change(double birth, double death, double a) {
    return (birth + 5 * a * a) * (1 - a) - death * a;
}

SteadyState state_from(const Settings& settings, const std::vector<double>& start) {
    return steady_state(first_system(settings), start, 100);
}

Outlook first_outlook(const Settings& settings) {
    return settings.kind->checks->outlook(settings, settings.points()[0]);
}

std::string advice_on(const Settings& settings) {
    std::string text;
    for (const Advice& advice : sampling_advice(settings, settings.points())) {
        text += advice.key + ": " + advice.text + "\n";
    }
    return text;
}

TEST(SteadyStates, AreCheckedAtEveryWavenumber) {
    const auto at = [](const std::string& b, const std::string& lattice) {
        return shipped_model("brusselator", lattice + "\ncapacity = 10\n[parameters]\nb = " + b);
    };
    EXPECT_EQ(first_state(at("6.5", "dimensions = 2\ncells = 256\nlength = 6")).stability,
              Stability::unstable_wavenumber);
    // So near the threshold, it depends on whether the lattice has a wave in a narrow band.
    std::set<bool> outcomes;
    for (const int side : {19, 20, 23, 31, 40, 57}) {
        const Settings settings = at("6.4492", fmt::format("dimensions = 2\ncells = {}", side));
        const SteadyState state = first_state(settings);
        const Fluctuations fluctuations(
            first_system(settings), Eigen::Map<const Eigen::VectorXd>(state.densities.data(), 2));
        bool grows = false;
        double variance = 0;
        for (const auto& mode : Shells(settings.lattice).modes) {
            const auto wave = fluctuations.at(mode.q);
            grows = grows || wave.rates().real().maxCoeff() > 0;
            variance += mode.copies() * wave.variances().mean() / (side * side);
        }
        outcomes.insert(grows);
        EXPECT_EQ(state.stability, grows ? Stability::unstable_wavenumber : Stability::holds)
            << side;
        if (!grows) {
            EXPECT_NEAR(state.variance / variance, 1, 1e-4) << side;
        }
    }
    EXPECT_EQ(outcomes.size(), 2U);
}

TEST(SteadyStates, AreThoseOfTheStartThatIsUsed) {
    const Settings settings = model_of(bistable(0.01, 0.55, 0.02));
    const double low = state_from(settings, {0.02}).densities[0];
    const double high = state_from(settings, {0.9}).densities[0];
    EXPECT_LT(low, 0.03);
    EXPECT_GT(high, 0.8);
    EXPECT_NEAR(bistable_change(0.01, 0.55, low), 0, 1e-14);
    EXPECT_NEAR(bistable_change(0.01, 0.55, high), 0, 1e-14);
    // Rounding makes 1.4 + 1.4 individuals into 2.
    EXPECT_NEAR(first_state(model_of(R"(A B \ A <-> B : 1, 3 \ start: A = 0.14, B = 0.14)",
                                     "capacity = 10\nstart = uniform"))
                    .densities[0],
                0.15, 1e-14);
}

TEST(SteadyStates, AreFoundWhenDampingIsWeakOrRatesAreFarApart) {
    const auto expect_rest = [](const SteadyState& state, double density, double damping) {
        ASSERT_EQ(state.stability, Stability::holds);
        // Rounding of the fastest rate, 10⁸, leaves six digits.
        EXPECT_NEAR(state.densities[0] / density, 1, 1e-5);
        EXPECT_NEAR(-state.uniform_rates[0].real() / damping, 1, 1e-5);
    };
    expect_rest(state_from(shipped_model("five-species", "[parameters]\nmu = 1e-5"),
                           {0.4, 0.3, 0.15, 0.1, 0.05}),
                0.2, 5e-5);
    expect_rest(
        first_state(model_of(R"(Q P \ Q + E -> 2 Q : 1 \ P + Q -> 2 P : 1 \ P -> E : 1e-4)")), 1e-4,
        5e-5);
    expect_rest(first_state(model_of(
                    R"(A B \ A <-> B : 1e8, 1e8 \ E <-> A : 0.01, 0.01 \ start: A = 0.1, B = 0.6)",
                    "capacity = 10")),
                1.0 / 3, 0.015);
    EXPECT_EQ(first_state(model_of(R"(A B \ A <-> B : 1e8, 1e8 \ E <-> A : 1e-9, 1e-9)",
                                   "engine = direct\ncapacity = 1\ncells = 1"))
                  .stability,
              Stability::undecided);
}

TEST(SteadyStates, HaveOnlyTheModesThatNoiseReaches) {
    // The vacancies fill up at the rate 0.01, for good.
    const SteadyState state = first_state(model_of(R"(A B \ A <-> B : 1, 2 \ E -> A : 0.01)"));
    ASSERT_EQ(state.uniform_rates.size(), 1U);
    EXPECT_NEAR(state.uniform_rates[0].real(), -3, 1e-12);
}

TEST(SteadyStates, ACycleHasItsOwnFrequency) {
    const std::string words = "capacity = 2000\ncells = 1\ninterval = 10\n[parameters]\nmu = 0.03";
    const Settings settings = shipped_model("rock-paper-scissors", words);
    // By LSODA; at the fixed point it is 0.476.
    EXPECT_NEAR(first_state(settings).frequency, 0.436716, 1e-4);
    EXPECT_THAT(advice_on(settings), testing::StartsWith("aliased: "));
    EXPECT_EQ(first_state(shipped_model("rock-paper-scissors", "[parameters]\nmu = 0")).stability,
              Stability::cycle);
    EXPECT_EQ(first_state(shipped_model("mobility")).stability, Stability::cycle);
}

TEST(SteadyStates, TakeAsLongAsThePathDoes) {
    const auto settings = [](double burn_in) {
        return model_of(bistable(0.0125, 0.473, 0.05),
                        fmt::format("capacity = 30000\ncells = 8\nburn-in = {}", burn_in));
    };
    const SteadyState state = first_state(settings(30));
    const double rest = state.densities[0];
    EXPECT_NEAR(rest, 0.895, 0.001);
    // The linear-noise variance is the rate of deaths over the damping.
    const double damping = 0.0125 + 0.473 - 10 * rest + 15 * rest * rest;
    const double width = (rest - std::sqrt(0.473 * rest / damping / 240'000) - 0.05) / 1e6;
    double time = 0;
    for (int part = 0; part < 1'000'000; ++part) {
        time += width / bistable_change(0.0125, 0.473, 0.05 + (part + 0.5) * width);
    }
    EXPECT_NEAR(state.settling_time / time, 1, 1e-3);
    EXPECT_THAT(advice_on(settings(30)), HasSubstr("short_burn_in: the mean field takes"));
    EXPECT_TRUE(first_outlook(settings(0.9 * time)).is_transient);
    EXPECT_FALSE(first_outlook(settings(1.1 * time)).is_transient);
    EXPECT_EQ(advice_on(settings(1.1 * time)), "");
}

TEST(SteadyStates, ALongerBurnInIsNotAdvisedWhereAllDie) {
    EXPECT_THAT(advice_on(model_of(R"(A \ A -> E : 0.01)", "burn-in = 10")),
                HasSubstr("no steady state"));
}

TEST(SteadyStates, EventsAreCountedAlongThePath) {
    const Settings settings = model_of(R"(A \ A + E -> 2 A : 1 \ start: A = 1e-4)",
                                       "burn-in = 0\nsamples = 11\ninterval = 1");
    // Each event adds one individual to the logistic curve.
    const double grown = 1 / (1 + 9999 * std::exp(-10.0)) - 1e-4;
    EXPECT_NEAR(first_outlook(settings).event_rate / (grown / 10), 1, 0.02);
}

TEST(SteadyStates, ASecondOneIsNamedOnlyIfNoiseCouldReachIt) {
    const auto described = [](const std::string& text, int capacity) {
        const auto advice =
            second_state_advice(model_of(text, fmt::format("capacity = {}", capacity)));
        return advice.empty() ? "" : advice[0].text;
    };
    EXPECT_THAT(described(bistable(0.01, 0.55, 0.02), 60),
                HasSubstr("second stable state, at 0.87"));
    EXPECT_THAT(described(bistable(0.01, 0.55, 0.02), 30'000), testing::Not(HasSubstr("second")));
    EXPECT_THAT(described(bistable(0.1, 0.55, 0.02), 60), testing::Not(HasSubstr("second")));
}

TEST(SteadyStates, UnevenCellsMayLeadElsewhereThanTheirMean) {
    const auto lead_elsewhere = [](const std::string& text, const std::vector<Count>& counts) {
        Settings settings = model_of(text, "capacity = 100\ncells = 2");
        settings.start = {Start::Kind::given, counts};
        return first_state(settings).stability == Stability::undecided;
    };
    EXPECT_TRUE(lead_elsewhere(bistable(0.01, 0.55, 0.02), {90, 2}));
    EXPECT_FALSE(lead_elsewhere(bistable(0.01, 0.55, 0.02), {90, 70}));
    EXPECT_TRUE(lead_elsewhere(R"(A B \ A <-> B : 1, 1)", {10, 10, 30, 30}));
    EXPECT_FALSE(lead_elsewhere(R"(A B \ A <-> B : 1, 1 \ hop A : 1)", {10, 10, 30, 30}));
}

}  // namespace
}  // namespace rpswave::test
