#include "rpswave/measure/vector_loops.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/vector_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Value>
HWY_INLINE void take_values(const Value* HWY_RESTRICT values, double mean, double weight,
                            std::span<double> field) {
    for (std::size_t cell = 0; cell < field.size(); ++cell) {
        field[cell] = (values[cell * species_count] - mean) * weight;
    }
}

template <class Value>
HWY_INLINE void split_values(const Value* HWY_RESTRICT values, std::span<double> planes) {
    const std::size_t cells = planes.size() / species_count;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        planes[cell] = values[species_count * cell];
        planes[cells + cell] = values[species_count * cell + 1];
        planes[2 * cells + cell] = values[species_count * cell + 2];
    }
}

void take_counts(const Count* values, double mean, double weight, std::span<double> field) {
    take_values(values, mean, weight, field);
}

void take_densities(const double* values, double mean, double weight, std::span<double> field) {
    take_values(values, mean, weight, field);
}

void split_counts(const Count* values, std::span<double> planes) {
    split_values(values, planes);
}

void split_densities(const double* values, std::span<double> planes) {
    split_values(values, planes);
}

std::array<double, species_count> sum_counts(std::span<const Count> values) {
    std::array<std::int64_t, 16 * species_count> sums{};
    const std::size_t whole = values.size() / sums.size() * sums.size();
    for (std::size_t first = 0; first < whole; first += sums.size()) {
        for (std::size_t i = 0; i < sums.size(); ++i) {
            sums[i] += values[first + i];
        }
    }
    std::array<double, species_count> totals{};
    for (std::size_t i = 0; i < sums.size(); ++i) {
        totals[i % species_count] +=
            static_cast<double>(sums[i] + (whole + i < values.size() ? values[whole + i] : 0));
    }
    return totals;
}

void fill_vacancies(std::span<const double> species, double capacity, std::span<double> vacancies) {
    const std::size_t cells = vacancies.size();
    for (std::size_t cell = 0; cell < cells; ++cell) {
        vacancies[cell] =
            capacity - species[cell] - species[cells + cell] - species[2 * cells + cell];
    }
}

/// Covers the cells with vectors. The last may overlap the one before, so `visit` must only store.
template <class Visit>
HWY_INLINE void for_each_vector(std::size_t cells, const Visit& visit) {
    const hn::ScalableTag<double> d;
    if (cells < hn::Lanes(d)) {
        for (std::size_t cell = 0; cell < cells; ++cell) {
            visit(hn::CappedTag<double, 1>(), cell);
        }
        return;
    }
    for (std::size_t cell = 0; cell < cells; cell += hn::Lanes(d)) {
        visit(d, std::min(cell, cells - hn::Lanes(d)));
    }
}

void fill_neighbours(const Lattice& lattice, const ContentPlanes& planes, std::span<double> sums) {
    const std::size_t side = lattice.side;
    const std::size_t cells = lattice.cells();
    for (std::size_t content = 0; content < content_count && side > 1; ++content) {
        const double* plane = planes[content];
        for (std::size_t first = 0; first < cells; first += side) {
            const double* row = plane + first;
            double* out = &sums[content * cells + first];
            out[0] = row[side - 1] + row[1];
            for_each_vector(side - 2, [&](auto d, std::size_t i) HWY_ATTR {
                hn::StoreU(hn::Add(hn::LoadU(d, row + i), hn::LoadU(d, row + i + 2)), d,
                           out + i + 1);
            });
            out[side - 1] = row[side - 2] + row[0];
            if (lattice.dimensions > 1) {
                const double* above = plane + (first + cells - side) % cells;
                const double* below = plane + (first + side) % cells;
                for (std::size_t i = 0; i < side; ++i) {
                    out[i] += above[i] + below[i];
                }
            }
        }
    }
}

void sum_all_terms(const SnapshotDrift::Terms& terms, const ContentPlanes& planes,
                   std::span<const double> neighbours, std::span<double> drift,
                   std::span<double> noise) {
    const std::size_t cells = drift.size() / species_count;
    for_each_vector(cells, [&](auto d, std::size_t cell) HWY_ATTR {
        const auto inflow = [&](std::size_t species) HWY_ATTR {
            auto sum = hn::Zero(d);
            for (const auto& [pair, weight] : terms.across[species]) {
                const auto pairs = hn::Mul(hn::LoadU(d, planes[pair[0]] + cell),
                                           hn::LoadU(d, &neighbours[pair[1] * cells + cell]));
                sum = hn::Add(sum, hn::Mul(pairs, hn::Set(d, weight)));
            }
            return sum;
        };
        auto a = inflow(0), b = inflow(1), c = inflow(2), total = hn::Zero(d), cyclic = total;
        for (const auto& term : terms.local) {
            const auto pairs = hn::Mul(hn::LoadU(d, planes[term.pair[0]] + cell),
                                       hn::LoadU(d, planes[term.pair[1]] + cell));
            a = hn::Add(a, hn::Mul(pairs, hn::Set(d, term.drift[0])));
            b = hn::Add(b, hn::Mul(pairs, hn::Set(d, term.drift[1])));
            c = hn::Add(c, hn::Mul(pairs, hn::Set(d, term.drift[2])));
            total = hn::Add(total, hn::Mul(pairs, hn::Set(d, term.noise[0])));
            cyclic = hn::Add(cyclic, hn::Mul(pairs, hn::Set(d, term.noise[1])));
        }
        hn::StoreU(a, d, &drift[cell]);
        hn::StoreU(b, d, &drift[cells + cell]);
        hn::StoreU(c, d, &drift[2 * cells + cell]);
        hn::StoreU(total, d, &noise[cell]);
        hn::StoreU(cyclic, d, &noise[cells + cell]);
    });
}

void combine_species(const double* HWY_RESTRICT planes, std::size_t cells,
                     double* HWY_RESTRICT total, double* HWY_RESTRICT cyclic) {
    for (std::size_t cell = 0; cell < cells; ++cell) {
        const double a = planes[cell];
        const double b = planes[cells + cell];
        const double c = planes[2 * cells + cell];
        total[cell] = a + b + c;
        cyclic[2 * cell] = a - 0.5 * (b + c);
        cyclic[2 * cell + 1] = std::numbers::sqrt3 / 2 * (c - b);
    }
}

void add_products(const double* first, const double* second, std::span<double> sums) {
    const hn::ScalableTag<double> d;
    std::size_t at = 0;
    const auto add = [&](auto tag) HWY_ATTR {
        for (; at + 2 * hn::Lanes(tag) <= sums.size(); at += 2 * hn::Lanes(tag)) {
            hn::Vec<decltype(tag)> a, b, x, y, real, imaginary;
            hn::LoadInterleaved2(tag, first + at, a, b);
            hn::LoadInterleaved2(tag, second + at, x, y);
            hn::LoadInterleaved2(tag, &sums[at], real, imaginary);
            hn::StoreInterleaved2(hn::Add(real, hn::Add(hn::Mul(a, x), hn::Mul(b, y))),
                                  hn::Add(imaginary, hn::Sub(hn::Mul(a, y), hn::Mul(b, x))), tag,
                                  &sums[at]);
        }
    };
    add(d);
    add(hn::CappedTag<double, 1>());
}

double sum_by_eights(std::span<const double> values) {
    std::array<double, 8> sums{};
    const std::size_t whole = values.size() / sums.size() * sums.size();
    for (std::size_t first = 0; first < whole; first += sums.size()) {
        for (std::size_t i = 0; i < sums.size(); ++i) {
            sums[i] += values[first + i];
        }
    }
    double sum =
        ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
    for (const double value : values.subspan(whole)) {
        sum += value;
    }
    return sum;
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(take_counts);
HWY_EXPORT(take_densities);
HWY_EXPORT(split_counts);
HWY_EXPORT(split_densities);
HWY_EXPORT(sum_counts);
HWY_EXPORT(fill_vacancies);
HWY_EXPORT(sum_all_terms);
HWY_EXPORT(fill_neighbours);
HWY_EXPORT(combine_species);
HWY_EXPORT(add_products);
HWY_EXPORT(sum_by_eights);

void to_modes(std::span<const double> planes, std::span<double> total, std::span<Complex> cyclic) {
    auto* parts = reinterpret_cast<double*>(cyclic.data());
    HWY_DYNAMIC_DISPATCH(combine_species)(planes.data(), total.size(), total.data(), parts);
}

void count_vacancies(std::span<const double> species, double capacity,
                     std::span<double> vacancies) {
    HWY_DYNAMIC_DISPATCH(fill_vacancies)(species, capacity, vacancies);
}

void sum_neighbours(const Lattice& lattice, const ContentPlanes& planes, std::span<double> sums) {
    HWY_DYNAMIC_DISPATCH(fill_neighbours)(lattice, planes, sums);
}

void sum_terms(const SnapshotDrift::Terms& terms, const ContentPlanes& planes,
               std::span<const double> neighbours, std::span<double> drift,
               std::span<double> noise) {
    HWY_DYNAMIC_DISPATCH(sum_all_terms)(terms, planes, neighbours, drift, noise);
}

void add_cross_power(std::span<const Complex> first, std::span<const Complex> second,
                     std::span<Complex> sums) {
    HWY_DYNAMIC_DISPATCH(add_products)
    (reinterpret_cast<const double*>(first.data()), reinterpret_cast<const double*>(second.data()),
     {reinterpret_cast<double*>(sums.data()), 2 * sums.size()});
}

double sum_in_lanes(std::span<const double> values) {
    return HWY_DYNAMIC_DISPATCH(sum_by_eights)(values);
}

void take_species(const Count* values, double mean, double weight, std::span<double> field) {
    HWY_DYNAMIC_DISPATCH(take_counts)(values, mean, weight, field);
}

void take_species(const double* values, double mean, double weight, std::span<double> field) {
    HWY_DYNAMIC_DISPATCH(take_densities)(values, mean, weight, field);
}

void split_species(const Count* values, std::span<double> planes) {
    HWY_DYNAMIC_DISPATCH(split_counts)(values, planes);
}

void split_species(const double* values, std::span<double> planes) {
    HWY_DYNAMIC_DISPATCH(split_densities)(values, planes);
}

std::array<double, species_count> count_species(std::span<const Count> values) {
    return HWY_DYNAMIC_DISPATCH(sum_counts)(values);
}

}  // namespace rpswave
#endif
