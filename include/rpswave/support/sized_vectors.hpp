// For a source that keeps Highway's vectors in arrays, which those of unknown size do not allow.
// It must come before Highway's headers.
#pragma once

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
