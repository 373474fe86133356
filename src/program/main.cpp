#include "rpswave/cli/program.hpp"

int main(int count, char** words) {
    return rpswave::run_program(count, words);
}
