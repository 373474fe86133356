#include "rpswave/cyclic/options.hpp"

#include <algorithm>

namespace rpswave {

std::vector<Key> cyclic_keys() {
    static constexpr std::array<std::string_view, 2> estimator_names{"refined", "plain"};
    std::vector<Key> keys{
        choice_key(
            "mustar", "criterion", "peak, quality or length", Role::criterion, Criterion::names,
            [](auto& s) -> auto& { return options_of(s).criterion.kind; }),
        number_key(
            "mustar", "threshold", "1", "for the criteria quality and length", Role::criterion,
            {1e-6, 1e6}, [](auto& s) -> auto& { return options_of(s).criterion.threshold; }),
        choice_key(
            "mustar", "estimator", "refined (the better of the two at each point) or plain",
            Role::criterion, estimator_names,
            [](auto& s) -> auto& { return options_of(s).estimator; }),
    };
    // Format 1 has the sums of the plain estimator alone.
    std::ranges::find(keys, "estimator", &Key::name)->format_1_text = "plain";
    std::ranges::copy(goal_keys("mustar"), std::back_inserter(keys));
    return keys;
}

}  // namespace rpswave
