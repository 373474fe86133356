#include "rpswave/stats/means_buffer.hpp"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stats/means_buffer.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// For whole groups of eight. A term from 2⁻¹⁰ to 2¹⁶ has its digits in two stretches of 39. So has
/// its square, once that is rounded to the scale of its sum.
void add_split_terms(std::span<const double> terms, double* parts,
                     std::vector<std::size_t>& unusual) {
    const hn::CappedTag<double, 8> d;
    const auto rounded = [d](auto value, double last_digit) HWY_ATTR {
        const auto shift = hn::Set(d, 0x1.8p52 * last_digit);
        return hn::Sub(hn::Add(value, shift), shift);
    };
    for (std::size_t at = 0; at < terms.size(); at += hn::Lanes(d)) {
        const auto given = hn::LoadU(d, &terms[at]);
        const auto usual =
            hn::And(hn::Ge(given, hn::Set(d, 0x1p-10)), hn::Lt(given, hn::Set(d, 0x1p16)));
        const auto term = hn::IfThenElseZero(usual, given);
        const auto square = hn::Mul(term, term);
        const auto high = rounded(term, 0x1p-23);
        const auto high_square = rounded(square, 0x1p-6);
        const auto add = [&](std::size_t part, auto value) HWY_ATTR {
            double* sum = parts + at / 8 * 32 + part * 8 + at % 8;
            hn::Store(hn::Add(hn::Load(d, sum), value), d, sum);
        };
        add(0, high);
        add(1, hn::Sub(term, high));
        add(2, high_square);
        add(3, rounded(hn::Sub(square, high_square), 0x1p-44));
        if (HWY_UNLIKELY(!hn::AllTrue(d, hn::Eq(term, given)))) {
            for (std::size_t i = at; i < at + hn::Lanes(d); ++i) {
                if (!(terms[i] >= 0x1p-10 && terms[i] < 0x1p16)) {
                    unusual.push_back(i);
                }
            }
        }
    }
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(add_split_terms);

void MeansBuffer::add(const Means& means, std::span<const double> terms, PointSums& sums) {
    const std::size_t whole = terms.size() / 8 * 8;
    parts_.resize(4 * whole);
    unusual_.clear();
    HWY_DYNAMIC_DISPATCH(add_split_terms)(terms.first(whole), parts_.data(), unusual_);
    for (std::size_t i = whole; i < terms.size(); ++i) {
        unusual_.push_back(i);
    }
    means.add_some(terms, unusual_, sums);
}

void MeansBuffer::flush(const Means& means, PointSums& sums) {
    NamedSums& moments = sums.at(means.schema());
    for (std::size_t place = 0; place < parts_.size() / 4; ++place) {
        const double* part = &parts_[place / 8 * 32 + place % 8];
        Means::add_parts(place, {part[0], part[8]}, {part[16], part[24]}, moments);
    }
    std::ranges::fill(parts_, 0.0);
}

}  // namespace rpswave
#endif
