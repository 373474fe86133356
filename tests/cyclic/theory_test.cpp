#include <gtest/gtest.h>

#include <cmath>

#include "rpswave/cyclic/theory/criterion.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/model/reactions.hpp"

namespace rpswave::test {
namespace {

struct ReferenceBin {
    std::size_t n, m;
    double power, sampled;
};

void expect_reference(const CyclicSystem& system, const Sampling& sampling,
                      const std::vector<ReferenceBin>& bins) {
    const auto spectrum = theory_spectrum(system, sampling);
    for (const auto& [n, m, power, sampled] : bins) {
        EXPECT_NEAR(spectrum.power[n * sampling.frequencies() + m] / power, 1, 1e-9);
        EXPECT_NEAR(spectrum.sampled[n * sampling.frequencies() + m] / sampled, 1, 1e-9);
    }
}

TEST(LinearNoise, MatchesTheReferenceValues) {
    expect_reference({{1, 1, 0.6, 0.043, 0.5, 0}, {32, 1}}, {0, 1, 2048, Window::hann},
                     {{0, 10, 0.940103682351, 0.960528418918},
                      {0, 155, 6061.37609161, 5333.02543128},
                      {0, 1000, 0.027002912918, 0.063022491562},
                      {1, 10, 0.946213430333, 0.966836846497},
                      {1, 155, 1299.12514595, 1253.2501112},
                      {1, 1000, 0.0272474161612, 0.063603524107},
                      {3, 10, 0.987662834833, 1.00982441666},
                      {3, 155, 50.7351891462, 50.6834206225},
                      {3, 1000, 0.0291167467031, 0.0680608520146}});
    expect_reference({{1.3, 0.7, 0.45, 0.09, 0.8, 0.3}, {7, 1}}, {0, 0.5, 100, Window::rectangular},
                     {{0, 2, 2.83669249001, 2.81326181706},
                      {0, 3, 4.42891635003, 3.97162349853},
                      {0, 49, 0.00756101796778, 0.0197797412833},
                      {1, 2, 1.08607285786, 1.07045483446},
                      {1, 3, 1.09599307085, 1.07171615875},
                      {1, 49, 0.0107345851676, 0.026495971954},
                      {3, 2, 0.291131329573, 0.306918756759},
                      {3, 3, 0.284825450201, 0.300805710385},
                      {3, 49, 0.0218375893127, 0.0533854292515}});
}

using Matrix = std::array<std::array<Complex, 3>, 3>;

/// The drift M and the noise R at wavenumber k on a ring, by van Kampen's expansion of the table.
std::pair<Matrix, Matrix> drift_and_noise(const Rates& rates, double k) {
    const double s = rates.fixed_point();
    const std::array<double, content_count> density{s, s, s, 0, 0, 0, 0, 1 - 3 * s};
    const System system = CyclicSystem{rates, {}};
    const auto is = [](Content content, std::size_t species) {
        return content == species ? 1.0 : 0.0;
    };
    const auto slope = [&](Content content, std::size_t species) {
        return is(content, species) - is(content, vacancy);
    };
    Matrix drift{};
    Matrix noise{};
    for (const Reaction& reaction : system.reactions) {
        const Content first = reaction.before[0];
        const Content second = reaction.before[1];
        const Complex phase = std::polar(1.0, reaction.reach == Reach::edge ? k : 0);
        const bool alone = reaction.reach == Reach::slot;
        const double partner = alone ? 1 : density[second];
        const auto jump = [&](std::size_t i) {
            return is(reaction.after[0], i) - is(first, i) +
                   std::conj(phase) * (is(reaction.after[1], i) - is(second, i));
        };
        for (std::size_t i = 0; i < 3; ++i) {
            for (std::size_t j = 0; j < 3; ++j) {
                const Complex gradient = slope(first, j) * partner +
                                         (alone ? 0.0 : density[first] * slope(second, j)) * phase;
                drift[i][j] += reaction.rate * jump(i) * gradient;
                noise[i][j] +=
                    reaction.rate * density[first] * partner * jump(i) * std::conj(jump(j));
            }
        }
    }
    return {drift, noise};
}

/// The first diagonal element of the paper's Φ⁻¹ R Φ⁻†, with Φ = −iω − M.
double matrix_power(const Rates& rates, double k, double omega) {
    auto [phi, noise] = drift_and_noise(rates, k);
    for (std::size_t i = 0; i < 3; ++i) {
        phi[i][i] += Complex(0, omega);
    }
    std::array<Complex, 3> cofactors{};
    Complex determinant;
    for (std::size_t i = 0; i < 3; ++i) {
        cofactors[i] =
            phi[(i + 1) % 3][1] * phi[(i + 2) % 3][2] - phi[(i + 1) % 3][2] * phi[(i + 2) % 3][1];
        determinant += phi[i][0] * cofactors[i];
    }
    Complex power;
    for (std::size_t i = 0; i < 3; ++i) {
        for (std::size_t j = 0; j < 3; ++j) {
            power += cofactors[i] * noise[i][j] * std::conj(cofactors[j]);
        }
    }
    return power.real() / std::norm(determinant);
}

TEST(LinearNoise, MatchesTheMatrixFormulaOfTheReactionTable) {
    for (const Rates& rates :
         {Rates{1, 1, 0.6, 0.043, 0.5, 0}, Rates{1.3, 0.7, 0.45, 0.09, 0.8, 0.3},
          Rates{0.2, 3, 0, 0.4, 0.1, 2}}) {
        for (const double k : {0.0, 0.3, 1.7, 3.1}) {
            for (const double omega : {0.0, 0.2, 0.476, 2.5}) {
                const double power =
                    species_power(linear_noise_modes(rates, 2 - 2 * std::cos(k)), omega);
                EXPECT_NEAR(power / matrix_power(rates, k, omega), 1, 1e-9);
            }
        }
    }
}

TEST(LinearNoise, IsNotANumberWhereTheFixedPointIsUnstable) {
    for (const Rates& rates :
         {Rates{1, 1, 0.6, 0.02}, Rates{1, 1, 0.6, 1.0 / 24}, Rates{0, 1, 0.6, 0.1}}) {
        const auto spectrum = theory_spectrum({rates, {4, 2}}, {0, 1, 8});
        EXPECT_TRUE(std::isnan(spectrum.power.back()) && std::isnan(spectrum.sampled.back()));
    }
}

TEST(Criteria, MatchTheReferenceValues) {
    const std::vector<std::pair<Rates, std::array<double, 4>>> cases{
        {{1, 1, 0, 0, 0.5, 0}, {0.0416666666667, 0.1661849, 0.0777511, 0.0833333}},
        {{1, 1, 0.3, 0, 0.5, 0}, {0.0416666666667, 0.2383336, 0.0994017, 0.0833333}},
        {{1, 1, 0.6, 0, 0.5, 0}, {0.0416666666667, 0.3051996, 0.1210523, 0.0833333}},
        {{1, 1, 1.2, 0, 0.5, 0}, {0.0416666666667, 0.4148779, 0.1643536, 0.0833333}},
        {{1, 1, 1.8, 0, 0.5, 0}, {0.0416666666667, 0.4911918, 0.2076549, 0.0833333}},
        {{1.3, 0.7, 0.45, 0, 0.8, 0.3}, {0.0329710144928, 0.2574147, 0.0982367, 0.1583333}}};
    for (const auto& [rates, expected] : cases) {
        EXPECT_NEAR(rates.hopf_mu(), expected[0], 1e-12);
        EXPECT_NEAR(Criterion{Criterion::Kind::peak}.theory_mu_star(rates), expected[1], 1e-6);
        EXPECT_NEAR(Criterion{Criterion::Kind::quality}.theory_mu_star(rates), expected[2], 1e-6);
        EXPECT_NEAR(Criterion{Criterion::Kind::length}.theory_mu_star(rates), expected[3], 1e-6);
    }
}

TEST(Criteria, ThresholdsEnterAsInTheClosedForms) {
    const Rates rates{1, 1, 0.6, 0, 0.5, 0};
    EXPECT_NEAR((Criterion{Criterion::Kind::quality, 2.5}.theory_mu_star(rates)),
                1.0 / 24 + rates.hopf_frequency() / 15, 1e-12);
    EXPECT_NEAR((Criterion{Criterion::Kind::length, 2}.theory_mu_star(rates)),
                1.0 / 24 + 0.125 / 12, 1e-12);
    EXPECT_TRUE(std::isnan(Criterion{}.theory_mu_star({1, 0, 0, 0, 0.5, 0})));  // nothing turns
}

TEST(Criteria, PeakAgreesWithASearchOverFrequencies) {
    // With slow birth the total mode is narrow, and the side peak sinks below it without merging.
    for (Rates rates :
         {Rates{1, 1, 0.6}, Rates{0.05, 1, 6}, Rates{0.3, 2, 4}, Rates{5, 0.2, 0.1}}) {
        const double mu_star = Criterion{}.theory_mu_star(rates);
        for (const double factor : {0.999, 1.001}) {
            rates.mu = factor * mu_star;
            const Modes modes = linear_noise_modes(rates);
            double greatest = 0;
            for (int step = 1; step < 4000; ++step) {
                greatest = std::max(greatest, species_power(modes, modes.frequency * step / 2000));
            }
            EXPECT_EQ(greatest > species_power(modes, 0), factor < 1) << rates.beta;
        }
    }
}

}  // namespace
}  // namespace rpswave::test
