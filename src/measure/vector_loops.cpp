#include "rpswave/measure/vector_loops.hpp"

#include <array>
#include <cstring>

#include "rpswave/measure/snapshots.hpp"
#include "rpswave/support/sized_vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/vector_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using TimesTag = hn::CappedTag<double, block_times>;

// These two are plain loops, which the compiler turns into the vectors of each instruction set.

template <class Narrow>
HWY_INLINE void narrow_as(const Count* HWY_RESTRICT counts, std::size_t size,
                          std::uint8_t* HWY_RESTRICT out) {
    for (std::size_t i = 0; i < size; ++i) {
        const auto narrow = static_cast<Narrow>(counts[i]);
        std::memcpy(out + i * sizeof(Narrow), &narrow, sizeof(Narrow));
    }
}

template <class Narrow>
HWY_INLINE void join_as(const std::uint8_t* HWY_RESTRICT first, std::size_t row_bytes,
                        std::size_t size, std::uint8_t* HWY_RESTRICT out) {
    constexpr std::size_t per_word = sizeof(std::uint64_t) / sizeof(Narrow);
    for (std::size_t i = 0; i < size; ++i) {
#pragma GCC unroll 8
        for (std::size_t time = 0; time < per_word; ++time) {
            Narrow count = 0;
            std::memcpy(&count, first + time * row_bytes + i * sizeof(Narrow), sizeof(Narrow));
            std::memcpy(out + (i * per_word + time) * sizeof(Narrow), &count, sizeof(Narrow));
        }
    }
}

void narrow_row(std::span<const Count> counts, std::size_t bytes, std::uint8_t* out) {
    if (bytes == 1) {
        narrow_as<std::uint8_t>(counts.data(), counts.size(), out);
    } else if (bytes == 2) {
        narrow_as<std::uint16_t>(counts.data(), counts.size(), out);
    } else {
        narrow_as<std::uint32_t>(counts.data(), counts.size(), out);
    }
}

void join_rows(const NarrowTimes& times, std::span<std::uint64_t> words) {
    auto* const out = reinterpret_cast<std::uint8_t*>(words.data());
    if (times.bytes == 1) {
        join_as<std::uint8_t>(times.first, times.row_bytes, words.size(), out);
    } else if (times.bytes == 2) {
        join_as<std::uint16_t>(times.first, times.row_bytes, words.size(), out);
    } else {
        join_as<std::uint32_t>(times.first, times.row_bytes, words.size(), out);
    }
}

template <class Narrow>
HWY_INLINE void widen_as(const WordBlock& block, std::size_t place, std::size_t step, double centre,
                         double* HWY_RESTRICT out) {
    constexpr std::size_t per_word = sizeof(std::uint64_t) / sizeof(Narrow);
    const hn::CappedTag<double, per_word> d;
    const hn::Rebind<std::int32_t, decltype(d)> whole;
    const hn::Rebind<Narrow, decltype(d)> narrow;
    const std::size_t places = block.places;
    const std::uint64_t* const words = block.words;
    for (; place < places; place += step, out += block_times) {
        // The next block is read after long work on this one, so the processor would not foresee
        // it.
        for (std::size_t plane = 0; plane < sizeof(Narrow); ++plane) {
            __builtin_prefetch(words + (sizeof(Narrow) + plane) * places + place, 0, 2);
        }
        for (std::size_t time = 0; time < block_times; time += hn::Lanes(d)) {
            const auto* from =
                reinterpret_cast<const Narrow*>(words + time / per_word * places + place) +
                time % per_word;
            const auto counts = [&]() HWY_ATTR {
                if constexpr (sizeof(Narrow) == 4) {
                    return hn::LoadU(whole, from);
                } else {
                    return hn::PromoteTo(whole, hn::LoadU(narrow, from));
                }
            }();
            hn::Store(hn::Sub(hn::PromoteTo(d, counts), hn::Set(d, centre)), d, out + time);
        }
    }
}

void widen_block(const WordBlock& block, std::size_t place, std::size_t step, double centre,
                 double* out) {
    if (block.bytes == 1) {
        widen_as<std::uint8_t>(block, place, step, centre, out);
    } else if (block.bytes == 2) {
        widen_as<std::uint16_t>(block, place, step, centre, out);
    } else {
        widen_as<std::int32_t>(block, place, step, centre, out);
    }
}

/// A value for each time of a block. Its vectors are worked on in turn, so that an addition need
/// not wait for the one before.
struct BlockOfTimes {
    static constexpr std::size_t lanes = hn::MaxLanes(TimesTag());

    static HWY_INLINE BlockOfTimes zero() {
        return each([](std::size_t) HWY_ATTR { return hn::Zero(TimesTag()); });
    }
    static HWY_INLINE BlockOfTimes load(const double* from) {
        return each([from](std::size_t i)
                        HWY_ATTR { return hn::Load(TimesTag(), from + i * lanes); });
    }
    HWY_INLINE void store(double* to) const {
        for (std::size_t i = 0; i < block_times / lanes; ++i) {
            hn::Store(parts[i], TimesTag(), to + i * lanes);
        }
    }
    HWY_INLINE BlockOfTimes plus(const BlockOfTimes& other) const {
        return each([&](std::size_t i) HWY_ATTR { return hn::Add(parts[i], other.parts[i]); });
    }
    HWY_INLINE BlockOfTimes over(double divisor) const {
        return each([&](std::size_t i)
                        HWY_ATTR { return hn::Div(parts[i], hn::Set(TimesTag(), divisor)); });
    }
    HWY_INLINE BlockOfTimes squared_distance(const BlockOfTimes& other) const {
        return each([&](std::size_t i) HWY_ATTR {
            const auto distance = hn::Sub(parts[i], other.parts[i]);
            return hn::Mul(distance, distance);
        });
    }

    template <class Part>
    static HWY_INLINE BlockOfTimes each(const Part& part) {
        BlockOfTimes block;
#pragma GCC unroll 8
        for (std::size_t i = 0; i < block_times / lanes; ++i) {
            block.parts[i] = part(i);
        }
        return block;
    }

    std::array<hn::Vec<TimesTag>, block_times / lanes> parts;
};

/// Even and odd cells are summed apart. The order of these additions is released.
template <class Term>
HWY_INLINE BlockOfTimes sum_over_cells(const double* counts, std::size_t cells, std::size_t stride,
                                       const Term& term) {
    const auto at = [&](std::size_t cell)
                        HWY_ATTR { return term(BlockOfTimes::load(counts + cell * stride)); };
    auto even = cells % 2 == 0 ? BlockOfTimes::zero() : at(cells - 1);
    auto odd = BlockOfTimes::zero();
    for (std::size_t cell = 0; cell + 1 < cells; cell += 2) {
        even = even.plus(at(cell));
        odd = odd.plus(at(cell + 1));
    }
    return even.plus(odd);
}

void census_of_block(const double* counts, std::size_t cells, std::size_t step, double* sums,
                     double* spreads) {
    const std::size_t stride = step * block_times;
    const auto sum = sum_over_cells(counts, cells, stride,
                                    [](const BlockOfTimes& count) HWY_ATTR { return count; });
    const auto mean = sum.over(static_cast<double>(cells));
    sum.store(sums);
    sum_over_cells(counts, cells, stride, [&](const BlockOfTimes& count) HWY_ATTR {
        return count.squared_distance(mean);
    }).store(spreads);
}

void steps_of_block(const double* counts, const Lattice& lattice, std::size_t step, double* sums) {
    const std::size_t stride = step * block_times;
    auto sum = BlockOfTimes::zero();
    auto other = sum;
    for (std::size_t first = 0; first < lattice.cells(); first += lattice.side) {
        auto last = BlockOfTimes::load(counts + first * stride);
#pragma GCC unroll 2
        for (std::size_t cell = first + 1; cell < first + lattice.side; ++cell) {
            const auto count = BlockOfTimes::load(counts + cell * stride);
            // Two sums take turns, so that an addition need not wait for the one before.
            const auto more = other.plus(count.squared_distance(last));
            other = sum;
            sum = more;
            last = count;
        }
    }
    sum.plus(other).store(sums);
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
            // The rows are too many for the processor to foresee.
            __builtin_prefetch(series + 2 * (mode * stride + block_times), 1);
            __builtin_prefetch(series + 2 * (mode * stride + block_times) + block_times, 1);
            // With z = a + ib and z′ = x + iy, the two are z + conj z′, and (z − conj z′)/i.
            hn::StoreInterleaved4(hn::Mul(hn::Add(a, x), even), hn::Mul(hn::Sub(b, y), even),
                                  hn::Mul(hn::Add(b, y), odd), hn::Mul(hn::Sub(x, a), odd), d,
                                  series + 2 * (mode * stride + time));
        }
    }
}

void add_moduli(const double* z, std::size_t size, SquaresTerm term, std::span<double> power) {
    const bool mirrored = term.mirrored;
    const auto squares = [z](auto d, std::size_t m) HWY_ATTR {
        hn::Vec<decltype(d)> real, imaginary;
        hn::LoadInterleaved2(d, z + 2 * m, real, imaginary);
        return hn::Add(hn::Mul(real, real), hn::Mul(imaginary, imaginary));
    };
    power[0] = ((term.is_first ? 0 : power[0]) + (mirrored ? 2 : 1) * (z[0] * z[0] + z[1] * z[1])) *
               term.scale;
    std::size_t m = 1;
    const auto add = [&](auto d) HWY_ATTR {
        for (; m + hn::Lanes(d) <= power.size(); m += hn::Lanes(d)) {
            const auto mirror =
                mirrored ? hn::Reverse(d, squares(d, size + 1 - m - hn::Lanes(d))) : hn::Zero(d);
            const auto before = term.is_first ? hn::Zero(d) : hn::LoadU(d, &power[m]);
            const auto sum = hn::Add(before, hn::Add(squares(d, m), mirror));
            hn::StoreU(hn::Mul(sum, hn::Set(d, term.scale)), d, &power[m]);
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

HWY_EXPORT(narrow_row);
HWY_EXPORT(join_rows);
HWY_EXPORT(widen_block);
HWY_EXPORT(census_of_block);
HWY_EXPORT(steps_of_block);
HWY_EXPORT(separate_block);
HWY_EXPORT(add_moduli);
HWY_EXPORT(add_products);

void narrow_counts(std::span<const Count> counts, std::size_t bytes, std::uint8_t* out) {
    HWY_DYNAMIC_DISPATCH(narrow_row)(counts, bytes, out);
}

void join_times(const NarrowTimes& times, std::span<std::uint64_t> words) {
    HWY_DYNAMIC_DISPATCH(join_rows)(times, words);
}

void widen_words(const WordBlock& block, std::size_t place, std::size_t step, double centre,
                 double* out) {
    HWY_DYNAMIC_DISPATCH(widen_block)(block, place, step, centre, out);
}

void sum_and_spread(const double* counts, std::size_t cells, std::size_t step, double* sums,
                    double* spreads) {
    HWY_DYNAMIC_DISPATCH(census_of_block)(counts, cells, step, sums, spreads);
}

void sum_squared_steps(const double* counts, const Lattice& lattice, std::size_t step,
                       double* sums) {
    HWY_DYNAMIC_DISPATCH(steps_of_block)(counts, lattice, step, sums);
}

void separate_modes(const PairedModes& modes, const double* weights, Complex* series,
                    std::size_t stride) {
    HWY_DYNAMIC_DISPATCH(separate_block)(modes, weights, reinterpret_cast<double*>(series), stride);
}

void add_squares(std::span<const Complex> z, SquaresTerm term, std::span<double> power) {
    HWY_DYNAMIC_DISPATCH(add_moduli)
    (reinterpret_cast<const double*>(z.data()), z.size(), term, power);
}

void add_cross_power(std::span<const Complex> first, std::span<const Complex> second,
                     std::span<Complex> sums) {
    HWY_DYNAMIC_DISPATCH(add_products)
    (reinterpret_cast<const double*>(first.data()), reinterpret_cast<const double*>(second.data()),
     {reinterpret_cast<double*>(sums.data()), 2 * sums.size()});
}

}  // namespace rpswave
#endif
