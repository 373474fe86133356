#include "rpswave/cyclic/cyclic_model.hpp"

#include "rpswave/support/precondition.hpp"

namespace rpswave {

namespace {

/// The order of the rules, and the signature, are part of the released random streams.
Model describe_cyclic(const std::function<Rates(const Conditions&)>& rates_in) {
    constexpr double most_rate = 1e12;
    Model model{{"A", "B", "C"},
                {{"beta", 1, "birth rate", 0, most_rate, {"β", "\u0392"}},
                 {"sigma", 1, "selection rate", 0, most_rate, {"σ", "Σ"}},
                 {"zeta", 0.6, "replacement rate", 0, most_rate, {"ζ", "\u0396"}},
                 {"mu",
                  0.043,
                  "mutation rate",
                  0,
                  most_rate,
                  {"μ", "\u00b5", "\u039c"},
                  {"mutation", "mutation-rate"}},
                 {"delta",
                  0.5,
                  "hop diffusivity",
                  0,
                  most_rate,
                  {"δ", "Δ"},
                  {"h", "hop", "diffusion", "diffusivity"}},
                 {"exchange", 0, "exchange diffusivity", 0, most_rate}}};
    model.rates_only_rise = true;
    const auto add = [&](Reach reach, Contents before, Contents after, double Rates::*rate) {
        model.rules.push_back({{reach, before, after}, [=](const Conditions& conditions) {
                                   return rates_in(conditions).*rate;
                               }});
    };
    for (const Content self : {Content{0}, Content{1}, Content{2}}) {
        const auto prey = static_cast<Content>((self + 1) % 3);
        const auto predator = static_cast<Content>((self + 2) % 3);
        add(Reach::cell, {self, vacancy}, {self, self}, &Rates::beta);
        add(Reach::cell, {self, prey}, {self, vacancy}, &Rates::sigma);
        add(Reach::cell, {self, prey}, {self, self}, &Rates::zeta);
        add(Reach::slot, {self}, {prey}, &Rates::mu);
        add(Reach::slot, {self}, {predator}, &Rates::mu);
        add(Reach::edge, {self, vacancy}, {vacancy, self}, &Rates::hop);
        add(Reach::edge, {vacancy, self}, {self, vacancy}, &Rates::hop);
        add(Reach::edge, {self, prey}, {prey, self}, &Rates::swap);
        add(Reach::edge, {self, predator}, {predator, self}, &Rates::swap);
    }
    model.start_densities = [=](const Conditions& conditions) {
        return std::vector(cyclic_species, rates_in(conditions).fixed_point());
    };
    model.signature = [=](const Conditions& conditions) {
        const auto [beta, sigma, zeta, mu, hop, swap] = rates_in(conditions);
        return std::vector{beta, sigma, zeta, mu, hop, swap};
    };
    return model;
}

Rates rates_in_order(const std::vector<double>& values) {
    return {values[0], values[1], values[2], values[3], values[4], values[5]};
}

}  // namespace

Rates rates_at(const Conditions& conditions) {
    precondition(conditions.point.values.size() == capacity_at + 1,
                 "the point is one of the built-in model");
    Rates rates = rates_in_order(conditions.point.values);
    rates.hop = conditions.lattice.rate_of(conditions.point[delta_at], conditions.length);
    rates.swap = conditions.lattice.rate_of(conditions.point[exchange_at], conditions.length);
    return rates;
}

const Model& cyclic_model() {
    static const Model model = describe_cyclic(rates_at);
    return model;
}

CyclicSystem CyclicSystem::at(const Conditions& conditions) {
    return {rates_at(conditions), conditions.lattice,
            static_cast<Count>(conditions.point.capacity())};
}

CyclicSystem::operator System() const {
    static const Model by_rates = describe_cyclic(
        [](const Conditions& conditions) { return rates_in_order(conditions.point.values); });
    const auto [beta, sigma, zeta, mu, hop, swap] = rates;
    return by_rates.at({{{beta, sigma, zeta, mu, hop, swap, 1.0 * capacity}}, lattice});
}

}  // namespace rpswave
