#include "rpswave/random/instruction_set.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/algorithm/string/case_conv.hpp>

#include "rpswave/support/errors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/instruction_set.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

std::int64_t own_target() {
    return HWY_TARGET;
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(own_target);

namespace {

std::string target_name(std::int64_t target) {
    if (target == HWY_AVX3 || target == HWY_AVX3_DL) {
        return target == HWY_AVX3 ? "avx512vl" : "avx512";
    }
    return boost::to_lower_copy(std::string(hwy::TargetName(target)));
}

// Highway is asked only once, before any choice. Asking it sends the dispatch back to the best
// target, and its answer leaves out the targets that a choice has disabled.
const std::vector<std::int64_t>& available_targets() {
    static const auto targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

}  // namespace

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const auto target : available_targets()) {
        names.push_back(target_name(target));
    }
    return names;
}

void use_instruction_set(const std::string& name) {
    for (const auto target : available_targets()) {
        if (target_name(target) == boost::to_lower_copy(name)) {
            hwy::DisableTargets(target - 1);  // better targets have lower bits
            return;
        }
    }
    throw InputError(fmt::format("instruction set '{}' is not available here; choose from {}", name,
                                 fmt::join(instruction_sets(), ", ")));
}

std::string current_instruction_set() {
    return target_name(HWY_DYNAMIC_DISPATCH(own_target)());
}

}  // namespace rpswave
#endif
