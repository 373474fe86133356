#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <vector>

namespace rpswave {

/// Asks for 2 MiB pages for a large array. Reading it at random then misses the processor's table
/// of pages far less often. Small arrays only start on a cache line.
template <class T>
struct HugePageAllocator {
    using value_type = T;

    HugePageAllocator() = default;
    template <class Other>
    explicit HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}

    T* allocate(std::size_t count) {
        constexpr std::size_t huge_page = 1 << 21;
        const std::size_t alignment = count * sizeof(T) >= huge_page / 2 ? huge_page : 64;
        const std::size_t bytes = (count * sizeof(T) + alignment - 1) / alignment * alignment;
        void* memory = std::aligned_alloc(alignment, bytes);
        if (memory == nullptr) {
            throw std::bad_alloc();
        }
#ifdef MADV_HUGEPAGE
        if (alignment == huge_page) {
            ::madvise(memory, bytes, MADV_HUGEPAGE);  // only a wish
        }
#endif
        return static_cast<T*>(memory);
    }
    void deallocate(T* memory, std::size_t /*count*/) {
        std::free(memory);
    }
    bool operator==(const HugePageAllocator&) const = default;
};

template <class T>
using HugeVector = std::vector<T, HugePageAllocator<T>>;

}  // namespace rpswave
