// The signs that a model picks up when it is pasted from a paper.
#pragma once

#include <string>

namespace rpswave {

/// With one spelling of each space, operator and arrow.
std::string plain_signs(std::string text);

/// Throws a ValueError for typed text whose plain signs would make another number, as 10−3 does.
void refuse_garbled_numbers(std::string typed);

/// The bytes before the first character that is neither ASCII nor a letter, such as ² or ½.
std::size_t length_before_symbol(std::string_view text);

/// The superscript that a text starts with.
struct Superscript {
    explicit Superscript(std::string_view text);

    std::string plain;       ///< as "-3"
    std::size_t length = 0;  ///< in bytes
};

}  // namespace rpswave
