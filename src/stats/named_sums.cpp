#include "rpswave/stats/named_sums.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "rpswave/support/precondition.hpp"

namespace rpswave {

std::size_t Schema::size() const {
    return std::accumulate(shape.begin(), shape.end(), std::uint64_t{1}, std::multiplies());
}

Schema schema_named(const std::vector<Schema>& schemas, std::string_view name) {
    const auto found = std::ranges::find(schemas, name, &Schema::name);
    precondition(found != schemas.end(), "some sums have this name");
    return *found;
}

const NamedSums* PointSums::find(const Schema& schema) const {
    const auto found = sums_.find(schema);
    return found != sums_.end() && found->second.realisations > 0 ? &found->second : nullptr;
}

void PointSums::move_into(PointSums& others) {
    for (auto& [schema, sums] : sums_) {
        NamedSums& other = others.at(schema);
        other.realisations += std::exchange(sums.realisations, 0);
        for (std::size_t i = 0; i < sums.values.size(); ++i) {
            other.values[i] += std::exchange(sums.values[i], {});
        }
    }
}

Bytes PointSums::encode(bool per_bin) const {
    ByteWriter out;
    for (const auto& [schema, sums] : sums_) {
        if (schema.per_bin == per_bin && sums.realisations > 0) {
            out.put_list(schema.name);
            out.put(schema.version);
            out.put_list(schema.shape);
            out.put_list(schema.fraction_bits);
            out.put_list(schema.choices);
            out.put<std::uint8_t>(per_bin ? 1 : 0);
            out.put(sums.realisations);
            out.put_list(encode_sums(sums.values));
        }
    }
    return out.take();
}

void PointSums::add_encoded(std::span<const std::uint8_t> encoded,
                            const std::function<void(Schema&)>& update) {
    for (ByteReader in(encoded); !in.empty();) {
        Schema schema;
        schema.name = in.get_list<std::string>();
        schema.version = in.get<std::uint32_t>();
        schema.shape = in.get_list<std::vector<std::uint64_t>>();
        schema.fraction_bits = in.get_list<std::vector<std::int32_t>>();
        schema.choices = in.get_list<std::vector<std::int64_t>>();
        schema.per_bin = in.get<std::uint8_t>() != 0;
        const auto realisations = in.get<std::uint64_t>();
        const auto values = in.get_list<Bytes>();
        if (schema.size() > values.size() || schema.fraction_bits.empty()) {
            throw StorageError("the saved sums '" + schema.name + "' are malformed");
        }
        update(schema);
        NamedSums& sums = at(schema);
        sums.realisations += realisations;
        add_encoded_sums(values, sums.values);
    }
}

}  // namespace rpswave
