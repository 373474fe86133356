#pragma once

namespace rpswave {

extern const char* const program_version;
extern const char* const program_commit;

}  // namespace rpswave
