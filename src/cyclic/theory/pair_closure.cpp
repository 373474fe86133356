#include "rpswave/cyclic/theory/pair_closure.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/cyclic/theory/triple_sums.hpp"

namespace rpswave {

Lorentzians linear_lorentzians(const Rates& rates, const Wavenumbers& wavenumbers) {
    Lorentzians lines;
    for (const auto& wave : wavenumbers.waves) {
        const Modes modes = linear_noise_modes(rates, wave.q);
        lines.push_back({{{modes.total_damping, modes.total_noise}, {modes.damping, modes.noise}}});
    }
    return lines;
}

PairClosure::PairClosure(const Rates& rates, double inverse_capacity,
                         const Wavenumbers& wavenumbers, const Lorentzians& inner, bool triples)
    : rates_(rates),
      epsilon_(3 * inverse_capacity),
      wavenumbers_(&wavenumbers),
      kappa_(rates.sigma / 6, std::numbers::sqrt3 * (rates.sigma + 2 * rates.zeta) / 6) {
    const auto neighbours = 2 * static_cast<double>(wavenumbers.lattice.dimensions);
    double response = 0;
    for (std::size_t i = 0; i < inner.size(); ++i) {
        const auto& [total, cyclic] = inner[i];
        const auto& wave = wavenumbers.waves[i];
        legs_.push_back(
            {wave.q, total.variance(), cyclic.variance(), total.damping, cyclic.damping});
        for (const ModeKind kind : {total_mode, cyclic_mode}) {
            const double part = epsilon_ * wave.share * inner[i][kind].variance();
            in_cell_[kind] += part;
            across_edge_[kind] += part * (1 - wave.q / neighbours);
        }
        response += wave.share * cyclic.variance() / cyclic.damping;
    }
    const double beta = rates.beta;
    const double crowding = beta + rates.sigma / 3;
    const double push = rates.sigma * in_cell_[cyclic_mode] / 3 - crowding * in_cell_[total_mode];
    filled_ = (beta + std::sqrt(square(beta) + 4 * crowding * push)) / (2 * crowding);

    if (const double hopf = rates.hopf_frequency(); hopf > 0) {
        const Complex cubic = (beta + kappa_) * rates.sigma / (3 * beta) -
                              Complex(0, 2 * squared_modulus(kappa_) / (3 * hopf));
        screening_ = epsilon_ * cubic.real() * response;
        detuning_ = 4 * squared_modulus(cubic * in_cell_[cyclic_mode]) / (legs_[0].damping * hopf);
        if (triples) {
            add_triples(cubic);
        }
    }
}

void PairClosure::add_triples(Complex cubic) {
    std::vector<double> dampings;
    std::vector<double> variances;
    for (const Leg& leg : legs_) {
        dampings.push_back(leg.damping);
        variances.push_back(leg.variance);
    }
    const double strength = square(in_cell_[cyclic_mode]) / (1 + 2 * screening_);
    const double modulus = 2 * squared_modulus(cubic);
    for (const auto& [two, three] : triple_sums(*wavenumbers_, dampings, variances)) {
        triples_.push_back({(4.0 * cubic * cubic + modulus) * strength,
                            modulus * strength * three / two,
                            {},
                            square(in_cell_[cyclic_mode] / epsilon_) / two});
    }
}

Complex PairClosure::bare_rate(ModeKind kind, double q) const {
    const auto& [beta, sigma, zeta, mu, hop, swap] = rates_;
    if (kind == total_mode) {
        return 2 * (beta + sigma / 3) * filled_ - beta + hop * q;
    }
    return 3 * mu - beta + (beta + kappa_) * filled_ + (hop + (swap - hop) * filled_) * q;
}

double PairClosure::mean_noise(ModeKind kind, double q) const {
    const auto& [beta, sigma, zeta, mu, hop, swap] = rates_;
    const double f = filled_;
    const double meetings = (f * f + in_cell_[total_mode] - in_cell_[cyclic_mode]) / 9;
    const double total =
        2 * sigma * meetings + 2 * hop * q * (f * (1 - f) - across_edge_[total_mode]) / 3;
    if (kind == total_mode) {
        return total;
    }
    const double unlike_neighbours = f * f + across_edge_[total_mode] - across_edge_[cyclic_mode];
    return total + 3 * zeta * meetings + 2 * mu * f + 2 * swap * q * unlike_neighbours / 3;
}

template <class Use>
PairClosure::Dressed PairClosure::dress(ModeKind kind, std::size_t wave, Use use) const {
    const Rates& r = rates_;
    const double f = filled_;
    const double crowding = r.beta + r.sigma / 3;
    const double hopf = r.hopf_frequency();
    const Leg& k = legs_[wave];

    // How a total and a cyclic mode drive a cyclic one.
    const auto mixing = [&](const Leg& total, const Leg& cyclic) {
        return (r.swap - r.hop) * (total.q - cyclic.q) - r.beta - kappa_;
    };
    // The noise between two modes changes with a third, by reactions and by moves. Each slope is
    // named by the noise, and then by that third mode.
    const auto slope = [](auto reactions, double moves) {
        return [local = reactions / 3.0, per_q = moves / 3](double q) { return local + per_q * q; };
    };
    const double growth = r.beta * (1 - 2 * f) + 2 * r.sigma * f / 3;
    const Complex turned = r.beta * (1 - f) + r.sigma * f * Complex(1, std::numbers::sqrt3) / 6.0;
    const auto total_by_total = slope(growth, r.hop * (1 - 2 * f));
    const auto cyclic_by_total =
        slope(growth + 2 * r.zeta * f + 6 * r.mu, r.hop * (1 - 2 * f) + 2 * r.swap * f);
    const auto cross_by_cyclic = slope(turned, r.hop * (1 - f));
    const auto skew_by_cyclic = slope(turned + r.zeta * f + 3 * r.mu, r.hop * (1 - f) + r.swap * f);
    const Complex third_moment(0, std::numbers::sqrt3 * r.zeta * f * f / 9);

    Dressed dressed{bare_rate(kind, k.q), mean_noise(kind, k.q), {}};
    const auto feel = [&dressed](const Drive& drive) {
        const Complex lifetime = reciprocal(drive.denominator);
        dressed.rate -= drive.gain * lifetime;
        dressed.noise += 2 * (drive.source * lifetime).real();
    };
    const double weight = epsilon_ / static_cast<double>(wavenumbers_->lattice.cells());
    const Complex own = kind == total_mode ? Complex(k.total_damping) : Complex(k.damping, -hopf);
    const auto add = [&](std::size_t family, auto vertex, auto response, auto source,
                         Complex rate) {
        const Drive drive{weight * vertex * response, weight * vertex * source, rate, rate + own};
        feel(drive);
        use(family, drive);
    };
    wavenumbers_->for_each_split(wave, [&](std::size_t first, std::size_t second) {
        const Leg& p = legs_[first];
        const Leg& m = legs_[second];
        // A move's noise sees the two other legs' q, less that of the third.
        const double at_k = p.q + m.q - k.q;
        const double at_p = k.q + m.q - p.q;
        const double at_m = k.q + p.q - m.q;
        if (kind == total_mode) {
            add(0, -crowding,
                total_by_total(at_k) - 2 * crowding * (p.total_variance + m.total_variance),
                total_by_total(at_p) * p.total_variance + total_by_total(at_m) * m.total_variance -
                    2 * crowding * p.total_variance * m.total_variance,
                p.total_damping + m.total_damping);
            // The imaginary parts cancel between (p, m) and (m, p).
            add(1, r.sigma / 3,
                cyclic_by_total(at_k) + mixing(k, p).real() * p.variance +
                    mixing(k, m).real() * m.variance,
                cross_by_cyclic(at_p).real() * p.variance +
                    cross_by_cyclic(at_m).real() * m.variance +
                    r.sigma / 3 * p.variance * m.variance,
                p.damping + m.damping);
            return;
        }
        add(0, mixing(p, m),
            cross_by_cyclic(at_k) + mixing(p, k) * p.total_variance + r.sigma / 3 * m.variance,
            cyclic_by_total(at_p) * p.total_variance +
                std::conj(cross_by_cyclic(at_m) + mixing(p, m) * p.total_variance) * m.variance,
            {p.total_damping + m.damping, hopf});
        add(1, kappa_, skew_by_cyclic(at_k) + 2 * (p.variance + m.variance) * std::conj(kappa_),
            skew_by_cyclic(at_p) * p.variance + skew_by_cyclic(at_m) * m.variance +
                2 * p.variance * m.variance * std::conj(kappa_) + third_moment,
            {p.damping + m.damping, -2 * hopf});
    });
    if (kind == cyclic_mode && !triples_.empty()) {
        Drive drive = triples_[wave];
        feel(drive);
        drive.rate = drive.denominator - std::conj(dressed.rate);
        dressed.triples = drive;
    }
    return dressed;
}

Lorentzian PairClosure::corrected(ModeKind kind, std::size_t wave) const {
    const Dressed dressed = dress(kind, wave, [](std::size_t, const Drive&) {});
    return {dressed.rate.real(), dressed.noise};
}

Memory PairClosure::memory(ModeKind kind, std::size_t wave) const {
    // Pairs that turn alike are condensed together, so that no two terms have the same rate.
    const bool turn_alike = kind == total_mode || rates_.hopf_frequency() == 0;
    std::vector<std::vector<Drive>> families(turn_alike ? 1 : 2);
    const Dressed dressed = dress(kind, wave, [&](std::size_t family, const Drive& drive) {
        families[turn_alike ? 0 : family].push_back(drive);
    });
    Memory memory{Lorentzian{dressed.rate.real(), dressed.noise}.variance(),
                  bare_rate(kind, legs_[wave].q),
                  dressed.rate,
                  {}};
    const auto term_of = [&memory](const Drive& drive) {
        return Memory::Term{
            drive.gain,
            (drive.gain * memory.variance + drive.source) * reciprocal(drive.denominator),
            drive.rate};
    };
    for (const auto& family : families) {
        std::vector<Memory::Term> terms(family.size());
        std::ranges::transform(family, terms.begin(), term_of);
        memory.add_condensed(terms);
    }
    if (dressed.triples) {
        memory.terms.push_back(term_of(*dressed.triples));
    }
    return memory;
}

}  // namespace rpswave
