// Cuts a line of a model file into statements, and tells their kinds.
#pragma once

#include <string>
#include <vector>

namespace rpswave {

inline constexpr std::size_t most_model_lines = 10'000;

struct Statement {
    enum class Kind { reaction, parameter, species, start, place, hop, exchange, unknown };

    /// `plain` is one statement, in the spelling of `plain_signs`.
    explicit Statement(const std::string& plain);

    bool has_rate() const {
        return kind == Kind::reaction || kind == Kind::hop || kind == Kind::exchange;
    }

    Kind kind = Kind::reaction;
    std::string label;  ///< as the R1 of "R1: A -> B : 1"
    std::string name;   ///< its first word, unless it is a reaction
    std::string text;   ///< the rest
    std::string place;

    // These marks start a comment for some people, and something else for others.
    std::string after_semicolon;
    std::string after_slashes;
    std::string doubt;  ///< a warning about the way it is typed
};

/// None for a blank line or a comment. Throws a ValueError.
std::vector<Statement> statements_in(const std::string& line);

/// Those that are not blank, trimmed.
std::vector<std::string> words_in(const std::string& text, const char* separators);

/// Whether a text starts as "2 A + B -> C" does, whatever the names are.
bool starts_like_reaction(const std::string& text);

}  // namespace rpswave
