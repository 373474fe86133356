#include "rpswave/theory/uniform_flow.hpp"

#include <Eigen/Dense>
#include <algorithm>

#include "rpswave/support/numbers.hpp"
#include "rpswave/theory/flux.hpp"

namespace rpswave {
namespace {

/// The logarithm of the share of a content that never appears. Its exponential is 0.
constexpr double log_of_none = -1e4;

// The Rosenbrock method RODAS (Hairer and Wanner 1996), whose last stage is its error.
constexpr std::size_t rodas_stages = 6;
constexpr double rodas_diagonal = 0.25;
using RodasTable = std::array<std::array<double, rodas_stages - 1>, rodas_stages>;
constexpr RodasTable rodas_offsets{
    {{},
     {1.544},
     {0.9466785280815826, 0.2557011698983284},
     {3.314825187068521, 2.896124015972201, 0.9986419139977817},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1}}};
constexpr RodasTable rodas_couplings{
    {{},
     {-5.6688},
     {-2.430093356833875, -0.2063599157091915},
     {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
     {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
     {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
      -6.058818238834054}}};

std::vector<Eigen::Index> places_of(const Contents& side, std::size_t slots, std::size_t species) {
    std::vector<Eigen::Index> places(slots);
    for (std::size_t slot = 0; slot < slots; ++slot) {
        places[slot] = static_cast<Eigen::Index>(place_of(side[slot], species + 1));
    }
    std::ranges::sort(places);
    return places;
}

bool can_happen(const Reaction& reaction, const std::vector<bool>& is_present) {
    return std::all_of(reaction.before.begin(), reaction.before.begin() + reaction.slots(),
                       [&](Content of) { return is_present[place_of(of, is_present.size())]; });
}

std::vector<bool> contents_that_appear(const System& system, const Shares& start) {
    std::vector<bool> is_present;
    for (const double share : start) {
        is_present.push_back(share > 0);
    }
    for (std::size_t round = 0; round < system.species; ++round) {
        for (const Reaction& reaction : system.reactions) {
            if (copies_in_cell(system, reaction) > 0 && can_happen(reaction, is_present)) {
                for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
                    is_present[place_of(reaction.after[slot], is_present.size())] = true;
                }
            }
        }
    }
    return is_present;
}

}  // namespace

Shares shares_of(std::span<const double> densities) {
    Shares shares = Shares::Zero(std::ssize(densities) + 1);
    std::ranges::copy(densities, shares.data());
    const double empty = 1 - shares.sum();
    shares[shares.size() - 1] = empty < least_share ? 0 : empty;
    return shares;
}

UniformFlow::UniformFlow(const System& system, const Shares& start)
    : start_(start), is_present_(contents_that_appear(system, start)), slowest_(infinity) {
    Eigen::MatrixXd products = Eigen::MatrixXd::Zero(start.size(), start.size());
    for (const Reaction& reaction : system.reactions) {
        const double rate = copies_in_cell(system, reaction) * reaction.rate;
        if (rate == 0 || !can_happen(reaction, is_present_)) {
            continue;
        }
        const auto before = places_of(reaction.before, reaction.slots(), system.species);
        const auto after = places_of(reaction.after, reaction.slots(), system.species);
        events_.push_back({rate, before});
        if (before == after) {
            continue;
        }
        Shares jump = Shares::Zero(start.size());
        for (std::size_t slot = 0; slot < before.size(); ++slot) {
            jump[before[slot]] -= 1;
            jump[after[slot]] += 1;
        }
        for (Eigen::Index changed = 0; changed < jump.size(); ++changed) {
            if (jump[changed] != 0) {
                add_term({{jump[changed] * rate, before}, changed});
            }
        }
        products.noalias() += jump * jump.transpose();
        slowest_ = std::min(slowest_, rate);
    }
    basis_ = span_of(products);
}

void UniformFlow::add_term(const Term& term) {
    const auto like = std::ranges::find_if(terms_, [&](const Term& other) {
        return other.changed == term.changed && other.factors == term.factors;
    });
    if (like == terms_.end()) {
        terms_.push_back(term);
    } else {
        like->rate += term.rate;
    }
}

Shares UniformFlow::logs_of(const Shares& shares) const {
    Shares logs = shares;
    for (Eigen::Index i = 0; i < logs.size(); ++i) {
        logs[i] = is_present_[static_cast<std::size_t>(i)]
                      ? std::log(shares[i] > 0 ? shares[i] : least_share)
                      : log_of_none;
    }
    return logs;
}

double UniformFlow::event_rate(const Shares& shares) const {
    double sum = 0;
    for (const Product& event : events_) {
        auto rate = static_cast<double>(event.rate);
        for (const Eigen::Index factor : event.factors) {
            rate *= shares[factor];
        }
        sum += rate;
    }
    return sum;
}

std::vector<double> UniformFlow::relative_terms(const Shares& logs) const {
    // Above this, no product of three shares underflows.
    constexpr double least_plain_log = -200;
    const bool is_plain = logs.minCoeff() > least_plain_log;
    const Shares shares = logs.array().exp();
    std::vector<double> values;
    values.reserve(terms_.size());
    for (const Term& term : terms_) {
        double product = 1;
        double exponent = 0;
        bool is_divided = false;
        for (const Eigen::Index factor : term.factors) {
            if (factor == term.changed && !is_divided) {
                is_divided = true;
            } else {
                product *= shares[factor];
                exponent += logs[factor];
            }
        }
        if (!is_divided) {
            product /= shares[term.changed];
            exponent -= logs[term.changed];
        }
        values.push_back(static_cast<double>(term.rate) *
                         (is_plain ? product : std::exp(exponent)));
    }
    return values;
}

Shares UniformFlow::summed(const std::vector<double>& terms) const {
    Shares sums = Shares::Zero(start_.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
        sums[terms_[i].changed] += terms[i];
    }
    return sums;
}

Shares UniformFlow::slopes(const Shares& logs) const {
    return summed(relative_terms(logs));
}

bool UniformFlow::is_still(const Shares& logs) const {
    constexpr double negligible_log = -40;
    constexpr double rounding = 1e-14;
    std::vector<double> terms = relative_terms(logs);
    const Shares net = summed(terms);
    std::ranges::transform(terms, terms.begin(), [](double term) { return std::abs(term); });
    const Shares gross = summed(terms);
    for (Eigen::Index i = 0; i < logs.size(); ++i) {
        if (!(std::abs(net[i]) <= rounding * gross[i] ||
              (logs[i] < negligible_log && net[i] < 0))) {
            return false;
        }
    }
    return true;
}

UniformFlow::Step UniformFlow::stepped(const Shares& logs, double step) const {
    const std::vector<double> terms = relative_terms(logs);
    Eigen::MatrixXd matrix =
        Eigen::MatrixXd::Identity(logs.size(), logs.size()) / (rodas_diagonal * step);
    for (std::size_t i = 0; i < terms.size(); ++i) {
        const Term& term = terms_[i];
        matrix(term.changed, term.changed) += terms[i];
        for (const Eigen::Index factor : term.factors) {
            matrix(term.changed, factor) -= terms[i];
        }
    }
    const Eigen::PartialPivLU<Eigen::MatrixXd> solver(matrix);
    std::array<Shares, rodas_stages> stages;
    Shares at;
    for (std::size_t stage = 0; stage < rodas_stages; ++stage) {
        at = logs;
        for (std::size_t earlier = 0; earlier < stage; ++earlier) {
            at += rodas_offsets[stage][earlier] * stages[earlier];
        }
        Shares source = stage == 0 ? summed(terms) : slopes(at);
        for (std::size_t earlier = 0; earlier < stage; ++earlier) {
            source += rodas_couplings[stage][earlier] / step * stages[earlier];
        }
        stages[stage] = solver.solve(source);
    }
    at += stages.back();
    at.array() -= std::log(at.array().exp().sum());
    return {at, stages.back()};
}

Shares UniformFlow::change(const Shares& shares) const {
    std::array<long double, content_count> sums{};
    for (const Term& term : terms_) {
        long double value = term.rate;
        for (const Eigen::Index factor : term.factors) {
            value *= shares[factor];
        }
        sums[static_cast<std::size_t>(term.changed)] += value;
    }
    Shares rounded(shares.size());
    std::transform(sums.begin(), sums.begin() + shares.size(), rounded.data(),
                   [](long double sum) { return static_cast<double>(sum); });
    return rounded;
}

std::pair<Eigen::MatrixXd, double> UniformFlow::jacobian(const Shares& shares) const {
    Eigen::MatrixXd full = Eigen::MatrixXd::Zero(shares.size(), shares.size());
    double largest = 0;
    for (const Term& term : terms_) {
        for (std::size_t varied = 0; varied < term.factors.size(); ++varied) {
            auto slope = static_cast<double>(term.rate);
            for (std::size_t other = 0; other < term.factors.size(); ++other) {
                slope *= other == varied ? 1 : shares[term.factors[other]];
            }
            full(term.changed, term.factors[varied]) += slope;
            largest = std::max(largest, std::abs(slope));
        }
    }
    const Eigen::MatrixXd projected = basis_.transpose() * full;
    return {projected * basis_, largest};
}

std::optional<Shares> UniformFlow::fixed_point_near(const Shares& shares, double reach) const {
    if (basis_.cols() == 0) {
        return start_;
    }
    // This restores the conserved sums, which steps keep only to their tolerance.
    const Eigen::VectorXd moved = basis_.transpose() * (shares - start_);
    Shares point = start_ + basis_ * moved;
    double largest_slope = 0;
    // A multiple root is approached by a constant factor at each step.
    for (int step = 0; step < 100; ++step) {
        const auto [matrix, largest] = jacobian(point);
        const Eigen::VectorXd source = basis_.transpose() * change(point);
        const Eigen::VectorXd correction = matrix.fullPivLu().solve(source);
        if (!(correction.norm() <= reach)) {
            return std::nullopt;
        }
        point -= basis_ * correction;
        largest_slope = std::max(largest_slope, largest);
        if (correction.norm() < 1e-15) {
            break;
        }
    }
    if (change(point).norm() > 1e-11 * largest_slope || point.minCoeff() < -1e-10) {
        return std::nullopt;
    }
    for (double& share : point) {
        share = share < least_share ? 0 : share;
    }
    return point;
}

UniformFlow::Linearised UniformFlow::linearised(const Shares& shares) const {
    if (basis_.cols() == 0) {
        return {};
    }
    const auto [matrix, largest] = jacobian(shares);
    const Eigen::ComplexSchur<Eigen::MatrixXd> schur(matrix);
    if (schur.info() != Eigen::Success || !matrix.allFinite()) {
        return {{not_a_number}};
    }
    Linearised found{.rates = {}, .rounding = 1e-13 * largest};
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
        found.rates.push_back(schur.matrixT()(i, i));
    }
    std::ranges::sort(found.rates, std::greater(), [](auto rate) { return rate.real(); });
    return found;
}

Shares UniformFlow::towards(const Shares& from, const Shares& target) const {
    constexpr double most_of_the_way = 0.99;
    const Eigen::VectorXd moved = basis_.transpose() * (target - from);
    const Shares way = basis_ * moved;
    double part = 1;
    for (Eigen::Index i = 0; i < way.size(); ++i) {
        if (way[i] < -least_share) {
            part = std::min(part, most_of_the_way * from[i] / -way[i]);
        }
    }
    return from + part * way;
}

}  // namespace rpswave
