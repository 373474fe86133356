#include "rpswave/config/model_file/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

#include "rpswave/config/model_file/signs.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0;
}
bool is_decimal_digit(char c) {
    return c >= '0' && c <= '9';
}

struct NamedFunction {
    std::string_view name;
    double (*of)(double);
};

constexpr std::array formula_functions{NamedFunction{"sqrt", [](double x) { return std::sqrt(x); }},
                                       NamedFunction{"exp", [](double x) { return std::exp(x); }},
                                       NamedFunction{"log", [](double x) { return std::log(x); }},
                                       NamedFunction{"ln", [](double x) { return std::log(x); }}};

/// Without a superscript or another symbol that follows it.
std::string_view plain_name_at(std::string_view text) {
    const std::string_view name = text.substr(0, name_length(text));
    return name.substr(0, length_before_symbol(name));
}

}  // namespace

bool is_unit_of_time(std::string_view word) {
    constexpr std::array units{"s",     "ms", "sec",  "second", "min", "minute",
                               "h",     "hr", "hour", "d",      "day", "week",
                               "month", "yr", "year", "Hz",     "per", "generation"};
    return std::ranges::count(units, word) > 0;
}

std::size_t name_length(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size() &&
           (is_letter(text[length]) ||
            (length > 0 && (is_decimal_digit(text[length]) || text[length] == '_')))) {
        ++length;
    }
    return length;
}

/// By recursive descent. A power binds tighter than a sign, and groups from the right.
class Formula::Parser {
public:
    Parser(std::string_view text, const Lookup& lookup, const IsDeclared& is_declared,
           Formula& formula)
        : whole_(text),
          rest_(text),
          lookup_(lookup),
          is_declared_(is_declared),
          formula_(formula) {}

    void read_all() {
        sum(0);
        if (next() != '\0') {
            refuse_rest();
        }
    }

private:
    static constexpr int most_depth = 32;
    static constexpr std::size_t most_signs = 400;

    [[noreturn]] void refuse(const std::string& fault) const {
        throw ValueError(fmt::format("'{}' {}", excerpt(trimmed(whole_)), fault));
    }

    /// Says why a whole value cannot be followed by what is left.
    [[noreturn]] void refuse_rest() {
        const char c = next();
        if (c == ',') {
            refuse("has a comma; write numbers with a decimal point, and one value to a line");
        }
        refuse_symbol();
        refuse_unit(std::string(plain_name_at(rest_)));
        if (c == '(' || c == '.' || is_letter(c) || is_decimal_digit(c)) {
            refuse(fmt::format(
                "lacks an operator before '{}'; write a product with *, a number without spaces, "
                "and # before a comment",
                excerpt(rest_)));
        }
        refuse(fmt::format(
            "has a stray '{}'; use only numbers, names, + - * / ^ and brackets, and # before a "
            "comment",
            excerpt(rest_)));
    }

    void refuse_symbol() const {
        if (!rest_.empty() && length_before_symbol(rest_) == 0) {
            refuse(
                fmt::format("has a special character at '{}'; type it with plain digits and signs, "
                            "as in 1.5, 1/2, k^2 or sqrt(2)",
                            excerpt(rest_)));
        }
    }

    void refuse_unit(const std::string& name) const {
        if (is_unit_of_time(name) && !is_declared_(name)) {
            refuse(
                fmt::format("seems to have a unit at '{}'; leave units out, and give all rates "
                            "in the same one. A parameter needs a line of its own",
                            name));
        }
    }

    char next() {
        rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(' ')));
        return rest_.empty() ? '\0' : rest_[0];
    }

    void consume(std::size_t length, const std::string& spelling) {
        if (++signs_ > most_signs) {
            refuse(fmt::format("has over {} numbers, names and signs; shorten it", most_signs));
        }
        rest_.remove_prefix(length);
        formula_.text_ += spelling;
    }

    void sum(int depth) {
        product(depth);
        for (char c = next(); c == '+' || c == '-'; c = next()) {
            consume(1, {' ', c, ' '});
            product(depth);
            formula_.steps_.push_back({c});
        }
    }

    void product(int depth) {
        power(depth);
        for (char c = next(); c == '*' || c == '/'; c = next()) {
            consume(1, {c});
            power(depth);
            formula_.steps_.push_back({c});
        }
    }

    void power(int depth) {
        if (depth > most_depth) {
            refuse(fmt::format("is nested over {} deep; simplify it", most_depth));
        }
        if (const char sign = next(); sign == '-' || sign == '+') {
            consume(1, sign == '-' ? "-" : "");
            power(depth + 1);
            if (sign == '-') {
                formula_.steps_.push_back({'~'});
            }
            return;
        }
        operand(depth);
        if (const Superscript raised(rest_); raised.length > 0) {
            raise_to(raised, depth);
        } else if (next() == '^' || rest_.starts_with("**")) {
            consume(rest_[0] == '^' ? 1 : 2, "^");
            power(depth + 1);
            formula_.steps_.push_back({'^'});
        }
    }

    /// Reads it as its plain spelling, so that the stored text reads the same.
    void raise_to(const Superscript& raised, int depth) {
        const std::string_view after = rest_.substr(raised.length);
        consume(0, "^");
        rest_ = raised.plain;
        power(depth + 1);
        rest_ = after;
        formula_.steps_.push_back({'^'});
    }

    void bracket(int depth) {
        consume(1, "(");
        sum(depth + 1);
        if (next() == '\0') {
            refuse("has a bracket that is not closed; add )");
        }
        if (next() != ')') {
            refuse_rest();
        }
        consume(1, ")");
    }

    void named(int depth) {
        std::string name(rest_.substr(0, name_length(rest_)));
        if (!is_declared_(name)) {
            refuse_symbol();
            name = plain_name_at(rest_);
        }
        if (formula_.text_.ends_with('/')) {
            refuse_unit(name);
        }
        consume(name.size(), name);
        const auto function = std::ranges::find(formula_functions, name, &NamedFunction::name);
        const bool is_function = function != formula_functions.end();
        if (is_function && next() == '(') {
            bracket(depth);
            formula_.steps_.push_back(
                {'f', 0, static_cast<std::size_t>(function - formula_functions.begin())});
        } else if (!is_declared_(name) && (name == "pi" || name == "π")) {
            formula_.steps_.push_back({'#', std::numbers::pi});
        } else if (!is_declared_(name) && (is_function || next() == '(')) {
            refuse(
                fmt::format("calls '{}'; the functions are sqrt(x), exp(x) and log(x), and a "
                            "rate cannot depend on time or on counts",
                            excerpt(name)));
        } else {
            formula_.steps_.push_back({'$', 0, lookup_(name)});
        }
    }

    void operand(int depth) {
        const char first = next();
        if (first == '(') {
            bracket(depth);
        } else if (is_letter(first)) {
            named(depth);
        } else if (is_decimal_digit(first) || first == '.') {
            double number = 0;
            const auto [end, error] =
                std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
            if (error != std::errc{}) {
                refuse("has a number that is malformed or out of range");
            }
            consume(static_cast<std::size_t>(end - rest_.data()), fmt::format("{}", number));
            formula_.steps_.push_back({'#', number});
        } else {
            refuse(first == '\0' ? "ends where a number or a name should be; add one"
                                 : fmt::format("has '{}' where a number or a name should be",
                                               excerpt(rest_)));
        }
    }

    std::string_view whole_, rest_;
    const Lookup& lookup_;
    const IsDeclared& is_declared_;
    Formula& formula_;
    std::size_t signs_ = 0;
};

Formula::Formula(std::string_view text, const Lookup& lookup, const IsDeclared& is_declared) {
    Parser(text, lookup, is_declared, *this).read_all();
}

double Formula::operator()(std::span<const double> values) const {
    std::vector<double> stack;
    for (const auto& [operation, number, place] : steps_) {
        if (operation == '#' || operation == '$') {
            stack.push_back(operation == '#' ? number : values[place]);
        } else if (operation == 'f') {
            stack.back() = formula_functions.at(place).of(stack.back());
        } else if (operation == '~') {
            stack.back() = -stack.back();
        } else {
            const double right = stack.back();
            stack.pop_back();
            double& left = stack.back();
            left = operation == '+'   ? left + right
                   : operation == '-' ? left - right
                   : operation == '*' ? left * right
                   : operation == '/' ? left / right
                                      : std::pow(left, right);
        }
    }
    return stack.back() + 0.0;  // −0 becomes +0
}

std::string Formula::as_factor() const {
    return steps_.size() == 1 ? text_ : "(" + text_ + ")";
}

}  // namespace rpswave
