#include "rpswave/cli/program.hpp"
#include "rpswave/cyclic/cyclic_kind.hpp"

int main(int count, char** words) {
    rpswave::install_built_in_model();
    return rpswave::run_program(count, words);
}
