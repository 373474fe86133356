// The setting `observables`: what is measured, and so which theories, flags and advice apply.
#pragma once

#include "rpswave/config/model_kind.hpp"

namespace rpswave {

/// Reads a list of names for this kind of model. Throws a ValueError.
std::vector<std::string> parse_observables(const ModelKind& kind, std::string_view text);

/// The same model, measuring just these.
std::shared_ptr<const ModelKind> observing(const std::shared_ptr<const ModelKind>& kind,
                                           const std::vector<std::string>& names);

/// The same model, measuring also what `other` does.
std::shared_ptr<const ModelKind> observing_both(const std::shared_ptr<const ModelKind>& kind,
                                                const ModelKind& other);

}  // namespace rpswave
