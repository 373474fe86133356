#pragma once

#include <array>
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

/// Numbers and arrays of them. The layout of a struct is the compiler's, and no file format.
template <class T>
inline constexpr bool is_plain_field = std::is_arithmetic_v<T> || std::is_enum_v<T>;
template <class T, std::size_t Size>
inline constexpr bool is_plain_field<std::array<T, Size>> = is_plain_field<T>;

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
    /// A codec names its fields once, in the order of the file, for both writing and reading.
    template <class... Fields>
    void fields(const Fields&... values) {
        static_assert((is_plain_field<Fields> && ...));
        (put(values), ...);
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
        const ByteReader part = split_off(values.size_bytes());
        if (!values.empty()) {
            std::memcpy(values.data(), part.rest_.data(), values.size_bytes());
        }
    }

    /// Skips so many bytes, and returns a reader of them.
    ByteReader split_off(std::size_t size) {
        if (size > rest_.size()) {
            throw StorageError("saved state is shorter than its settings imply");
        }
        const ByteReader part(rest_.first(size));
        rest_ = rest_.subspan(size);
        return part;
    }
    template <class T>
    T get() {
        T value{};
        get_all(std::span<T>(&value, 1));
        return value;
    }
    template <class... Fields>
    void fields(Fields&... values) {
        static_assert((is_plain_field<Fields> && ...));
        ((values = get<Fields>()), ...);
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
