#include <gmock/gmock.h>

#include "rpswave/cyclic/search/mu_star_search.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "store/saved_files.hpp"

namespace rpswave::test {
namespace {

TEST(SavedWorks, CountEachRealisationOnce) {
    const ScratchFolder folder;
    const Settings settings = settings_from_config(tiny);
    const Point point = settings.points().front();
    SavedWork saved;
    saved.add(save_work(folder.path() / "a", settings, {0, 1}, {2, 3}));
    saved.add(save_work(folder.path() / "b", settings, {2}));
    saved.add(folder.path() / "a");
    EXPECT_EQ(saved.realisations(), 3U);
    EXPECT_THAT(saved.at(point).paused, testing::ElementsAre(testing::Key(3)));
    const PointStudy study(settings, point);
    EXPECT_EQ(study.measure(load_sums(study.measurement, saved.at(point), false)).realisations(),
              3);
    EXPECT_THROW(saved.add(folder.path() / "a", SavedWork::Repeats::refuse), InputError);
    EXPECT_THROW(saved.add(save_work(folder.path() / "c", settings, {2, 4})), InputError);
}

std::string refusal(const std::string& there, const std::string& here, const Method& method) {
    try {
        require_continuable("a.h5", header_for(settings_from_config(there, method)),
                            settings_from_config(here, method));
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

TEST(ResumeRules, AllowOnlyWhatAddsToTheWork) {
    EXPECT_EQ(
        refusal("mu = 0.1", "mu = [0.2, 0.1]\nrealisations = 3\ncriterion = length", sweep_method),
        "");
    EXPECT_EQ(refusal("", "tolerance = 0.001\nzeta = [0, 0.6]", mu_star_method()), "");
    EXPECT_THAT(refusal("mu = 0.1", "mu = 0.2", sweep_method), testing::HasSubstr("mu has 0.1"));
    EXPECT_THAT(refusal("", "engine = direct", sweep_method),
                testing::HasSubstr("engine is pairs"));
    EXPECT_THAT(refusal("", "criterion = length", mu_star_method()),
                testing::HasSubstr("criterion"));
    EXPECT_THAT(refusal("", "mu = [0.1, 0.2]", mu_star_method()), testing::HasSubstr("bounds"));
}

TEST(ResumeRules, KeepMoreRealisationsThanWereAskedFor) {
    const ScratchFolder folder;
    Settings settings = settings_from_config(tiny + "realisations = 2");
    LockedOutput output(save_work(folder.path() / "a.h5", settings, {0, 1, 2, 3}));
    continue_saved_work(output, settings);
    EXPECT_EQ(settings.realisations, 4U);
}

}  // namespace
}  // namespace rpswave::test
