#include "rpswave/cyclic/older/older_work.hpp"

#include <cmath>
#include <set>
#include <utility>

#include "rpswave/measure/shells.hpp"

namespace rpswave {

namespace {

/// A count, and then the total mode's lags and mean, and the complex lags at up to five waves.
std::size_t format_1_group_size(const Measurement& measurement) {
    const std::size_t lags = 1 + std::min<std::size_t>(64, measurement.samples / 2);
    const std::size_t highest = measurement.system.lattice.side / 2;
    std::set<long> waves{0};
    for (int step = 0; step < 4 && highest > 0; ++step) {
        waves.insert(std::lround(std::pow(highest, step / 3.0)));
    }
    return 2 + lags + 2 * waves.size() * lags;
}

}  // namespace

// The schemas are spelt out, as they must stay what they were if an observable changes.
void add_format_1_sums(const Measurement& measurement, const UnnamedSums& stored, PointSums& sums) {
    const auto counted = [&](const Schema& schema) -> NamedSums& {
        NamedSums& named = sums.at(schema);
        named.realisations += stored.realisations;
        return named;
    };
    const std::vector<std::int32_t> term_and_square{96, 44};
    const Band& band = measurement.peak_band;
    if (stored.per_bin) {
        const Schema power{
            "power",
            1,
            {3, shell_count(measurement.system.lattice), measurement.sampling.frequencies(), 2},
            term_and_square,
            {},
            true};
        add_encoded_sums(stored.bytes, counted(power).values);
        return;
    }
    const std::size_t group_size = format_1_group_size(measurement);
    const std::array<Schema, 5> in_order{{
        {"events", 1, {1}, {0}},
        {"density", 1, {3, 2}, term_and_square},
        {"variance", 1, {4, 2}, term_and_square},
        {"peak_band",
         1,
         {1, 2},
         term_and_square,
         {static_cast<std::int64_t>(band.first), static_cast<std::int64_t>(band.end)}},
        {"autocovariances", 1, {32, group_size}, {96}},
    }};
    constexpr std::size_t groups_at = 18;
    std::vector<ExactSum> array(groups_at + 32 * group_size);
    add_encoded_sums(stored.bytes, array);
    // A group's count of realisations had a scale of its own.
    for (std::size_t at = groups_at; at < array.size(); at += group_size) {
        const double count = std::exchange(array[at], {}).value(0);
        array[at].add(count, 96);
    }
    auto next = array.begin() + 1;  // past the count of all realisations
    for (const Schema& schema : in_order) {
        for (ExactSum& sum : counted(schema).values) {
            sum += *next++;
        }
    }
}

}  // namespace rpswave
