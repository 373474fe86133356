#pragma once

#include <zlib.h>

#include <cstdint>

namespace rpswave {

/// CRC-32, which goes on from `before`.
inline std::uint64_t checksum_of(const void* data, std::size_t size, std::uint64_t before = 0) {
    return size == 0 ? before : crc32_z(before, static_cast<const Bytef*>(data), size);
}

}  // namespace rpswave
