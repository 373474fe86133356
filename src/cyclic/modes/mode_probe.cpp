#include "rpswave/cyclic/modes/mode_probe.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "rpswave/support/numbers.hpp"
#include "rpswave/support/sized_vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cyclic/modes/mode_probe.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Works on some of a block's times, one in each lane of a vector.
class ProbeOfTimes {
    using Tag = hn::CappedTag<double, block_times>;
    using Times = hn::Vec<Tag>;

public:
    ProbeOfTimes(ModeProbe& probe, const SnapshotBlock& block, Series series, std::size_t time)
        : probe_(probe),
          counts_(block.counts + time),
          fields_(probe.fields.data()),
          lines_(probe.lines.data()),
          out_(series.at(0, block) + time),
          stride_(series.stride()),
          width_(probe.layout.width()),
          scale_(1 / std::sqrt(3 * probe.system.slots())) {}

    /// Each cell's ψ, the drift of ψ from its own reactions, and its mobility: the rate at which
    /// it takes in an individual of a neighbour.
    HWY_NOINLINE void react() const {
        const Rates& rates = probe_.system.rates;
        const double capacity = probe_.system.capacity;
        const Times birth = all(rates.beta / capacity), selection = all(rates.sigma / capacity),
                    replacement = all(rates.zeta / capacity);
        const Times loss = hn::Add(selection, replacement), half = all(0.5),
                    turn = all(std::numbers::sqrt3 / 2);
        const Times hop = all(rates.hop / capacity), swap = all(rates.swap / capacity),
                    mixing = all(3 * rates.mu), slots = all(capacity);
        Times total = all(0), births = total, meetings = total;
        const std::size_t cells = probe_.system.lattice.cells();
        const double* counts = counts_;
        double* fields = fields_;
        for (std::size_t cell = 0; cell < cells;
             ++cell, counts += 3 * block_times, fields += 5 * lanes()) {
            const Times a = hn::Load(Tag(), counts), b = hn::Load(Tag(), counts + block_times),
                        c = hn::Load(Tag(), counts + 2 * block_times);
            const Times filled = hn::Add(a, hn::Add(b, c)), empty = hn::Sub(slots, filled);
            const Times real = hn::Sub(a, hn::Mul(half, hn::Add(b, c))),
                        imaginary = hn::Mul(turn, hn::Sub(c, b));
            const Times ab = hn::Mul(a, b), bc = hn::Mul(b, c), ca = hn::Mul(c, a);
            const Times of_a = hn::Sub(hn::Mul(replacement, ab), hn::Mul(loss, ca));
            const Times of_b = hn::Sub(hn::Mul(replacement, bc), hn::Mul(loss, ab));
            const Times of_c = hn::Sub(hn::Mul(replacement, ca), hn::Mul(loss, bc));
            const Times growth = hn::Sub(hn::Mul(birth, empty), mixing);
            put(real, fields, 0);
            put(imaginary, fields, 1);
            put(hn::Add(hn::Mul(growth, real), hn::Sub(of_a, hn::Mul(half, hn::Add(of_b, of_c)))),
                fields, 2);
            put(hn::Add(hn::Mul(growth, imaginary), hn::Mul(turn, hn::Sub(of_c, of_b))), fields, 3);
            put(hn::Add(hn::Mul(hop, empty), hn::Mul(swap, filled)), fields, 4);
            total = hn::Add(total, filled);
            births = hn::Add(births, hn::Mul(filled, empty));
            meetings = hn::Add(meetings, hn::Add(ab, hn::Add(bc, ca)));
        }
        // Any constant would do; this one keeps the total mode's mean, and its rounding, small.
        write(hn::Sub(total, all(3 * rates.fixed_point() * probe_.system.slots())), 0);
        // Moves between cells leave the sums over the lattice as they are.
        const Times gains = hn::Mul(birth, births), deaths = hn::Mul(selection, meetings);
        const Times turns = hn::Add(hn::Mul(hn::Mul(all(3), replacement), meetings),
                                    hn::Mul(all(6 * rates.mu), total));
        write(hn::Sub(gains, deaths), width_);
        write(hn::Mul(hn::Add(gains, deaths), all(scale_)), 2 * width_);
        write(hn::Mul(hn::Add(hn::Add(gains, deaths), turns), all(scale_)), 2 * width_ + 1);
    }

    /// Adds the moves to the drift, and sums ψ and its drift across each axis.
    template <bool Square>
    HWY_NOINLINE void move() const {
        const Lattice lattice = probe_.system.lattice;
        const std::size_t side = lattice.side;
        const double* const fields = fields_;
        double* const lines = lines_;
        const auto at = [=](std::size_t y, std::size_t x) {
            return fields + (y * side + x) * 5 * lanes();
        };
        const auto before = [side](std::size_t i) { return (i == 0 ? side : i) - 1; };
        const auto after = [side](std::size_t i) { return i + 1 == side ? 0 : i + 1; };
        for (std::size_t y = 0; y < lattice.rows(); ++y) {
            for (std::size_t x = 0; x < side; ++x) {
                // A lone cell is its own neighbour, and its moves cancel.
                const auto around = [&](std::size_t field) HWY_ATTR {
                    const Times sum =
                        hn::Add(get(at(y, before(x)), field), get(at(y, after(x)), field));
                    return Square ? hn::Add(sum, hn::Add(get(at(before(y), x), field),
                                                         get(at(after(y), x), field)))
                                  : sum;
                };
                const auto keep = [&](Times value, std::size_t part) HWY_ATTR {
                    const std::size_t first = part / 2 * 2 * side + part % 2;
                    put(!Square || y == 0 ? value : hn::Add(value, get(lines, first + 2 * x)),
                        lines, first + 2 * x);
                    if constexpr (Square) {
                        const std::size_t place = first + 4 * side + 2 * y;
                        put(x == 0 ? value : hn::Add(value, get(lines, place)), lines, place);
                    }
                };
                const Times in = get(at(y, x), 4), out = around(4);
#pragma GCC unroll 2
                for (std::size_t part = 0; part < 2; ++part) {
                    const Times own = get(at(y, x), part);
                    keep(own, part);
                    keep(hn::Add(get(at(y, x), 2 + part),
                                 hn::Sub(hn::Mul(in, around(part)), hn::Mul(own, out))),
                         2 + part);
                }
            }
        }
    }

    /// Of ψ with `part` 0, and of its drift with 2.
    HWY_NOINLINE void transform(std::size_t axis, std::size_t part) const {
        const std::size_t side = probe_.system.lattice.side;
        const LagLayout& layout = probe_.layout;
        double* const line = lines_ + (4 * axis + part) * side * lanes();
        // A cosine needs only the sum of a position and its mirror image, and a sine their
        // difference.
        for (std::size_t x = 1; 2 * x < side; ++x) {
#pragma GCC unroll 2
            for (std::size_t i = 0; i < 2; ++i) {
                const Times own = get(line, 2 * x + i), mirror = get(line, 2 * (side - x) + i);
                put(hn::Add(own, mirror), line, 2 * x + i);
                put(hn::Sub(own, mirror), line, 2 * (side - x) + i);
            }
        }
        const std::size_t first = part == 0 ? 0 : width_;
        if (axis == 0) {
            sum_along(line, first + layout.amplitude_at(0));
        }
        std::size_t probe = 1;
        for (; probe + 2 <= layout.probes.size(); probe += 2) {
            project<2>(line, probe, first + 4 * axis);
        }
        if (probe < layout.probes.size()) {
            project<1>(line, probe, first + 4 * axis);
        }
    }

private:
    /// The probe at k = 0.
    HWY_INLINE void sum_along(const double* line, std::size_t place) const {
        Times real = get(line, 0), imaginary = get(line, 1);
        for (std::size_t x = 1; 2 * x <= probe_.system.lattice.side; ++x) {
            real = hn::Add(real, get(line, 2 * x));
            imaginary = hn::Add(imaginary, get(line, 2 * x + 1));
        }
        write(real, place);
        write(imaginary, place + 1);
    }

    /// On so many probes at once, which share the loads of the folded line.
    template <std::size_t Probes>
    HWY_INLINE void project(const double* line, std::size_t first_probe, std::size_t place) const {
        const std::size_t side = probe_.system.lattice.side;
        const std::size_t wave_size = 2 * (side / 2 + 1);
        const double* const waves = &probe_.waves[first_probe * wave_size];
        // The real and imaginary parts with the cosine, and then with the sine.
        std::array<std::array<Times, 4>, Probes> sums;
        for (std::size_t i = 0; i < Probes; ++i) {
            const Times cosine = all(waves[i * wave_size]);
            sums[i] = {hn::Mul(get(line, 0), cosine), hn::Mul(get(line, 1), cosine), all(0),
                       all(0)};
        }
        for (std::size_t x = 1; 2 * x <= side; ++x) {
#pragma GCC unroll 4
            for (std::size_t part = 0; part < 4; ++part) {
                const Times folded = get(line, 2 * (part < 2 ? x : side - x) + part % 2);
#pragma GCC unroll 2
                for (std::size_t i = 0; i < Probes; ++i) {
                    sums[i][part] =
                        hn::Add(sums[i][part],
                                hn::Mul(folded, all(waves[i * wave_size + 2 * x + part / 2])));
                }
            }
        }
#pragma GCC unroll 2
        for (std::size_t i = 0; i < Probes; ++i) {
            const std::size_t at = place + probe_.layout.amplitude_at(first_probe + i);
            write(sums[i][0], at);
            write(sums[i][1], at + 1);
            write(sums[i][2], at + 2);
            write(sums[i][3], at + 3);
        }
    }

    static HWY_INLINE std::size_t lanes() {
        return hn::Lanes(Tag());
    }
    static HWY_INLINE Times all(double value) {
        return hn::Set(Tag(), value);
    }
    static HWY_INLINE Times get(const double* from, std::size_t i) {
        return hn::Load(Tag(), from + i * lanes());
    }
    static HWY_INLINE void put(Times value, double* to, std::size_t i) {
        hn::Store(value, Tag(), to + i * lanes());
    }
    HWY_INLINE void write(Times value, std::size_t series) const {
        hn::Store(hn::Mul(value, all(scale_)), Tag(), out_ + series * stride_);
    }

    const ModeProbe& probe_;
    const double* counts_;
    double *fields_, *lines_, *out_;
    std::size_t stride_, width_;
    double scale_;
};

void project_block(ModeProbe& probe, const SnapshotBlock& block, Series series) {
    const std::size_t dimensions = probe.system.lattice.dimensions;
    for (std::size_t time = 0; time < block_times;
         time += hn::Lanes(hn::CappedTag<double, block_times>())) {
        const ProbeOfTimes times(probe, block, series, time);
        times.react();
        if (dimensions == 2) {
            times.move<true>();
        } else {
            times.move<false>();
        }
        for (std::size_t axis = 0; axis < dimensions; ++axis) {
            times.transform(axis, 0);
            times.transform(axis, 2);
        }
    }
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(project_block);

ModeProbe::ModeProbe(const CyclicSystem& its_system)
    : system(its_system),
      layout(system.lattice, 1),
      fields(5 * block_times * system.lattice.cells()),
      lines(4 * block_times * system.lattice.side * system.lattice.dimensions) {
    const std::size_t side = system.lattice.side;
    for (const std::size_t n : layout.probes) {
        for (std::size_t x = 0; 2 * x <= side; ++x) {
            const double size = n == 0 ? 1 : std::numbers::sqrt2;
            const double phase =
                two_pi * static_cast<double>(n * x % side) / static_cast<double>(side);
            waves.insert(waves.end(),
                         {size * std::cos(phase), 2 * x == side ? 0 : size * std::sin(phase)});
        }
    }
}

void ModeProbe::project(const SnapshotBlock& block, Series series) {
    HWY_DYNAMIC_DISPATCH(project_block)(*this, block, series);
}

}  // namespace rpswave
#endif
