#include "rpswave/config/model_file/model_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "rpswave/config/config.hpp"
#include "rpswave/config/model_file/file_kind.hpp"
#include "rpswave/config/model_file/model_notes.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave::test {
namespace {

std::vector<std::string> model_lines_of(const std::string& text) {
    return ModelFile({text, "my.model"}).lines();
}

std::string model_error(const std::string& text) {
    try {
        const ModelFile file({text, "my.model"});
        Point point{{10}};
        for (const auto& parameter : file.parameters) {
            point.values.insert(point.values.end() - 1, parameter.default_value);
        }
        file.model().at({point, {}});
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(ModelFiles, AsPeopleTypeThemEqualACleanOne) {
    const std::vector<std::string> clean{"species: A B",         "k = 0.5",
                                         "2 A + B -> 3 A : 2*k", "A -> E : 1",
                                         "E -> A : 0.25",        "A | E -> B | A : k^2",
                                         "hop A B : 0.1",        "start: A = 0.2, B = k"};
    EXPECT_EQ(model_lines_of(fmt::format("{}", fmt::join(clean, "\n"))), clean);
    for (const char* text : {"\xef\xbb\xbfSpecies: A, B\r\nk=1/2\r\n2A+B->3A:2*k\r\nA<->0:1, "
                             ".25\r\nA|0->B|A:k**2\r\nHOP B A:1e-1\r\nStart: A=0.2,B=k",
                             "# caf\xe9\n\n  B + A + A --> A + 2*A ; 2 * k  # triple\n\tA <--> E : "
                             "1.0, 0.25;\nA | E => B | A : k ^ 2 // edge\nhop A, B : +0.1\nstart A "
                             "= 0.2; B = k\nk = 5E-1\nspecies A B\n",
                             "species:\u00a0A B\rk = 5e\u22121\r2 A + B → 3 A : 2×k\rA ⇌ ∅ : 1, "
                             "0.25\rA | ∅ ⟶ B | A : k^2\rhop A B : 0.1\rstart: A = 0.2, B = k"}) {
        EXPECT_EQ(model_lines_of(text), clean) << text;
    }
}

TEST(ModelFiles, MistakesAreNamedWithTheirLineAndFix) {
    std::string many;
    for (int i = 0; i < 201; ++i) {
        many += "A -> B : 1\n";
    }
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"A -> 2 A : 1", "my.model:2: the slots do not balance, with 1 before and 2 after"},
             {"A -> 2 A : 1", "write A + E -> 2 A"},
             {"A -> : 1", "write A -> E"},
             {"-> B : 1", "write E -> B"},
             {"A -> B : 2*A", "my.model:2: 'A' is a species, which cannot be in a rate"},
             {"A -> B : k", "my.model:2: 'k' is not declared; add a line such as 'k = 1'"},
             {"a -> B : 1", "'a' is not a species; did you mean 'A'?"},
             {"A -> E : 1", "my.model:1: 'B' is declared and never used"},
             {"k = 1\nk = 2", "my.model:3: 'k' is declared twice, first at my.model:2"},
             {"k = 1\nA -> B : k - 2", "my.model:3: the rate k - 2 is -1 at k = 1, N = 10"},
             {"A -> B : 1/(N - 10)", "is inf at N = 10"},
             {"A -> B : 0,5", "decimal point"},
             {"A <-> B : 0,5", "two rates"},
             {"A -> B", "there is no rate"},
             {"k = 1\nA -> B : 2k", "write a product with *"},
             {"A -> B : tan(1)", "the functions are sqrt"},
             {"A -> B : (1", "not closed"},
             {"A -> B : " + std::string(100'000, '('), "nested over 32 deep"},
             {"A + B -> B + A : 1", "changes nothing"},
             {"4 A -> 4 B : 1", "one to three slots"},
             {"A | B -> A + A : 1", "one slot on either side of |"},
             {"exchange A : 1", "two or more"},
             {"N = 5", "N is the capacity"},
             {"A -> B : 1\nstart: A = 0.7, B = 0.4",
              "my.model:3: the start densities add up to 1.1"},
             {"start: A = 0,2", "decimal point"},
             {"My model", "start a title with #"},
             {"species: C", "declared twice"},
             {"", "there is no reaction"},
             {many, "at most 200 reactions"}}) {
        EXPECT_THAT(model_error("species: A B\n" + text), testing::HasSubstr(message));
    }
    EXPECT_THAT(model_error("A -> B : 1"), testing::HasSubstr("no line names the species"));
    EXPECT_THAT(model_error("species: A B C D F G H I"), testing::HasSubstr("name 1 to 7"));
    EXPECT_THAT(model_error("species: =cmd"), testing::HasSubstr("is not a name"));
}

TEST(Formulas, FollowTheUsualPrecedence) {
    for (const auto& [text, value] :
         std::vector<std::pair<std::string, double>>{{"1 - 2 - 3", -4},
                                                     {"-x^2", -9},
                                                     {"2^x^2", 512},
                                                     {"12/x*2", 8},
                                                     {"2^-1", 0.5},
                                                     {"(1 + x)*-2", -8}}) {
        const auto lookup = [](const std::string&) { return std::size_t{0}; };
        const auto is_declared = [](const std::string&) { return true; };
        const Formula formula(text, lookup, is_declared);
        EXPECT_EQ(formula(std::array{3.0}), value) << text;
        EXPECT_EQ(Formula(formula.text(), lookup, is_declared)(std::array{3.0}), value) << text;
    }
}

TEST(ModelFiles, SpellOutTheirPropensitiesAndMeanField) {
    const std::string text = explain_model(ModelFile(
        {"species: A B\nk = 1\n2 A + B -> 3 A : k\n2 A -> 2 E : 2*k\nA | E -> A | A : 3\nhop B : 1",
         "m"}));
    for (const char* part :
         {"k n_A (n_A − 1) n_B / N²", "(2*k) n_A (n_A − 1) / N", "3/z n_A n′_E / N",
          "1/(d a²) n_B n′_E / N", "d[A]/dt = k [A] [A] [B] − 2 × (2*k) [A] [A] + 3 [A] [E]\n",
          "d[B]/dt = − k [A] [A] [B]\n"}) {
        EXPECT_THAT(text, testing::HasSubstr(part));
    }
}

TEST(ModelFiles, WarnOfTwinsAndOfReactionsThatNeverFire) {
    const auto advice = [](const std::string& reactions, const std::string& config) {
        const Settings settings =
            settings_from_config("model = text: species: A B \\ " + reactions + "\n" + config);
        std::string all;
        for (const Advice& each : settings.kind->checks->advise(settings, {})) {
            all += each.text;
        }
        return all;
    };
    EXPECT_EQ(advice("A + B -> 2 A : 1 \\ hop A B : 1 \\ exchange A B : 1", ""), "");
    EXPECT_THAT(advice("A + B -> 2 A : 1 \\ B + A -> A + A : 2", ""),
                testing::HasSubstr("model:3: 'A + B -> 2 A' repeats model:2"));
    EXPECT_THAT(advice("A | B -> A | A : 1 \\ B | A -> A | A : 1", ""),
                testing::HasSubstr("repeats"));
    EXPECT_THAT(advice("A + B -> 2 A : 1", "capacity = [1, 5]"),
                testing::HasSubstr("never fires at capacity = 1"));
    EXPECT_THAT(advice("2 A + B -> 3 A : 1", "capacity = 2"),
                testing::HasSubstr("never fires at capacity = 2"));
    EXPECT_THAT(advice("exchange A B : 1", "cells = 1"), testing::HasSubstr("lone cell"));
    EXPECT_THAT(advice("hop A B : 1 \\ start: A = 0.5, B = 0.5", ""),
                testing::HasSubstr("start full"));
}

TEST(ModelFiles, AParameterMayHaveAnyName) {
    const Settings settings = settings_from_config(
        "model = text: species: A \\ seed = 1 \\ K = 2 \\ k = 3 \\ A -> E : seed*K*k\nseed = "
        "9\n[parameters]\nseed = [4, 5]\nK = 0.5\ncells = 3");
    EXPECT_EQ(settings.points().back(), (Point{{5, 0.5, 3, 5000}}));
    EXPECT_EQ(settings.seed, 9U);
    EXPECT_EQ(settings.lattice.side, 3U);
    EXPECT_EQ(format_config(settings_from_config(format_config(settings))),
              format_config(settings));
}

}  // namespace
}  // namespace rpswave::test
