#include "rpswave/measure/vector_loops.hpp"

#include "rpswave/measure/snapshots.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/vector_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using TimesTag = hn::CappedTag<double, block_times>;

void shift_counts(const Count* HWY_RESTRICT counts, std::size_t size, int shift,
                  std::uint64_t* HWY_RESTRICT words) {
    const std::uint64_t kept = shift == 0 ? 0 : ~std::uint64_t{0};
    for (std::size_t i = 0; i < size; ++i) {
        words[i] = (words[i] & kept) | std::uint64_t{static_cast<std::uint32_t>(counts[i])}
                                           << shift;
    }
}

template <class Narrow>
HWY_INLINE void widen_as(const WordBlock& block, std::size_t place, std::size_t step,
                         double* HWY_RESTRICT out) {
    constexpr std::size_t per_word = sizeof(std::uint64_t) / sizeof(Narrow);
    const hn::CappedTag<double, per_word> d;
    const hn::Rebind<std::int32_t, decltype(d)> whole;
    const hn::Rebind<Narrow, decltype(d)> narrow;
    const std::size_t places = block.places;
    const std::uint64_t* const words = block.words;
    for (; place < places; place += step, out += block_times) {
        for (std::size_t time = 0; time < block_times; time += hn::Lanes(d)) {
            const auto* from =
                reinterpret_cast<const Narrow*>(words + time / per_word * places + place) +
                time % per_word;
            if constexpr (sizeof(Narrow) == 4) {
                hn::Store(hn::PromoteTo(d, hn::LoadU(whole, from)), d, out + time);
            } else {
                hn::Store(hn::PromoteTo(d, hn::PromoteTo(whole, hn::LoadU(narrow, from))), d,
                          out + time);
            }
        }
    }
}

void widen_block(const WordBlock& block, std::size_t place, std::size_t step, double* out) {
    if (block.bytes == 1) {
        widen_as<std::uint8_t>(block, place, step, out);
    } else if (block.bytes == 2) {
        widen_as<std::uint16_t>(block, place, step, out);
    } else {
        widen_as<std::int32_t>(block, place, step, out);
    }
}

/// Even and odd cells are summed apart, so that an addition need not wait for the one before.
template <class Term>
HWY_INLINE hn::Vec<TimesTag> sum_over_cells(const double* counts, std::size_t cells,
                                            std::size_t stride, const Term& term) {
    const TimesTag d;
    auto even = cells % 2 == 0 ? hn::Zero(d) : term(hn::Load(d, counts + (cells - 1) * stride));
    auto odd = hn::Zero(d);
    for (std::size_t cell = 0; cell + 1 < cells; cell += 2) {
        even = hn::Add(even, term(hn::Load(d, counts + cell * stride)));
        odd = hn::Add(odd, term(hn::Load(d, counts + (cell + 1) * stride)));
    }
    return hn::Add(even, odd);
}

void census_of_block(const double* counts, std::size_t cells, std::size_t step, double* sums,
                     double* spreads) {
    const TimesTag d;
    for (std::size_t time = 0; time < block_times; time += hn::Lanes(d)) {
        const auto sum = sum_over_cells(counts + time, cells, step * block_times,
                                        [](auto count) HWY_ATTR { return count; });
        const auto mean = hn::Div(sum, hn::Set(d, static_cast<double>(cells)));
        const auto squared = [&](auto count) HWY_ATTR {
            return hn::Mul(hn::Sub(count, mean), hn::Sub(count, mean));
        };
        hn::Store(sum, d, sums + time);
        hn::Store(sum_over_cells(counts + time, cells, step * block_times, squared), d,
                  spreads + time);
    }
}

void steps_of_block(const double* counts, const Lattice& lattice, std::size_t step, double* sums) {
    const TimesTag d;
    const std::size_t stride = step * block_times;
    for (std::size_t time = 0; time < block_times; time += hn::Lanes(d)) {
        auto sum = hn::Zero(d);
        auto other = sum;
        for (std::size_t first = 0; first < lattice.cells(); first += lattice.side) {
            auto last = hn::Load(d, counts + first * stride + time);
            for (std::size_t cell = first + 1; cell < first + lattice.side; ++cell) {
                const auto count = hn::Load(d, counts + cell * stride + time);
                const auto rise = hn::Sub(count, last);
                // Two sums take turns, so that an addition need not wait for the one before.
                const auto more = hn::Add(other, hn::Mul(rise, rise));
                other = sum;
                sum = more;
                last = count;
            }
        }
        hn::Store(hn::Add(sum, other), d, sums + time);
    }
}

void centre_block(const double* centres, double* values, std::size_t size) {
    const TimesTag d;
    for (std::size_t time = 0; time < block_times; time += hn::Lanes(d)) {
        const auto centre = hn::LoadU(d, centres + time);
        for (std::size_t at = time; at < size; at += block_times) {
            hn::Store(hn::Sub(hn::Load(d, values + at), centre), d, values + at);
        }
    }
}

void separate_block(const PairedModes& modes, const double* weights, double* series,
                    std::size_t stride) {
    const hn::CappedTag<double, block_times / 2> d;
    const auto* transformed = reinterpret_cast<const double*>(modes.transformed);
    for (std::size_t time = 0; time < block_times; time += 2 * hn::Lanes(d)) {
        hn::Vec<decltype(d)> even, odd, a, b, x, y;
        hn::LoadInterleaved2(d, weights + time, even, odd);
        for (std::size_t mode = 0; mode < modes.places.size(); ++mode) {
            hn::LoadInterleaved2(d, transformed + modes.places[mode] * block_times + time, a, b);
            hn::LoadInterleaved2(d, transformed + modes.opposites[mode] * block_times + time, x, y);
            // With z = a + ib and z′ = x + iy, the two are z + conj z′, and (z − conj z′)/i.
            hn::StoreInterleaved4(hn::Mul(hn::Add(a, x), even), hn::Mul(hn::Sub(b, y), even),
                                  hn::Mul(hn::Add(b, y), odd), hn::Mul(hn::Sub(x, a), odd), d,
                                  series + 2 * (mode * stride + time));
        }
    }
}

void add_moduli(const double* z, std::size_t size, bool mirrored, std::span<double> power) {
    const auto squares = [z](auto d, std::size_t m) HWY_ATTR {
        hn::Vec<decltype(d)> real, imaginary;
        hn::LoadInterleaved2(d, z + 2 * m, real, imaginary);
        return hn::Add(hn::Mul(real, real), hn::Mul(imaginary, imaginary));
    };
    power[0] += (mirrored ? 2 : 1) * (z[0] * z[0] + z[1] * z[1]);
    std::size_t m = 1;
    const auto add = [&](auto d) HWY_ATTR {
        for (; m + hn::Lanes(d) <= power.size(); m += hn::Lanes(d)) {
            const auto mirror =
                mirrored ? hn::Reverse(d, squares(d, size + 1 - m - hn::Lanes(d))) : hn::Zero(d);
            hn::StoreU(hn::Add(hn::LoadU(d, &power[m]), hn::Add(squares(d, m), mirror)), d,
                       &power[m]);
        }
    };
    add(hn::ScalableTag<double>());
    add(hn::CappedTag<double, 1>());
}

void add_products(const double* first, const double* second, std::span<double> sums) {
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
    add(hn::ScalableTag<double>());
    add(hn::CappedTag<double, 1>());
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(shift_counts);
HWY_EXPORT(widen_block);
HWY_EXPORT(census_of_block);
HWY_EXPORT(steps_of_block);
HWY_EXPORT(centre_block);
HWY_EXPORT(separate_block);
HWY_EXPORT(add_moduli);
HWY_EXPORT(add_products);

void shift_into_words(std::span<const Count> counts, int shift, std::uint64_t* words) {
    HWY_DYNAMIC_DISPATCH(shift_counts)(counts.data(), counts.size(), shift, words);
}

void widen_words(const WordBlock& block, std::size_t place, std::size_t step, double* out) {
    HWY_DYNAMIC_DISPATCH(widen_block)(block, place, step, out);
}

void sum_and_spread(const double* counts, std::size_t cells, std::size_t step, double* sums,
                    double* spreads) {
    HWY_DYNAMIC_DISPATCH(census_of_block)(counts, cells, step, sums, spreads);
}

void sum_squared_steps(const double* counts, const Lattice& lattice, std::size_t step,
                       double* sums) {
    HWY_DYNAMIC_DISPATCH(steps_of_block)(counts, lattice, step, sums);
}

void subtract_centres(const double* centres, std::span<double> values) {
    HWY_DYNAMIC_DISPATCH(centre_block)(centres, values.data(), values.size());
}

void separate_modes(const PairedModes& modes, const double* weights, Complex* series,
                    std::size_t stride) {
    HWY_DYNAMIC_DISPATCH(separate_block)(modes, weights, reinterpret_cast<double*>(series), stride);
}

void add_squares(std::span<const Complex> z, bool mirrored, std::span<double> power) {
    HWY_DYNAMIC_DISPATCH(add_moduli)
    (reinterpret_cast<const double*>(z.data()), z.size(), mirrored, power);
}

void add_cross_power(std::span<const Complex> first, std::span<const Complex> second,
                     std::span<Complex> sums) {
    HWY_DYNAMIC_DISPATCH(add_products)
    (reinterpret_cast<const double*>(first.data()), reinterpret_cast<const double*>(second.data()),
     {reinterpret_cast<double*>(sums.data()), 2 * sums.size()});
}

}  // namespace rpswave
#endif
