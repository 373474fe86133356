#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "rpswave/random/instruction_set.hpp"

namespace rpswave::test {

/// Runs `work` on each, and then goes back to the best. The dispatched code is asked before and
/// after, because anything that asks Highway for its targets undoes the choice.
inline void on_each_instruction_set(const std::function<void()>& work) {
    for (const std::string& name : instruction_sets()) {
        SCOPED_TRACE(name);
        use_instruction_set(name);
        EXPECT_EQ(current_instruction_set(), name);
        work();
        EXPECT_EQ(current_instruction_set(), name);
    }
    use_instruction_set(instruction_sets().front());
}

}  // namespace rpswave::test
