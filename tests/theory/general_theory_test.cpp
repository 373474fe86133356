// The values are from a separate program, whose spectra agree with closed forms to 10⁻¹³.
#include <gtest/gtest.h>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/config/config.hpp"
#include "rpswave/theory/fluctuations.hpp"
#include "theory/models.hpp"

namespace rpswave::test {
namespace {

Fluctuations fluctuations_of(const Settings& settings) {
    const auto densities = first_state(settings).densities;
    return {first_system(settings),
            Eigen::Map<const Eigen::VectorXd>(densities.data(), std::ssize(densities))};
}

Eigen::VectorXd power_at(const Settings& settings, double q, double omega) {
    Eigen::MatrixXd power = Eigen::MatrixXd::Zero(std::ssize(settings.species()), 2);
    fluctuations_of(settings).at(q).add_power({0, omega > 0 ? two_pi / omega : 1, 1}, 1, power);
    return power.col(omega > 0 ? 1 : 0);
}

TEST(GeneralTheory, GivesThePredatorAndPrey) {
    const Settings settings = shipped_model("predator-prey");
    for (const double density : first_state(settings).densities) {
        EXPECT_NEAR(density, 0.2, 1e-14);
    }
    const double peak = power_at(settings, 0, 0.125293)[0];
    EXPECT_NEAR(peak, 40.142806, 1e-6);
    EXPECT_GT(peak,
              std::max(power_at(settings, 0, 0.125291)[0], power_at(settings, 0, 0.125295)[0]));
    EXPECT_NEAR(power_at(settings, 2, 0.125)[0], 1.06820462, 1e-8);
    EXPECT_NEAR(power_at(settings, 2, 0.125)[1], 2.77411164, 1e-8);
}

TEST(GeneralTheory, GivesTheBrusselatorsPeakAndItsInstability) {
    const Settings settings = shipped_model("brusselator");
    const auto at = [&](double k) { return power_at(settings, 2 - 2 * std::cos(k), 0)[0]; };
    EXPECT_GT(at(1.103103), std::max(at(1.103101), at(1.103105)));
    for (const auto& [b, grows] : {std::pair("6.449159", false), std::pair("6.449161", true)}) {
        const auto wave =
            fluctuations_of(shipped_model("brusselator", std::string("[parameters]\nb = ") + b))
                .at(1.223626);
        EXPECT_EQ(wave.rates().real().maxCoeff() > 0, grows);
    }
}

TEST(GeneralTheory, GivesTheTwoLinesOfFiveSpecies) {
    const auto lines = [](const char* r) {
        std::vector<double> found;
        for (const auto rate :
             first_state(shipped_model("five-species", std::string("[parameters]\nr = ") + r))
                 .uniform_rates) {
            found.push_back(rate.imag());
        }
        std::ranges::sort(found);
        return found;
    };
    ASSERT_EQ(lines("1").size(), 4U) << "the conserved sum is left out";
    EXPECT_NEAR(lines("1").front(), 0.14530851, 1e-8);
    EXPECT_NEAR(lines("1").back(), 0.61553671, 1e-8);
    EXPECT_NEAR(lines("1.618033988749895").front(), 0, 1e-8);
}

TEST(GeneralTheory, GivesTheLorentzianOfFlips) {
    for (const double q : {0.0, 0.7, 8.0}) {
        const double rate = 0.5 + 0.5 * q / 2;
        EXPECT_NEAR(power_at(shipped_model("flips", "dimensions = 2"), q, 0.3)[0],
                    2 * rate * 0.6 * 0.4 / (square(rate) + 0.09), 1e-12);
    }
}

TEST(GeneralTheory, IsTheBuiltInOneForTheBuiltInModel) {
    for (const std::string& lattice :
         std::vector<std::string>{"cells = 9", "cells = 6\ndimensions = 2\nlength = 4"}) {
        const std::string common = lattice +
                                   "\nsamples = 100\ninterval = 0.5\n[parameters]\nbeta = "
                                   "1.3\nsigma = 0.7\nmu = 0.09\nexchange = 0.3";
        const Settings of_file = shipped_model("rock-paper-scissors", common);
        const Settings built_in = settings_from_config(common);
        const PointResult found = PointStudy(of_file, of_file.points()[0]).predict();
        const PointResult expected = PointStudy(built_in, built_in.points()[0]).predict();
        for (const char* name : {"theory", "theory_sampled"}) {
            const auto& bins = expected.arrays.at(name);
            ASSERT_EQ(found.arrays.at(name).size(), 3 * bins.size());
            for (std::size_t i = 0; i < 3 * bins.size(); ++i) {
                ASSERT_NEAR(found.arrays.at(name)[i] / bins[i % bins.size()], 1, 1e-9) << name << i;
            }
        }
        for (const char* name :
             {"theory_variance", "theory_peak_power", "theory_damping", "theory_frequency"}) {
            EXPECT_NEAR(found.summary[name] / expected.summary[name], 1, 1e-9) << name;
        }
    }
}

TEST(GeneralTheory, SaysWhyThereIsNone) {
    const auto of = [](const Settings& settings) { return first_state(settings).stability; };
    const auto of_text = [&](const std::string& text) {
        return of(settings_from_config("model = text: species: " + text));
    };
    EXPECT_EQ(of(shipped_model("brusselator", "cells = 64\n[parameters]\nb = 6.4")),
              Stability::holds);
    EXPECT_EQ(of(shipped_model("brusselator", "cells = 64\n[parameters]\nb = 6.5")),
              Stability::unstable_wavenumber);
    EXPECT_EQ(of(shipped_model("brusselator", "cells = 2\n[parameters]\nb = 6.5")),
              Stability::holds);
    EXPECT_EQ(of(shipped_model("rock-paper-scissors", "[parameters]\nmu = 0.02")),
              Stability::cycle);
    EXPECT_EQ(of(shipped_model("unequal-rates")), Stability::neutral);
    EXPECT_EQ(of(shipped_model("contact", "[parameters]\nlambda = 0.9")), Stability::absorbing);
    EXPECT_EQ(of(shipped_model("predator-prey", "[parameters]\ndeath = 0.6")),
              Stability::absorbing);
    EXPECT_EQ(of_text("A \\ 2 A -> 2 E : 1"), Stability::absorbing);
    EXPECT_EQ(of_text("A \\ hop A : 1"), Stability::holds);
    EXPECT_EQ(of_text("A B \\ A <-> B : 1e4, 1e4 \\ E <-> A : 1e-4, 1e-4"), Stability::holds);
    EXPECT_EQ(of_text("A \\ 2 A + E -> 3 A : 1 \\ A + 2 E -> 3 E : 1"), Stability::unstable);
}

}  // namespace
}  // namespace rpswave::test
