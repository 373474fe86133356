// A reaction without its rate, as people write it: "2 A + B -> 3 A", or "A | E -> A | A".
#pragma once

#include <string>
#include <vector>

#include "rpswave/model/reactions.hpp"

namespace rpswave {

class ReactionText {
public:
    explicit ReactionText(const std::vector<std::string>& species) : species_(species) {}

    /// The slots of a cell are put in one order, however they were typed. Throws a ValueError.
    Reaction read(const std::string& before, const std::string& after) const;
    std::string write(const Reaction& reaction) const;

    /// A species or a vacancy. Throws a ValueError for any other name.
    Content content_named(const std::string& name) const;
    /// A vacancy is E, unless a species is.
    std::string name_of(Content content) const;

private:
    std::vector<Content> read_side(const std::string& side) const;
    std::string write_side(std::vector<Content> contents, bool across) const;
    [[noreturn]] void refuse_unbalanced(std::vector<Content> before,
                                        std::vector<Content> after) const;

    const std::vector<std::string>& species_;
};

}  // namespace rpswave
