#pragma once

#include <functional>
#include <map>
#include <string>
#include <tuple>

#include "rpswave/stats/exact_sum.hpp"

namespace rpswave {

/// What some sums are. Files store it with them, and sums add up only if all of it is the same.
struct Schema {
    std::string name;
    std::uint32_t version = 1;  ///< raised when the terms come to mean something else
    std::vector<std::uint64_t> shape;
    std::vector<std::int32_t> fraction_bits;  ///< the scale: one for all, or along the last axis
    std::vector<std::int64_t> choices{};      ///< on which the terms depend, such as a band's bins
    bool per_bin = false;                     ///< as large as a spectrum, so read only when needed

    std::size_t size() const;
    bool operator<(const Schema& other) const {
        const auto fields = [](const Schema& of) {
            return std::tie(of.name, of.version, of.shape, of.fraction_bits, of.choices,
                            of.per_bin);
        };
        return fields(*this) < fields(other);
    }
};

/// The first that has this name. There must be one.
Schema schema_named(const std::vector<Schema>& schemas, std::string_view name);

/// Exact sums over realisations, which count their own.
struct NamedSums {
    explicit NamedSums(Schema its_schema) : schema(std::move(its_schema)), values(schema.size()) {}

    int bits_at(std::size_t index) const {
        return schema.fraction_bits[index % schema.fraction_bits.size()];
    }
    void add(std::size_t index, double term) { values[index].add(term, bits_at(index)); }
    double value(std::size_t index) const { return values[index].value(bits_at(index)); }

    Schema schema;
    std::uint64_t realisations = 0;
    std::vector<ExactSum> values;
};

/// All the sums of one point. It carries along those of observables that it does not know.
class PointSums {
public:
    /// Made empty if they are not there yet.
    NamedSums& at(const Schema& schema) { return sums_.try_emplace(schema, schema).first->second; }

    /// Null if no realisation has them.
    const NamedSums* find(const Schema& schema) const;

    auto begin() { return sums_.begin(); }
    auto end() { return sums_.end(); }
    auto begin() const { return sums_.begin(); }
    auto end() const { return sums_.end(); }

    /// The sums that are per bin, or the others, each with its schema.
    Bytes encode(bool per_bin) const;
    /// `update` may change each schema as it is read.
    void add_encoded(
        std::span<const std::uint8_t> encoded,
        const std::function<void(Schema&)>& update = [](Schema&) {});
    /// Adds all of these sums to the others, and leaves zeros.
    void move_into(PointSums& others);

private:
    std::map<Schema, NamedSums> sums_;
};

}  // namespace rpswave
