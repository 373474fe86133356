#pragma once

#include <string>
#include <vector>

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// A choice of points or curves by their settings, as in `exchange=0, cells=[4, 16]`.
class Where {
public:
    /// It takes all.
    Where() = default;
    /// Throws a ValueError.
    explicit Where(std::string_view text);

    bool takes_all() const { return conditions_.empty(); }
    /// Throws an InputError if a condition names nothing that these points or curves have.
    bool takes(const Settings& settings, const Point& point, bool is_curve = false) const;
    /// The values that these settings have for each condition.
    std::string offered_by(const Settings& settings) const;

private:
    struct Condition {
        std::string name;
        std::vector<std::string> words;
        std::vector<double> numbers;  ///< none if the words are not numbers
    };

    std::vector<Condition> conditions_;
};

}  // namespace rpswave
