#include <gtest/gtest.h>

#include <cmath>

#include "engine/master_equation.hpp"
#include "rpswave/cyclic/theory/finite_spectrum.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave::test {
namespace {

using Kind = Criterion::Kind;

enum Scheme { first_order, trusted, untrusted };

struct FiniteReference {
    Scheme scheme;
    CyclicSystem system;
    Sampling sampling;
    Kind criterion;
    std::size_t shell, bin;
    /// Density, variance, damping, frequency, screening, detuning, P, its sampled form, and μ*.
    std::array<double, 9> values;
};

constexpr Sampling long_record{0, 1, 2048, Window::hann};
constexpr Sampling brief{0, 0.5, 100, Window::rectangular};

// From a separate program, which sums every pair and takes dense matrix exponentials.
// clang-format off
const std::vector<FiniteReference> finite_references{
    {first_order, {{1, 1, 0.6, 0.2, 0.5, 0}, {1, 1}, 20}, brief, Kind::peak, 0, 3,
     {0.25515679, 0.36838264, 0.52696933, 0.3774246, 0.069482918, 0.038796282, 0.91374703, 0.89972639, 0.26288881}},
    {first_order, {{1.3, 0.7, 0.45, 0.09, 0.8, 0.3}, {2, 1}, 100}, brief, Kind::length, 1, 3,
     {0.28340294, 0.48012328, 0.18063586, 0.37782422, 0.02508309, 0.0044436453, 0.26906197, 0.28567988, 0.15639838}},
    {first_order, {{1.3, 0.7, 0.45, 0.09, 0.8, 0.3}, {7, 1}, 100}, brief, Kind::quality, 3, 49,
     {0.28307883, 0.37218137, 0.17561756, 0.38203745, 0.011059184, 0.0025014363, 0.02168313, 0.053014114, 0.095304696}},
    {first_order, {{1.3, 0.7, 0.45, 0.09, 0.8, 0.3}, {4, 2}, 100}, brief, Kind::peak, 1, 2,
     {0.28285145, 0.29108485, 0.17338913, 0.38507557, 0.0048619154, 0.0014714261, 0.399945, 0.4107044, 0.25380456}},
    {trusted, {{1, 0, 0.6, 0.05, 0.5, 0.2}, {4, 1}, 40}, brief, Kind::peak, 0, 3,
     {0.33333333, 0.40354901, 0.15012445, 0.32584497, 0, 0.0086745244, 4.095336, 3.7077453, 0.19208859}},
    {trusted, {{1, 1, 0.6, 0.043, 0.5, 0}, {32, 1}, 5000}, long_record, Kind::peak, 0, 155,
     {0.25019462, 2.1361528, 0.0052531643, 0.47485334, 0.06820255, 0.0017711512, 3600.5235, 3298.707, 0.30506347}},
    {trusted, {{1, 1, 0.6, 0.05, 0.5, 0}, {128, 1}, 50}, long_record, Kind::peak, 0, 139,
     {0.25544868, 0.74304506, 0.057330961, 0.42618276, 0.24883953, 0.21304107, 33.327766, 33.315095, 0.29158644}},
    {trusted, {{1, 1, 0.6, 0.05, 0.5, 0}, {128, 1}, 50}, long_record, Kind::quality, 4, 1000,
     {0.25544868, 0.74304506, 0.057330961, 0.42618276, 0.24883953, 0.21304107, 0.026584757, 0.06210752, 0.10943171}},
    {trusted, {{1.3, 0.7, 0.45, 0.09, 0.8, 0.3}, {7, 1}, 30}, brief, Kind::length, 1, 3,
     {0.2840573, 0.36081697, 0.18502817, 0.36137829, 0.033646709, 0.024381602, 1.0490471, 1.0274471, 0.15450002}},
    {trusted, {{1.3, 0.7, 0.45, 0.09, 0.8, 0.3}, {5, 2}, 12}, brief, Kind::peak, 2, 2,
     {0.28432838, 0.27445225, 0.18624319, 0.34078577, 0.030170882, 0.084344156, 0.24610271, 0.26427978, 0.22754359}},
    {untrusted, {{1, 1, 0.6, 0.05, 0.5, 0}, {16, 1}, 15}, long_record, Kind::quality, 0, 110,
     {0.26195851, 0.55482225, 0.099713872, 0.34548754, 0.43891131, 0.87095426, 10.823177, 10.838308, not_a_number}},
    {untrusted, {{1, 1, 0.6, 0.042, 0.5, 0}, {2, 1}, 1000}, long_record, Kind::peak, 0, 153,
     {0.25214124, 4.5419707, 0.012137655, 0.46567432, 0.57311227, 0.079749359, 678.60681, 667.6369, 0.30449668}},
};
// clang-format on

TEST(FiniteTheory, MatchesTheReferenceValues) {
    for (const auto& [scheme, system, sampling, criterion, shell, bin, values] :
         finite_references) {
        const FiniteSolution found =
            scheme == first_order ? first_order_solution(system) : resummed_solution(system);
        EXPECT_EQ(found.status == FiniteStatus::holds, scheme != untrusted);
        const auto spectrum = finite_spectrum(found, sampling, shell + 1).value();
        const std::size_t at = shell * sampling.frequencies() + bin;
        const std::array ours{found.closure->density(),
                              found.variance,
                              found.line.real(),
                              found.line.imag(),
                              found.closure->screening(),
                              found.closure->detuning(),
                              spectrum.power[at],
                              spectrum.sampled[at],
                              finite_mu_star(system, {criterion, 1})};
        for (std::size_t i = 0; i < ours.size(); ++i) {
            EXPECT_TRUE(std::isnan(values[i]) ? std::isnan(ours[i])
                                              : std::abs(ours[i] - values[i]) <= 1e-5 * values[i])
                << "N = " << system.capacity << ", value " << i << ": " << ours[i];
        }
    }
}

/// The polynomial through the points (1/N, y), at 1/N = 0.
double at_infinite_capacity(const std::vector<std::array<double, 2>>& points) {
    double sum = 0;
    for (const auto& [capacity, value] : points) {
        double weight = 1;
        for (const auto& other : points) {
            weight *= other[0] == capacity ? 1 : capacity / (capacity - other[0]);
        }
        sum += weight * value;
    }
    return sum;
}

TEST(FiniteTheory, HasTheFirstOrderTermOfTheMasterEquation) {
    const Rates rates{2, 0.7, 0.9, 0.5, 0, 0};
    constexpr Sampling two_bins{0, 1, 8, Window::hann};
    const Modes linear = linear_noise_modes(rates);
    const std::array limit{
        linear.total_noise / (6 * linear.total_damping) + linear.noise / (3 * linear.damping),
        species_power(linear, two_bins.omega(1))};
    const auto term_by_theory = [&](const Rates& its_rates, std::size_t i) {
        const auto at = [&](Count capacity) {
            const FiniteSolution found = resummed_solution({its_rates, {}, capacity});
            return i == 0 ? found.variance : finite_spectrum(found, two_bins, 1).value().power[1];
        };
        return 2e4 * (at(10'000) - at(20'000));
    };
    std::array<std::vector<std::array<double, 2>>, 2> terms;
    for (const Count capacity : {12, 15, 18, 21}) {
        const auto exact = MasterEquation({rates, {}, capacity}, {3, 3, 3})
                               .variance_and_power(two_bins.omega(1), 20);
        for (std::size_t i = 0; i < 2; ++i) {
            terms[i].push_back({1.0 * capacity, capacity * (exact[i] - limit[i])});
        }
    }
    Rates wrong = rates;
    wrong.zeta *= 1.1;
    for (std::size_t i = 0; i < 2; ++i) {
        // The extrapolation's error is less than the change that its last point made.
        const double exact = at_infinite_capacity(terms[i]);
        const double error =
            std::abs(exact - at_infinite_capacity({terms[i].begin() + 1, terms[i].end()})) +
            1e-4 * std::abs(exact);
        std::printf("1/N term: %.6f ± %.6f, theory %.6f\n", exact, error, term_by_theory(rates, i));
        EXPECT_NEAR(term_by_theory(rates, i), exact, error);
        EXPECT_GT(std::abs(term_by_theory(wrong, i) - exact), error);
    }
}

TEST(FiniteTheory, GivesTheMuStarOfOneCell) {
    const Rates rates{1, 1, 0.6, 0, 0, 0};
    EXPECT_NEAR(finite_mu_star({rates, {}, 10}, {}) / 0.2247388, 1, 0.025);
    EXPECT_NEAR(finite_mu_star({rates, {}, 20}, {}) / 0.2639102, 1, 0.006);
    EXPECT_TRUE(std::isnan(finite_mu_star({rates, {}, 5}, {})));
    EXPECT_TRUE(std::isnan(finite_mu_star({rates, {}, 500}, {Kind::length, 1})));
}

TEST(FiniteTheory, NamesTheConditionThatFails) {
    const auto status = [](double mu, Count capacity, std::size_t side, double hop = 0.5) {
        return finite_solution({{1, 1, 0.6, mu, hop, 0}, {side, 1}, capacity}, true).status;
    };
    EXPECT_EQ(status(0.05, 50, 16), FiniteStatus::holds);
    EXPECT_EQ(status(0.04, 5000, 16), FiniteStatus::unstable);
    EXPECT_EQ(status(0.043, 50, 100'000), FiniteStatus::screening);
    EXPECT_EQ(status(0.15, 1, 1024), FiniteStatus::no_convergence);
    EXPECT_EQ(status(0.07, 15, 16), FiniteStatus::detuning);
    EXPECT_EQ(status(0.3, 5, 16), FiniteStatus::slowing);
    EXPECT_EQ(status(0.05, 50, 1025), FiniteStatus::no_spectrum);
    EXPECT_EQ(finite_solution({{1, 1, 0.6, 0.05, 1000, 0}, {64, 2}, 50}, true).status,
              FiniteStatus::unsettled);
}

TEST(FiniteTheory, ALargeLatticeHasTheNumbersOfASettledOne) {
    const Rates rates{1, 1, 0.6, 0.05, 0.5, 0};
    const FiniteSolution large = finite_solution({rates, {1 << 20, 1}, 50}, true);
    EXPECT_NEAR(large.variance / 0.74304506, 1, 1e-5);
    EXPECT_NEAR(large.line.real() / 0.057330961, 1, 1e-5);
}

TEST(Memory, ItsExponentialsHaveTheTransformOfAllItsTerms) {
    Stream random({}, StreamId::start);
    const auto uniform = [&] { return static_cast<double>(random() % 1'000'000) / 1e6; };
    for (int trial = 0; trial < 50; ++trial) {
        const double decades = 5 * uniform();
        std::vector<Memory::Term> family(1 + random() % 300);
        const double weight = 0.2 / static_cast<double>(family.size());
        for (auto& term : family) {
            term = {std::polar(weight, 6 * uniform()),
                    std::polar(weight, 6 * uniform()),
                    {std::pow(10, decades * uniform()), 0.7}};
        }
        const Memory whole{1, {0.5, 2}, {0.5, 2}, family};
        Memory condensed{1, {0.5, 2}, {0.5, 2}, {}};
        condensed.add_condensed(family);
        const Complex u(0, 6 * uniform() - 3);
        const auto parts = condensed.exponentials().value();
        Complex sum;
        for (const auto& [amplitude, rate] : parts) {
            sum += amplitude / (u + rate);
        }
        EXPECT_LT(std::abs(sum / whole.transform(u) - 1.0), 1e-7) << trial;
    }
}

}  // namespace
}  // namespace rpswave::test
