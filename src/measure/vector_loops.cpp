#include "rpswave/measure/vector_loops.hpp"

#include <algorithm>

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

void fill_contents(std::span<const double> species, double capacity, std::span<double> contents) {
    const std::size_t cells = contents.size() / content_count;
    std::copy(species.begin(), species.end(), contents.begin());
    for (std::size_t cell = 0; cell < cells; ++cell) {
        contents[vacancy * cells + cell] =
            capacity - species[cell] - species[cells + cell] - species[2 * cells + cell];
    }
}

template <bool WithNoise, class Tag>
HWY_INLINE void sum_terms_at(Tag d, std::span<const SnapshotDrift::Term> terms, const double* first,
                             const double* second, std::size_t cells, double* drift,
                             double* noise) {
    namespace hn = hwy::HWY_NAMESPACE;
    auto a = hn::Zero(d), b = a, c = a, total = a, cyclic = a;
    for (const auto& term : terms) {
        const auto pairs = hn::Mul(hn::LoadU(d, first + term.pair[0] * cells),
                                   hn::LoadU(d, second + term.pair[1] * cells));
        a = hn::Add(a, hn::Mul(pairs, hn::Set(d, term.drift[0])));
        b = hn::Add(b, hn::Mul(pairs, hn::Set(d, term.drift[1])));
        c = hn::Add(c, hn::Mul(pairs, hn::Set(d, term.drift[2])));
        if constexpr (WithNoise) {
            total = hn::Add(total, hn::Mul(pairs, hn::Set(d, term.noise[0])));
            cyclic = hn::Add(cyclic, hn::Mul(pairs, hn::Set(d, term.noise[1])));
        }
    }
    hn::StoreU(a, d, drift);
    hn::StoreU(b, d, drift + cells);
    hn::StoreU(c, d, drift + 2 * cells);
    if constexpr (WithNoise) {
        hn::StoreU(total, d, noise);
        hn::StoreU(cyclic, d, noise + cells);
    }
}

void sum_all_terms(std::span<const SnapshotDrift::Term> terms, std::span<const double> first,
                   std::span<const double> second, std::span<double> drift,
                   std::span<double> noise) {
    namespace hn = hwy::HWY_NAMESPACE;
    const std::size_t cells = drift.size() / species_count;
    const hn::ScalableTag<double> d;
    const hn::CappedTag<double, 1> one;
    const std::size_t whole = cells / hn::Lanes(d) * hn::Lanes(d);
    for (std::size_t cell = 0; cell < whole; cell += hn::Lanes(d)) {
        noise.empty() ? sum_terms_at<false>(d, terms, &first[cell], &second[cell], cells,
                                            &drift[cell], nullptr)
                      : sum_terms_at<true>(d, terms, &first[cell], &second[cell], cells,
                                           &drift[cell], &noise[cell]);
    }
    for (std::size_t cell = whole; cell < cells; ++cell) {
        noise.empty() ? sum_terms_at<false>(one, terms, &first[cell], &second[cell], cells,
                                            &drift[cell], nullptr)
                      : sum_terms_at<true>(one, terms, &first[cell], &second[cell], cells,
                                           &drift[cell], &noise[cell]);
    }
}

void add_differences(std::span<const double> flux, std::size_t step, std::size_t run,
                     std::span<double> drift) {
    for (std::size_t first = 0; first < flux.size(); first += run) {
        for (std::size_t at = first; at < first + step; ++at) {
            drift[at] += flux[at] - flux[at + run - step];
        }
        for (std::size_t at = first + step; at < first + run; ++at) {
            drift[at] += flux[at] - flux[at - step];
        }
    }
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
HWY_EXPORT(fill_contents);
HWY_EXPORT(sum_all_terms);
HWY_EXPORT(add_differences);
HWY_EXPORT(combine_species);
HWY_EXPORT(sum_by_eights);

void to_modes(std::span<const double> planes, std::span<double> total, std::span<Complex> cyclic) {
    auto* parts = reinterpret_cast<double*>(cyclic.data());
    HWY_DYNAMIC_DISPATCH(combine_species)(planes.data(), total.size(), total.data(), parts);
}

void add_vacancies(std::span<const double> species, double capacity, std::span<double> contents) {
    HWY_DYNAMIC_DISPATCH(fill_contents)(species, capacity, contents);
}

void sum_terms(std::span<const SnapshotDrift::Term> terms, std::span<const double> first,
               std::span<const double> second, std::span<double> drift, std::span<double> noise) {
    HWY_DYNAMIC_DISPATCH(sum_all_terms)(terms, first, second, drift, noise);
}

void add_flux(std::span<const double> flux, std::size_t step, std::size_t run,
              std::span<double> drift) {
    HWY_DYNAMIC_DISPATCH(add_differences)(flux, step, run, drift);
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
