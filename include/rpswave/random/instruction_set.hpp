#pragma once

#include <string>
#include <vector>

namespace rpswave {

/// The instruction sets that both this build and this processor have, fastest first.
std::vector<std::string> instruction_sets();

/// Makes the vector code use one of `instruction_sets()`. Results do not depend on the choice.
void use_instruction_set(const std::string& name);

/// The one that vector code runs on now, as a dispatched function reports it.
std::string current_instruction_set();

}  // namespace rpswave
