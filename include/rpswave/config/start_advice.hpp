// What a start leaves out, for any model.
#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// For each content, the most individuals that there can be to react with one another.
using Supply = std::array<double, content_count>;

Supply supply_at_start(const System& system, const Start& start);
/// Without a limit for all that the reactions can then make.
Supply supply_ever(const System& system, Supply at_start);
/// A reactant of which there are too few, if there is one.
std::optional<Content> lacking_reactant(const Reaction& reaction, const Supply& supply);

/// Species that a uniform start rounds away, or that a random start often lacks.
std::vector<Advice> start_advice(const Settings& settings);

}  // namespace rpswave
