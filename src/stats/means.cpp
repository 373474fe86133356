#include "rpswave/stats/means.hpp"

#include <cmath>

#include <boost/multiprecision/cpp_int.hpp>

#include "rpswave/stats/packs.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {
namespace {

constexpr int sum_bits = 96;
constexpr int square_bits = 44;
constexpr int remainder_bits = 200;

/// A square loses under a part in 2²⁴ above the first, and matters to an error below the second.
constexpr double small_term = 0x1p-10;
constexpr double small_mean = 0x1p-16;

void add_term(std::size_t i, double term, NamedSums& moments, NamedSums& remainders) {
    moments.values[2 * i].add(term, sum_bits);
    moments.values[2 * i + 1].add_small(square(term), square_bits);
    if (std::abs(term) < small_term) [[unlikely]] {
        const double steps = square(term) * 0x1p44;
        static_assert(square_bits == 44);
        remainders.values[i].add((steps - static_cast<int>(steps)) * 0x1p-44, remainder_bits);
    }
}

boost::multiprecision::cpp_int as_integer(const ExactSum& sum) {
    const auto limbs = sum.negative() ? (-sum).limbs : sum.limbs;
    boost::multiprecision::cpp_int magnitude;
    import_bits(magnitude, limbs.rbegin(), limbs.rend());
    return magnitude;
}

/// The variance of the terms, from whole numbers, in which nothing cancels.
double exact_spread(const ExactSum& terms, const ExactSum& squares, std::uint64_t count) {
    const boost::multiprecision::cpp_int sum = as_integer(terms);
    const boost::multiprecision::cpp_int scaled =
        (as_integer(squares) * count << (2 * sum_bits - square_bits)) - sum * sum;
    const double spread =
        std::ldexp(scaled.convert_to<double>(), -2 * sum_bits) / square(static_cast<double>(count));
    // Each square was cut at its scale, so equal terms leave about this much.
    return spread > std::ldexp(4, -square_bits) ? spread : 0;
}

}  // namespace

Means::Means(std::string name, std::vector<std::uint64_t> shape, std::vector<std::int64_t> choices,
             bool per_bin)
    : moments_{std::move(name),    1,      std::move(shape), {sum_bits, square_bits},
               std::move(choices), per_bin},
      remainders_(moments_) {
    remainders_.name += "_remainders";
    remainders_.fraction_bits = {remainder_bits};
    moments_.shape.push_back(2);
}

Means Means::with_exact_squares() const {
    Means exact = *this;
    exact.exact_squares_ = true;
    return exact;
}

Means Means::of(Terms terms) const {
    Means means = *this;
    means.terms_ = terms;
    return means;
}

void Means::add_rests_of_squares(std::span<const double> terms, NamedSums& moments) const {
    // The square of a smaller term has no digits below the scale of its sum.
    constexpr double least_rounded = 16;
    for (std::size_t i = 0; exact_squares_ && i < terms.size(); ++i) {
        if (std::abs(terms[i]) >= least_rounded) {
            moments.values[2 * i + 1].add(std::fma(terms[i], terms[i], -square(terms[i])),
                                          square_bits);
        }
    }
}

void Means::add(std::span<const double> terms, PointSums& sums) const {
    precondition(terms.size() == remainders_.size(), "a realisation has a term for each mean");
    NamedSums& moments = sums.at(moments_);
    NamedSums& remainders = sums.at(remainders_);
    ++moments.realisations;
    ++remainders.realisations;
    add_rests_of_squares(terms, moments);
    ExactSum* const values = moments.values.data();
    for (std::size_t i = 0; i < terms.size(); ++i) {
        __builtin_prefetch(&values[2 * std::min(i + 48, terms.size() - 1)],
                           1);  // they outgrow the cache
        add_term(i, terms[i], moments, remainders);
    }
}

void Means::add_some(std::span<const double> terms, std::span<const std::size_t> places,
                     PointSums& sums) const {
    NamedSums& moments = sums.at(moments_);
    NamedSums& remainders = sums.at(remainders_);
    ++moments.realisations;
    ++remainders.realisations;
    add_rests_of_squares(terms, moments);
    for (const std::size_t i : places) {
        add_term(i, terms[i], moments, remainders);
    }
}

void Means::add_parts(std::size_t place, std::array<double, 2> of_terms,
                      std::array<double, 2> of_squares, NamedSums& moments) {
    for (std::size_t i = 0; i < 2; ++i) {
        // A negative part would take the slow way.
        ExactSum term;
        ExactSum square;
        term.add(std::abs(of_terms[i]), sum_bits);
        square.add(std::abs(of_squares[i]), square_bits);
        moments.values[2 * place] += of_terms[i] < 0 ? -term : term;
        moments.values[2 * place + 1] += of_squares[i] < 0 ? -square : square;
    }
}

Means Means::of_packs(std::uint32_t width) const {
    Means means(moments_.name + "_" + packs_name(width), remainders_.shape, moments_.choices,
                moments_.per_bin);
    means.exact_squares_ = exact_squares_;
    return means;
}

std::vector<Estimate> Means::estimates(const PointSums& sums, double unit,
                                       std::span<const double> modes) const {
    auto means = independent_estimates(sums, unit);
    const NamedSums* moments = sums.find(moments_);
    if (const PackCount count =
            packs_for_errors(sums, moments != nullptr ? moments->realisations : 0);
        count.packs > 0) {
        const auto across = of_packs(count.width).independent_estimates(sums, unit);
        // A last, partial pack adds to the mean but not to the scatter.
        const double share =
            std::sqrt(count.packs * count.width / static_cast<double>(moments->realisations));
        for (std::size_t i = 0; i < means.size(); ++i) {
            means[i].error = across[i].error * share;
        }
        return means;
    }
    const std::size_t rows = std::max<std::size_t>(1, modes.size());
    const std::size_t row_size = means.size() / rows;
    for (std::size_t row = 0; row < rows; ++row) {
        const double inflation =
            inflation_within_packs(sums, moments != nullptr ? moments->realisations : 0, terms_,
                                   modes.empty() ? modes_of_a_wave : modes[row]);
        if (inflation > 1) {
            for (Estimate& mean : std::span(means).subspan(row * row_size, row_size)) {
                mean.error *= std::sqrt(inflation);
            }
        }
    }
    return means;
}

std::vector<Estimate> Means::independent_estimates(const PointSums& sums, double unit) const {
    std::vector<Estimate> means(moments_.size() / 2);
    const NamedSums* moments = sums.find(moments_);
    const NamedSums* remainders = sums.find(remainders_);
    for (std::size_t i = 0; moments != nullptr && i < means.size(); ++i) {
        const auto count = static_cast<double>(moments->realisations);
        const double mean = moments->value(2 * i) / count;
        double squares = moments->value(2 * i + 1);
        if (mean != 0 && std::abs(mean) < small_mean) {
            if (remainders != nullptr && remainders->realisations == moments->realisations) {
                squares += remainders->value(i);
            } else if (squares / count - square(mean) < std::ldexp(100, -square_bits)) {
                means[i].value = mean * unit;  // old files have too few digits for an error
                continue;
            }
        }
        double spread = std::max(0.0, squares / count - square(mean));
        // Past this, the difference has lost a third of its digits.
        constexpr double cancellation = 1e-6;
        if (exact_squares_ && std::abs(mean) >= small_mean &&
            spread < cancellation * square(mean)) {
            spread = exact_spread(moments->values[2 * i], moments->values[2 * i + 1],
                                  moments->realisations);
        }
        means[i] = {mean * unit, count > 1 ? std::sqrt(spread / (count - 1)) * unit : not_a_number};
    }
    return means;
}

}  // namespace rpswave
