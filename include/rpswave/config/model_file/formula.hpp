// A rate as a model file writes it: numbers, parameters and N, with + − * / ^, brackets and a few
// functions.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace rpswave {

/// The length of the name that a text starts with: a letter, and then letters, digits or _.
std::size_t name_length(std::string_view text);

/// Whether people write this word after a rate, as in "0.5 /s".
bool is_unit_of_time(std::string_view word);

class Formula {
public:
    /// Gives a name's place among the values, or throws a ValueError.
    using Lookup = std::function<std::size_t(const std::string&)>;

    /// A declared name is only a name, even if it is pi or k².
    using IsDeclared = std::function<bool(const std::string&)>;

    /// Throws a ValueError that says what is wrong.
    Formula(std::string_view text, const Lookup& lookup, const IsDeclared& is_declared);

    double operator()(std::span<const double> values) const;
    /// In one spelling, whatever the spaces were.
    const std::string& text() const { return text_; }
    /// The same, safe to multiply or divide.
    std::string as_factor() const;

private:
    class Parser;
    /// In the order of reverse Polish notation.
    struct Step {
        /// '#' for a number, '$' for a value, '~' to negate, 'f' for a function, or + - * / ^
        char operation;
        double number = 0;
        std::size_t place = 0;  ///< of the value or the function
    };

    std::vector<Step> steps_;
    std::string text_;
};

}  // namespace rpswave
