#include "rpswave/cyclic/options.hpp"

namespace rpswave {

std::vector<Key> cyclic_keys() {
    static constexpr std::array<std::string_view, 2> estimator_names{"refined", "plain"};
    return {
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
        number_key(
            "mustar", "tolerance", "0.002", "standard error to reach on mu*", Role::extends,
            {1e-12, 1e12}, [](auto& s) -> auto& { return options_of(s).tolerance; }),
        number_key(
            "mustar", "budget", "20000", "most realisations to spend on a curve", Role::extends,
            {32, most_realisations, true}, [](auto& s) -> auto& { return options_of(s).budget; }),
    };
}

}  // namespace rpswave
