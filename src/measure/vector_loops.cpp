#include "rpswave/measure/vector_loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/vector_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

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

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(take_counts);
HWY_EXPORT(take_densities);
HWY_EXPORT(split_counts);
HWY_EXPORT(split_densities);
HWY_EXPORT(sum_counts);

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
