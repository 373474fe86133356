#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "rpswave/support/errors.hpp"

// Saved state is laid out by hand: Boost.Serialization does not promise that one version of the
// library reads another's archives, and our files must open for ever.
namespace rpswave {

static_assert(std::endian::native == std::endian::little, "saved state is little-endian");

using Bytes = std::vector<std::uint8_t>;

class ByteWriter {
public:
    template <class T>
    void put_all(std::span<const T> values) {
        static_assert(std::is_trivially_copyable_v<T>);
        if (!values.empty()) {
            const std::size_t end = bytes_.size();
            bytes_.resize(end + values.size_bytes());
            std::memcpy(&bytes_[end], values.data(), values.size_bytes());
        }
    }
    template <class T>
    void put(const T& value) {
        put_all(std::span<const T>(&value, 1));
    }
    /// With its length, for `ByteReader::get_list`.
    template <class List>
    void put_list(const List& values) {
        put<std::uint64_t>(values.size());
        put_all(std::span<const typename List::value_type>(values));
    }
    void reserve(std::size_t more) { bytes_.reserve(bytes_.size() + more); }
    Bytes take() { return std::move(bytes_); }

private:
    Bytes bytes_;
};

class ByteReader {
public:
    explicit ByteReader(std::span<const std::uint8_t> bytes) : rest_(bytes) {}

    template <class T>
    void get_all(std::span<T> values) {
        static_assert(std::is_trivially_copyable_v<T>);
        if (values.size_bytes() > rest_.size()) {
            throw StorageError("saved state is shorter than its settings imply");
        }
        if (!values.empty()) {
            std::memcpy(values.data(), rest_.data(), values.size_bytes());
        }
        rest_ = rest_.subspan(values.size_bytes());
    }
    template <class T>
    T get() {
        T value{};
        get_all(std::span<T>(&value, 1));
        return value;
    }
    template <class List>
    List get_list() {
        const auto size = get<std::uint64_t>();
        if (size > rest_.size()) {
            throw StorageError("a saved list is longer than its file");
        }
        List values(size, {});
        get_all(std::span(values));
        return values;
    }
    bool empty() const { return rest_.empty(); }

private:
    std::span<const std::uint8_t> rest_;
};

}  // namespace rpswave
