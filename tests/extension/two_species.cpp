// rpswave with another model, and no other source changed. It links nothing of the built-in one.
#include "rpswave/cli/program.hpp"
#include "rpswave/config/model_kind.hpp"

namespace rpswave::test {

/// Individuals flip between two states, and hop into vacancies.
Model flipping_model() {
    Model model{{"Up", "Down"},
                {{"fall", 1, "rate from Up to Down"}, {"rise", 0.5, "rate from Down to Up"}}};
    model.add({Reach::slot, {0}, {1}}, [](const Conditions& at) { return at.point[0]; });
    model.add({Reach::slot, {1}, {0}}, [](const Conditions& at) { return at.point[1]; });
    for (const Content species : {Content{0}, Content{1}}) {
        model.add({Reach::edge, {species, vacancy}, {vacancy, species}},
                  [](const Conditions&) { return 0.3; });
    }
    model.start_densities = [](const Conditions&) { return std::vector{0.25, 0.25}; };
    return model;
}

}  // namespace rpswave::test

#ifndef RPSWAVE_ONE_UNIT
int main(int count, char** words) {
    rpswave::default_kind() = std::make_shared<rpswave::ModelKind>(rpswave::test::flipping_model());
    return rpswave::run_program(count, words);
}
#endif
