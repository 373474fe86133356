#include <gmock/gmock.h>

#include <utility>

#include "rpswave/cluster/dispatcher.hpp"
#include "store/saved_files.hpp"

namespace rpswave::test {
namespace {

TEST(Dispatchers, HandOutPausedWorkFirstAndTheRestOnce) {
    const ScratchFolder folder;
    const Settings settings = settings_from_config(tiny + "realisations = 9000");
    SavedWork saved;
    saved.add(save_work(folder.path() / "a", settings, {0, 2}, {5}));
    RemainingWork remaining(settings, saved);
    Dispatcher dispatcher(settings, remaining, 3);
    EXPECT_FALSE(dispatcher.next_order()) << "nobody has asked";

    std::vector<int> times(settings.realisations);
    times[0] = times[2] = 1;
    int orders = 0;
    for (WorkDone done; !dispatcher.finished(); ++orders) {
        dispatcher.take_status(orders % 3, {.done = std::exchange(done, {}), .wants_work = true});
        const auto [rank, order] =
            dispatcher.next_order().value_or(std::pair{orders % 3, WorkOrder{}});
        ASSERT_EQ(rank, orders % 3);
        ASSERT_LT(orders, 9000);
        EXPECT_EQ(order.paused_state.path.empty(), orders > 0);
        for (const Assignment& assignment : order.assignments) {
            for (std::uint32_t i = 0; i < assignment.count; ++i, ++done.realisations) {
                ++times.at(assignment.first + i * assignment.stride);
            }
        }
    }
    EXPECT_THAT(times, testing::Each(1));
    EXPECT_GT(orders, 6) << "the batches must be small enough to level three ranks";
}

}  // namespace
}  // namespace rpswave::test
