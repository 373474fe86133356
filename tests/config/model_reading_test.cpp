// Nothing that could be a part of a model is dropped, or becomes another number.
#include <gmock/gmock.h>

#include <numbers>

#include "rpswave/config/config.hpp"
#include "rpswave/config/model_file/model_file.hpp"
#include "rpswave/config/start_advice.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using TextPairs = std::vector<std::pair<std::string, std::string>>;

/// These lines are the fourth and later of a model.
ModelFile model_with(const std::string& lines) {
    return ModelFile({"species: A B\nk = 3\nA + B -> 2 B : k\n" + lines, "m"});
}

std::string refusal_of(const std::string& lines) {
    try {
        model_with(lines).model().at({Point{{3, 10}}, {}});
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

Settings settings_with(const std::string& model, const std::string& config) {
    return settings_from_config("model = text: " + model + "\n" + config);
}

std::string warnings_for(const std::string& model, const std::string& config = "") {
    const Settings settings = settings_with(model, config);
    std::string all;
    for (const auto& list : {settings.kind->checks->advise(settings, {}), start_advice(settings)}) {
        for (const Advice& advice : list) {
            all += advice.text + "\n";
        }
    }
    return all;
}

TEST(ModelReading, RefusesAStatementWhereACommentCouldBe) {
    for (const char* after : {"B -> A : 2", "B → A ; 2", "R2: B <-> A : 1, 2", "C -> A : 2", "5",
                              "hop A : 1", "hop A 1", "start: A = 0.1", "species: C", "k = 2",
                              "A = 0.1", "*k", "+ k", "decay; B -> A : k", "B -> A, 2"}) {
        EXPECT_THAT(refusal_of(std::string("A -> B : 1; ") + after),
                    testing::ContainsRegex("m:4: .* after ; could be a comment"))
            << after;
    }
}

TEST(ModelReading, KeepsTrueComments) {
    for (const char* after :
         {"; decay", "; k", "; (3)", "; per second, as in Fig. 2", "; hop of the prey",
          "; k = 3 per day", "; turns A -> B slowly", "; 1/s", "# B -> A : 2", "// 2 of them",
          "; about 10−3", "\n; B -> A : 2", "\n% B -> A : 2", "\n// B -> A : 2", ";"}) {
        const ModelFile file = model_with(std::string("A -> B : 1 ") + after);
        EXPECT_EQ(file.lines(), model_with("A -> B : 1").lines()) << after;
        EXPECT_TRUE(file.doubts.empty()) << after;
    }
}

TEST(ModelReading, WarnsOfWhatIsInDoubt) {
    for (const auto& [lines, warning] : TextPairs{{"A -> B : 1 // B -> A : 2", "read as a comment"},
                                                  {"A -> B : 1 // 2", "read as a comment"},
                                                  {"A -> B : 1 ; B -> A", "read as a comment"},
                                                  {"A -> B : 1 ; q = 2", "read as a comment"},
                                                  {"s = 2\nA -> B : 0.5 /s", "read as a division"},
                                                  {"A -> B : 4 \u2014 k", "read as a minus"},
                                                  {"q = 1", "'q' is declared and never used"}}) {
        EXPECT_THAT(model_with(lines).doubts,
                    ElementsAre(testing::Field(&ModelFile::Doubt::text, HasSubstr(warning))));
    }
}

TEST(ModelReading, ReadsOrdinaryForms) {
    for (const auto& [typed, plain] :
         TextPairs{{"a = 1; b = 2 ; two rates\nA -> B : a*b", "a = 1\nb = 2\nA -> B : a*b"},
                   {"a = 1; A -> B : a", "a = 1\nA -> B : a"},
                   {"R1: A -> B : 1\nslow move: hop A : 1", "A -> B : 1\nhop A : 1"},
                   {"2: A -> B; 1", "A -> B : 1"},
                   {"A -> Ø : 1", "A -> E : 1"},
                   {"A <-> B : (1, 2)", "A -> B : 1\nB -> A : 2"},
                   {"A <-> B : (1 + k), (2)", "A -> B : (1 + k)\nB -> A : (2)"},
                   {"q = 2.5×10⁻³", "q = 0.0025"},
                   {"A -> B : k²", "A -> B : k^2"},
                   {"```A -> B : 1```", "A -> B : 1"},
                   {"# decay\u2028A -> B : 1 # back\vB -> A : 2", "A -> B : 1\nB -> A : 2"},
                   {"start: A = 0.2,\n  B = 0.1", "start: A = 0.2, B = 0.1"},
                   {"start:\nA = 0.2\nB = 0.1", "start: A = 0.2, B = 0.1"},
                   {"start: A = 0.2\nstart: B = 0.1", "start: A = 0.2, B = 0.1"}}) {
        EXPECT_EQ(model_with(typed).lines(), model_with(plain).lines()) << typed;
    }
    std::string name;
    for (int i = 0; i < 40; ++i) {
        name += "α";
    }
    EXPECT_EQ(model_with(name + " = 1").parameters.back().name, name);
    EXPECT_THAT(refusal_of(name + "α = 1"), HasSubstr("over 40 letters"));
}

TEST(ModelReading, WorksOutValues) {
    for (const auto& [text, value] :
         std::vector<std::pair<std::string, double>>{{"sqrt(16)", 4},
                                                     {"exp(1)", std::numbers::e},
                                                     {"log(2)", std::numbers::ln2},
                                                     {"2*pi - π", std::numbers::pi},
                                                     {"-2²", -4},
                                                     {"2·10³", 2000},
                                                     {"(1 + 1)⁻²", 0.25},
                                                     {"2 × 100", 200},
                                                     {"10-3*2", 4},
                                                     {"2.5*10 - 3", 22}}) {
        EXPECT_DOUBLE_EQ(model_with("q = " + text).parameters.back().default_value, value) << text;
    }
}

TEST(ModelReading, NamesTheTrueCause) {
    for (const auto& [lines, cause] :
         TextPairs{{"q = 2.5 × 10−3", "m:4: '10−3' looks like a power of ten"},
                   {"q = 2.5 × 10 − 3", "lost its superscript"},
                   {"q = 2.5*10-3", "lost its superscript"},
                   {"q = 2.5 × 103", "lost its superscript"},
                   {"A -> B : 10–3*k", "lost its superscript"},
                   {"q = 0·5", "raised dot"},
                   {"q = 0.1–0.5", "a range"},
                   {"q = 1//2", "a division or a comment"},
                   {"A -> B : 1 -- k", "two signs or a comment"},
                   {"A -> B : K", "did you mean 'k'?"},
                   {"k1 = 1\nA -> B : k₁", "did you mean 'k1'?"},
                   {"A -> B : ½", "special character"},
                   {"A -> B : 1½", "special character"},
                   {"A -> B : ２", "special character"},
                   {"A -> B : 10⁻3", "special character"},
                   {"A -> B : 0.5 /s", "leave units out"},
                   {"A -> B : 0.5 s⁻¹", "leave units out"},
                   {"A -> B : exp(-t)", "cannot depend on time"},
                   {"A -> B : 1 + sin(t)", "cannot depend on time"},
                   {"A -> B : k(1 - k)", "write a product with *"},
                   {"A -> B : 1, B -> A : 2", "one reaction"},
                   {"A: B -> A : 1", "could be a label"},
                   {"start: A = 990, B = 10", "10/N"},
                   {"start: A = 0.99, B = 1", "10/N"},
                   {"start:", "the start is empty"},
                   {"A = 0.5", "'start: A = 0.1'"},
                   {"a = b\nb = 2*a", "m:4: the definition of 'a' goes round"}}) {
        EXPECT_THAT(refusal_of(lines), HasSubstr(cause)) << lines;
    }
}

TEST(ModelReading, ADeclaredNameIsOnlyAName) {
    const std::vector<std::string> lines{"species: Ø", "pi = 3",  "k = 2",
                                         "k² = 5",     "exp = 7", "Ø -> E : pi*k²*exp*k"};
    std::string text;
    for (const std::string& line : lines) {
        text += line + "\n";
    }
    const ModelFile file({text, "m"});
    EXPECT_EQ(file.lines(), lines);
    EXPECT_EQ(file.model().at({Point{{3, 2, 5, 7, 10}}, {}}).reactions.at(0).rate, 210);
}

TEST(ModelReading, ADerivedParameterFollowsASweep) {
    const std::string model = R"(species: A \ c = b/N \ b = 2*a \ a = 1 \ A -> E : c)";
    const Settings settings = settings_from_config(
        format_config(settings_with(model, "capacity = 8\n[parameters]\na = [1, 3]")));
    EXPECT_EQ(settings.system_at(settings.points().at(0)).reactions.at(0).rate, 0.25);
    EXPECT_EQ(settings.system_at(settings.points().at(1)).reactions.at(0).rate, 0.75);
    EXPECT_THAT([&] { settings_with(model, "[parameters]\nb = 1"); },
                testing::ThrowsMessage<InputError>(HasSubstr("defines it as 2*a")));
}

TEST(ModelWarnings, NameHiddenVacancies) {
    const std::string model = R"(species: A E \ A + E -> 2 A : 1 \ A -> E : 0.5 \ hop A : 1)";
    EXPECT_THAT(warnings_for(model), HasSubstr("33.3% of the slots start as vacancies"));
    EXPECT_THAT(warnings_for(model + R"( \ start: A = 0.5)"), HasSubstr("50% of the slots"));
    EXPECT_THAT(warnings_for(R"(species: A B \ A + B -> 2 A : 1)"), HasSubstr("add 'start:'"));
    EXPECT_EQ(warnings_for(R"(species: S E I \ S + I -> E + I : 1 \ E -> I : 1 \ hop S E I : 1 \ )"
                           "start: S = 0.5, I = 0.1"),
              "");
}

TEST(ModelWarnings, NameWhatTheStartLacks) {
    const std::string sir = R"(species: S I R \ S + I -> 2 I : 2 \ I -> R : 1 \ start: )";
    EXPECT_THAT(warnings_for(sir + "S = 0.9"),
                HasSubstr("'S + I -> 2 I' never fires, since the start has too few of I"));
    EXPECT_EQ(warnings_for(sir + R"(S = 0.9, I = i \ i = 0)", "[parameters]\ni = [0, 0.1]"), "");
    const std::string rare = sir + "S = 0.996, I = 0.004";
    EXPECT_THAT(warnings_for(rare, "capacity = 100\nstart = uniform"),
                HasSubstr("rounds the 0.4 of I in a cell to none"));
    EXPECT_THAT(warnings_for(rare, "capacity = 150\nstart = uniform"), HasSubstr("0.6 of I"));
    // 0.996^100 = 0.670
    EXPECT_THAT(warnings_for(rare, "capacity = 100\ncells = 1"),
                HasSubstr("67% of the random starts have no I"));
    EXPECT_EQ(warnings_for(rare, "capacity = 1000\nstart = uniform"), "");
    EXPECT_EQ(warnings_for(rare + R"( \ S -> I : 0.1)", "capacity = 100\ncells = 1"), "");
    EXPECT_THAT(
        warnings_for(R"(species: A \ 2 A + E -> 3 A : 1 \ start: A = 1/N)", "start = uniform"),
        HasSubstr("too few of A"));
}

TEST(ModelWarnings, AboutTheStartSuitTheBuiltInModel) {
    EXPECT_EQ(start_advice(settings_from_config("capacity = 1\nstart = uniform")).size(), 3U);
    EXPECT_TRUE(start_advice(settings_from_config("capacity = 5\ncells = 1")).empty());
}

}  // namespace
}  // namespace rpswave::test
