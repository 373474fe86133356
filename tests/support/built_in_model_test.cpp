#include <gtest/gtest.h>

#include "rpswave/config/config.hpp"
#include "rpswave/cyclic/cyclic_kind.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"

namespace rpswave::test {
namespace {

/// Every test's settings are for the built-in model, as the program's are.
class BuiltInModel : public testing::Environment {
public:
    void SetUp() override { install_built_in_model(); }
};

const auto* const built_in_model = testing::AddGlobalTestEnvironment(new BuiltInModel);

TEST(BuiltInModels, APointGivesItsRates) {
    const Settings settings =
        settings_from_config("beta = 1.3\nexchange = 0.2\ncells = 4\nlength = 2");
    EXPECT_EQ(rates_at(settings.conditions_at(settings.points()[0])),
              (Rates{1.3, 1, 0.6, 0.043, 2, 0.8}));
    EXPECT_THROW(rates_at({{{10}}, {}}), std::logic_error);
}

}  // namespace
}  // namespace rpswave::test
