#pragma once

namespace rpswave {

/// The whole program: it takes the arguments of `main`, and returns its status.
int run_program(int count, char** words);

}  // namespace rpswave
