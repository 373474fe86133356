#include "rpswave/config/model_file/formula.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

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

}  // namespace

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
    Parser(std::string_view text, const Lookup& lookup, Formula& formula)
        : whole_(text), rest_(text), lookup_(lookup), formula_(formula) {}

    void read_all() {
        sum(0);
        if (const char c = next(); c == ',') {
            refuse("has a comma; write numbers with a decimal point, and one value to a line");
        } else if (c == '(' || c == '.' || is_letter(c) || is_decimal_digit(c)) {
            refuse(fmt::format("lacks an operator before '{}'; write a product with *",
                               excerpt(rest_)));
        } else if (c != '\0') {
            refuse(fmt::format("has a stray '{}'; use only numbers, names, + - * / ^ and brackets",
                               excerpt(rest_)));
        }
    }

private:
    static constexpr int most_depth = 32;
    static constexpr std::size_t most_signs = 400;

    [[noreturn]] void refuse(const std::string& fault) const {
        throw ValueError(fmt::format("'{}' {}", excerpt(trimmed(whole_)), fault));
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
        if (next() == '^' || rest_.starts_with("**")) {
            consume(rest_[0] == '^' ? 1 : 2, "^");
            power(depth + 1);
            formula_.steps_.push_back({'^'});
        }
    }

    void operand(int depth) {
        const char first = next();
        if (first == '(') {
            consume(1, "(");
            sum(depth + 1);
            if (next() != ')') {
                refuse("has a bracket that is not closed; add )");
            }
            consume(1, ")");
        } else if (const std::string name(rest_.substr(0, name_length(rest_))); !name.empty()) {
            consume(name.size(), name);
            if (next() == '(') {
                refuse(fmt::format("calls '{}', and there are no functions; use + - * / ^",
                                   excerpt(name)));
            }
            formula_.steps_.push_back({'$', 0, lookup_(name)});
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
    Formula& formula_;
    std::size_t signs_ = 0;
};

Formula::Formula(std::string_view text, const Lookup& lookup) {
    Parser(text, lookup, *this).read_all();
}

double Formula::operator()(std::span<const double> values) const {
    std::vector<double> stack;
    for (const auto& [operation, number, place] : steps_) {
        if (operation == '#' || operation == '$') {
            stack.push_back(operation == '#' ? number : values[place]);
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
