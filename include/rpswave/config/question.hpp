#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rpswave {

struct Key;
struct ModelKind;

/// At which value of a parameter does a measured number cross a level?
struct Question {
    std::optional<std::size_t> axis{};  ///< the parameter's place in a point
    std::vector<double> between{};      ///< the two ends, in order
    std::string measure{};
    std::optional<std::size_t> species{};
    std::optional<double> level{};
};

/// The section of a config that holds one.
inline constexpr const char* question_section = "find";

/// They are stored only by a command that `has_question`.
std::vector<Key> question_keys(const ModelKind& kind);

}  // namespace rpswave
