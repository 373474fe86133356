// What follows ; or // on a line is a comment only if it cannot be a part of the model.
#pragma once

#include "rpswave/config/model_file/model_names.hpp"

namespace rpswave {

/// Throws a ValueError if text after a semicolon reads as a part of the model. Gives a warning if
/// that is in doubt, and otherwise an empty text.
std::string check_side_comments(const Statement& statement, const ModelNames& names);

}  // namespace rpswave
