#include "rpswave/cli/program.hpp"
#include "rpswave/cyclic/cyclic_kind.hpp"

int main(int count, char** words) {
    rpswave::default_kind() = rpswave::cyclic_kind();
    return rpswave::run_program(count, words);
}
