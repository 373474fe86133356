// The row of a model that a user's file describes, and the setting `model` that names it.
#pragma once

#include "rpswave/config/model_kind.hpp"

namespace rpswave {

/// The value is a path, or a model's lines as `inline_model` writes them.
std::shared_ptr<const ModelKind> kind_from_setting(const Given& given);

/// A model's lines on one line, so that stored settings need no other file; empty for none.
std::string inline_model(const std::vector<std::string>& lines);

}  // namespace rpswave
