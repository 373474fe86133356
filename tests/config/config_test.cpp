#include "rpswave/config/config.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"

namespace rpswave::test {
namespace {

Settings read_config(const std::string& bytes) {
    return resolve_settings(parse_ini({bytes, "my.ini"}));
}

std::string config_error(const std::string& bytes) {
    try {
        read_config(bytes);
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

std::string as_utf16(const std::u16string& text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xff);
        bytes += static_cast<char>(big_endian ? unit & 0xff : unit >> 8);
    }
    return bytes;
}

TEST(Configs, AsPeopleSaveThemEqualACleanOne) {
    const std::string clean =
        format_config(read_config("[model]\nmu = 0.05\n[sampling]\nburn-in = 10000\n"));
    EXPECT_THAT(clean, testing::HasSubstr("mu = 0.05\n"));
    for (const std::string& bytes :
         std::vector<std::string>{"\xef\xbb\xbf[model]\r\nmu = 0.05\r\nburn-in = 10000",
                                  "mu = \"0.05  # low, (or so)\"\nburn-in = 10000",
                                  "mu=0.05\rburn-in=10000\r", "\t MU\t=\t0.05 \n\n  Burn_In : 1E4",
                                  "[ Model ] # rates\nmu: \"0.05\" ; low\nburn in = '10000'# long",
                                  "μ = 5e\u22122;comment\nburnin = +20000/2",
                                  "\u00b5\u00a0=\u00a0\u201c0.05\u201d\nburn\u2013in = 1e+4",
                                  "mu = 0.05\nburn-in = 10000\nwindow = HANN\nrealizations = 1.5e2",
                                  "# caf\xe9\n\xb5 = .05\nburn-in = 10000.0",
                                  "mu = [\n  0.05,  # the only one\n]\nburn-in = 10000",
                                  as_utf16(u"\ufeffμ = 0.05\r\nburn-in = 10000", false),
                                  as_utf16(u"\ufeffμ = 0.05\r\nburn-in = 10000", true),
                                  as_utf16(u"mu = 0.05\nburn-in = 10000", false),
                                  as_utf16(u"mu = 0.05\nburn-in = 10000", true)}) {
        EXPECT_EQ(format_config(read_config(bytes)), clean) << bytes;
    }
}

TEST(Configs, MistakesAreNamedWithTheirPlaceAndRemedy) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"\nmu = 0,043", "my.ini:2: mu = 0,043: the comma could be a decimal mark"},
             {"mu = [0,043]", "could be inside a number"},
             {"zeta = [0,5, 0,6]", "could be inside a number"},
             {"zeta = [0,5; 0,6]", "could be inside a number"},
             {"mu = linspace(0,05, 0,4, 8)", "could be inside a number"},
             {"mu = 0.05;0.06", "not a finite number"},
             {"capacity = 5,000", "thousands mark"},
             {"capacity = 5.000", "thousands mark"},
             {"capacity = [5,000]", "could be inside a number"},
             {"mu = 0.05\nμ = 0.05",
              "my.ini:2: mu = 0.05: the key is given twice, first as 0.05 at my.ini:1"},
             {"capcity = 5", "my.ini:1: capcity = 5: unknown key; did you mean 'capacity'?"},
             {"N = 5", "did you mean 'capacity'?"},
             {"sede = 5", "did you mean 'seed'?"},
             {"colour = red", "unknown key; rpswave run --help lists the keys"},
             {"zeta = 1,234.5", "the comma could be"},
             {"zeta = 1.234,5", "the comma could be"},
             {"capacity = 10,20", "the comma could be"},
             {"zeta = 0,5, 0,6", "the comma could be"},
             {"capacity = 5, 000", "could be inside a number"},
             {"mu = np.logspace(-2, -1, 3)", "a sweep is"},
             {"mu = np.linspace(0, 1, 5, endpoint=False)", "a range takes"},
             {"seed = -1", "from 0 to 2^64 - 1"},
             {"seed = one", "from 0 to 2^64 - 1"},
             {"seed = 1e19", "write out its digits"},
             {"mu = \u22120.1", "must be a number from 0 to"},
             {"mu = nan", "not a finite number"},
             {"mu = 1/0", "not a finite number"},
             {"mu = 1e999", "not a finite number"},
             {"mu =", "not a finite number"},
             {"mu = [0.1, 0.1]", "twice"},
             {"mu = [0.1, 0.2\nzeta = 1", "a sweep is"},
             {"mu 0.1", "is not 'key = value'"},
             {"cells = 0", "a whole number from 1 to"},
             {"cells = 2.5", "a whole number"},
             {"cells = 5000\ndimensions = 2", "from 1 to 4096"},
             {"seed = 18446744073709551616", "too large"},
             {"window = hamming", "one of hann, rectangular"},
             {"shard = 4/4", "from 0 to 3"},
             {"time-limit = 2h", "as SLURM spells it"},
             {"start = nowhere.csv", "there is no file 'nowhere.csv'"},
             {"mu = linspace(0, 1, 2000)\nzeta = linspace(0, 1, 2000)", "the number of points"},
             {"cells = 4096\ndimensions = 2\nsamples = 1e7", "cells x samples"},
             {"length = 1e-9", "attempts in one realisation"}}) {
        EXPECT_THAT(config_error(text), testing::HasSubstr(message));
    }
}

TEST(Configs, RangesMeetTheValuesThatPeopleType) {
    EXPECT_THAT(parse_sweep("linspace(0.05, 0.4, 8)", {0, 1}),
                testing::ElementsAre(0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4));
    EXPECT_THAT(parse_sweep("geomspace(50, 5000, 5)", {1, 1e8, true}),
                testing::ElementsAre(50, 158, 500, 1581, 5000));
    EXPECT_THAT(parse_sweep("linspace(1,2,5)", {1, 1e8, true}), testing::ElementsAre(1, 2));
    EXPECT_THAT(parse_sweep("[10,50,1000]", {1, 1e8, true}), testing::ElementsAre(10, 50, 1000));
}

TEST(Configs, SweepsMayBeSpelledAsInPython) {
    EXPECT_THAT(parse_sweep("0,0.6,1", {0, 1}), testing::ElementsAre(0, 0.6, 1));
    for (const char* text :
         {"np.linspace(0.05, 0.07, 3)", "numpy.linspace(.05, .07, num=3)", "0.05, 0.06, 0.07",
          "0.05,0.06,0.07", "(0.05, 0.06, 0.07)", "np.array([0.05, 0.06, 0.07])"}) {
        EXPECT_THAT(parse_sweep(text, {0, 1}), testing::ElementsAre(0.05, 0.06, 0.07)) << text;
    }
}

TEST(Configs, TimesAreReadAsSlurmReadsThem) {
    for (const auto& [text, seconds] :
         std::vector<std::pair<std::string, double>>{{"90", 5400},
                                                     {"1:30", 90},
                                                     {"2:00:05", 7205},
                                                     {"1-2", 93600},
                                                     {"1-2:03", 93780},
                                                     {"1-2:03:04", 93784},
                                                     {"0", infinity},
                                                     {"UNLIMITED", infinity}}) {
        EXPECT_EQ(parse_slurm_time(text), seconds) << text;
        EXPECT_EQ(parse_slurm_time(format_slurm_time(seconds)), seconds) << text;
    }
    EXPECT_THROW(parse_slurm_time("1:2:3:4"), ValueError);
}

TEST(Configs, TheHopRateFollowsFromTheLength) {
    const auto hop = [](const std::string& text) {
        const Settings settings = read_config(text);
        return rates_at(settings.conditions_at(settings.points()[0])).hop;
    };
    EXPECT_EQ(hop("delta = 1/2048\nlength = 1"), 0.5);
    EXPECT_EQ(hop("delta = 0.3\ncells = 77"), 0.3);
    EXPECT_EQ(hop("delta = 1/16384\nlength = 1\ncells = 128\ndimensions = 2"), 0.5);
}

std::string random_config(Stream& random) {
    const auto real = [&] { return unit_interval(random()); };
    return fmt::format(
        "mu = linspace({}, {}, {})\nzeta = [{}, {}/7]\ndelta = {:e}\ncapacity = geomspace(3, {}, "
        "3)\n"
        "cells = 2\nlength = {}\ninterval = {}\nseed = {}\nshard = {}/5\nstart = {}\nengine = {}\n",
        real(), 1 + real(), 1 + random() % 9, real(), 7 + random() % 50, real(), 3 + random() % 900,
        0.1 + real(), real(), random(), random() % 5,
        random() % 2 == 0 ? "uniform" : "counts: 1 0 2 / 0 3 0",
        random() % 2 == 0 ? "pairs" : "direct");
}

TEST(Configs, TheStoredTextResolvesToTheSameValues) {
    Stream random({}, StreamId::start);
    for (int trial = 0; trial < 300; ++trial) {
        const Settings given = read_config(random_config(random));
        const Settings stored = settings_from_config(format_config(given));
        ASSERT_EQ(format_config(stored), format_config(given));
        ASSERT_EQ(stored.points(), given.points());
        ASSERT_EQ(stored.system_at(given.points().back()).reactions,
                  given.system_at(given.points().back()).reactions);
        ASSERT_EQ(stored.sampling.interval, given.sampling.interval);
        ASSERT_EQ(stored.seed, given.seed);
        ASSERT_EQ(stored.start.counts, given.start.counts);
    }
}

TEST(Configs, GarbledTextIsRefusedOrStoredFaithfully) {
    const std::string symbols = "0123456789,.;#:=[]()/-e \"\n\xce\xff";
    Stream random({}, StreamId::start);
    int accepted = 0;
    for (int trial = 0; trial < 3000; ++trial) {
        std::string text = random_config(random);
        const std::size_t at = random() % text.size();
        const std::size_t removed = random() % 3;
        text.replace(at, removed, 1, symbols[random() % symbols.size()]);
        if (config_error(text) == "accepted") {
            const std::string stored = format_config(read_config(text));
            ASSERT_EQ(format_config(settings_from_config(stored)), stored) << text;
            ++accepted;
        }
    }
    EXPECT_THAT(accepted, testing::AllOf(testing::Gt(100), testing::Lt(2900)));
}

}  // namespace
}  // namespace rpswave::test
