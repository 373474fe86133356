// The part of tools/bench that needs rpswave's insides.
#include <cstdio>

#include "timers.hpp"

int main(int count, char** words) {
    try {
        if (count == 2 && std::string(words[1]) == "messages") {
            rpswave::print_message_times();
        } else {
            rpswave::print_engine_speed({words + 1, words + count});
        }
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
