#include "rpswave/find/bracket_search.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "rpswave/find/sites.hpp"
#include "rpswave/measure/flags.hpp"

namespace rpswave {
namespace {

// These numbers fix the path of a search, and so are part of what a saved one means.
constexpr double geometric_ratio = 30;
constexpr double scan_spacing = 1.0 / (scanned_values - 1);
/// A stage near a root adds this share to the realisations there.
constexpr double near_growth = 0.4;
/// Of a stage, for each of its two outer points. They give the slope, and the middle one the level.
constexpr double flank_share = 0.125;
/// They stand where they should be so many of their errors from the level.
constexpr double flank_errors = 3.5;
/// A site whose side is in doubt gets this many times its realisations more.
constexpr double doubt_growth = 2;
/// Outside a bracket, a site that is nearer the level than so many errors may hide a second
/// crossing. It may have up to the given share of all realisations.
constexpr double suspect_errors = 0.5;
constexpr double suspect_share = 0.125;
/// A site within so many errors of the level may be on it.
constexpr double touching_errors = 2.5;
/// How near a search goes to a flagged site, and how closely it looks at a turning point.
constexpr double least_gap_to_flags = scan_spacing / 12;
constexpr double least_gap_at_turn = scan_spacing / 3;
/// Values have six digits of the range, so a narrower bracket cannot be divided.
constexpr double least_bracket = 2e-5;
constexpr double place_rounding = 1e-6;

bool is_geometric(const Bracket& between) {
    return between.low > 0 && between.high >= geometric_ratio * between.low;
}

/// Its side is in doubt, and more realisations would still lower its error.
bool may_become_clear(const Site& site) {
    return site.side() == 0 && site.excess.error > site.bias / 2;
}

class BracketSearch {
public:
    using Measure = std::function<std::optional<TrialOutcome>(const Trial&)>;

    BracketSearch(const SearchTask& task, const Measure& measure)
        : task_(task), measure_(measure) {}

    SearchAnswer follow() {
        for (std::size_t step = 0; step < scanned_values; ++step) {
            ask(static_cast<double>(step) * scan_spacing, 0);
        }
        std::optional<CurveStatus> status;
        while (!status) {
            status = measure_stage();
            status = status ? status : plan_stage();
        }
        answer_.status = *status;
        return answer_;
    }

private:
    /// The indices of two trusted sites.
    using Ends = std::pair<std::size_t, std::size_t>;

    double value_at(double place) const { return value_between(task_.between, place); }
    double scale_at(double place) const {
        const auto [low, high] = task_.between;
        return is_geometric(task_.between) ? value_at(place) * std::log(high / low) : high - low;
    }

    void ask(double place, double realisations) {
        stage_.push_back(
            {std::clamp(place, 0.0, 1.0),
             task_.pack * std::ceil(std::max(task_.least, realisations) / task_.pack)});
    }

    /// Rounding keeps the last bits of a fit, which may differ between processors, out of the
    /// choice.
    double unused_value(double place) {
        const double step = std::pow(10, std::floor(std::log10(scale_at(place))) - 6);
        double steps = std::round(value_at(place) / step);
        double value = 0;
        do {
            value = std::clamp(round_to_digits(steps * step + 0.0, 15), task_.between.low,
                               task_.between.high);
            steps += place < 0.5 ? 1 : -1;
        } while (!used_.insert(value).second);
        return value;
    }

    /// Nothing while the search goes on.
    std::optional<CurveStatus> measure_stage() {
        double wanted = 0;
        for (const Site& site : stage_) {
            wanted += site.realisations;
        }
        if (answer_.realisations + wanted > task_.budget) {
            if (!answer_.brackets.empty()) {
                return CurveStatus::budget_spent;
            }
            return std::ranges::all_of(sites_, &Site::is_trusted) ? CurveStatus::unresolved
                                                                  : give_up({0, sites_.size() - 1});
        }
        std::vector<Trial> trials;
        bool is_complete = true;
        for (Site& site : stage_) {
            const auto outcome = measure_(trials.emplace_back(
                Trial{unused_value(site.place), static_cast<std::uint32_t>(site.realisations)}));
            is_complete = is_complete && outcome;
            if (outcome) {
                const auto& [number, bias, flags] = *outcome;
                // A number that never varies is still known only to its last digits.
                const double rounding =
                    1e-12 * (std::abs(number.value) + std::abs(task_.level)) + 1e-100;
                const double variance =
                    std::isnan(number.error)
                        ? not_a_number
                        : std::max(square(rounding), square(number.error) - square(bias));
                site = {site.place,
                        site.realisations,
                        {number.value - task_.level, std::sqrt(variance)},
                        bias,
                        flags};
            }
        }
        if (!is_complete) {
            answer_.next = trials;
            return CurveStatus::unfinished;
        }
        answer_.realisations += wanted;
        std::ranges::for_each(stage_, [this](const Site& site) { take(site); });
        stage_.clear();
        return std::nullopt;
    }

    void take(const Site& site) {
        const auto at = std::ranges::lower_bound(sites_, site.place, {}, &Site::place);
        if (at != sites_.end() && at->place == site.place) {
            at->add(site);
        } else {
            sites_.insert(at, site);
        }
    }

    std::vector<Site> trusted_between(std::size_t first, std::size_t last) const {
        std::vector<Site> trusted;
        std::ranges::copy_if(std::span(sites_).subspan(first, last - first + 1),
                             std::back_inserter(trusted), &Site::is_trusted);
        return trusted;
    }

    std::optional<CurveStatus> plan_stage() {
        std::vector<Ends> changes;
        std::optional<std::size_t> last_clear;
        answer_.brackets.clear();
        answer_.so_far = {};
        for (std::size_t at = 0; at < sites_.size(); ++at) {
            if (!sites_[at].is_trusted() || sites_[at].side() == 0) {
                continue;
            }
            if (last_clear && sites_[*last_clear].side() != sites_[at].side()) {
                changes.emplace_back(*last_clear, at);
                answer_.brackets.push_back(
                    {value_at(sites_[*last_clear].place), value_at(sites_[at].place)});
            }
            last_clear = at;
        }
        if (changes.size() > 1) {
            return CurveStatus::several_crossings;
        }
        return changes.empty() ? seek_both_sides() : close_in(changes.front());
    }

    std::optional<CurveStatus> seek_both_sides() {
        const std::vector<Site> trusted = trusted_between(0, sites_.size() - 1);
        if (trusted.empty()) {
            return give_up({0, sites_.size() - 1});
        }
        // The site that is likeliest to lie on each missing side is measured until that is clear.
        const auto [lowest, highest] = std::ranges::minmax(trusted, {}, &Site::distance);
        if (may_become_clear(lowest)) {
            ask(lowest.place, doubt_growth * lowest.realisations);
        }
        if (may_become_clear(highest) && highest.place != lowest.place) {
            ask(highest.place, doubt_growth * highest.realisations);
        }
        approach_flags({0, sites_.size() - 1});
        look_at_turn(trusted);
        if (!stage_.empty()) {
            return std::nullopt;
        }
        if (lowest.side() == 0 || highest.side() == 0) {
            answer_.flags = aliased;
            return CurveStatus::unresolved;
        }
        return trusted.size() < sites_.size() ? give_up({0, sites_.size() - 1})
                                              : CurveStatus::no_crossing;
    }

    /// Where the number comes nearest to the level and turns back, it may cross between two sites.
    void look_at_turn(const std::vector<Site>& trusted) {
        const auto nearest = std::ranges::min_element(
            trusted, {}, [](const Site& site) { return std::abs(site.excess.value); });
        if (nearest == trusted.begin() || nearest + 1 == trusted.end()) {
            return;
        }
        for (const double other : {(nearest - 1)->place, (nearest + 1)->place}) {
            const double gap = std::abs(other - nearest->place);
            if (gap > least_gap_at_turn && gap <= scan_spacing) {
                ask((other + nearest->place) / 2, 0);
            }
        }
    }

    /// Halves each gap between a trusted site and one that is not.
    void approach_flags(const Ends& ends) {
        for (std::size_t at = ends.first; at < ends.second; ++at) {
            const Site& one = sites_[at];
            const Site& next = sites_[at + 1];
            if (one.is_trusted() != next.is_trusted() &&
                next.place - one.place > least_gap_to_flags) {
                ask((one.place + next.place) / 2, 0);
            }
        }
    }

    CurveStatus give_up(const Ends& ends) {
        for (std::size_t at = ends.first; at <= ends.second; ++at) {
            answer_.flags |= sites_[at].flags;
        }
        return CurveStatus::unreliable;
    }

    void check_outside(const Ends& ends) {
        const Site* suspect = nullptr;
        double least = suspect_errors;
        for (std::size_t at = 0; at < sites_.size(); ++at) {
            const Site& site = sites_[at];
            if ((at < ends.first || at > ends.second) && site.is_trusted() &&
                site.realisations < suspect_share * answer_.realisations) {
                const double distance =
                    site.distance() * sites_[at < ends.first ? ends.first : ends.second].side();
                suspect = distance < least ? &site : suspect;
                least = std::min(least, distance);
            }
        }
        if (suspect != nullptr) {
            ask(suspect->place, doubt_growth * suspect->realisations);
        }
    }

    std::optional<CurveStatus> close_in(const Ends& ends) {
        const std::vector<Site> inside = trusted_between(ends.first, ends.second);
        double near = 0;
        double flagged = 0;
        for (std::size_t at = ends.first + 1; at < ends.second; ++at) {
            (sites_[at].is_trusted() ? near : flagged) += sites_[at].realisations;
        }
        // A fault that shows at some of these points may be hidden at the others.
        if (2 * flagged > near) {
            approach_flags(ends);
            return stage_.empty() ? std::optional(give_up(ends)) : std::nullopt;
        }
        check_outside(ends);
        const double low = inside.front().place;
        const double high = inside.back().place;
        const double guess = monotonic_root(inside);
        auto root = local_root(trusted_between(0, sites_.size() - 1), guess);
        if (root && (root->place.value < low || root->place.value > high ||
                     (root->slope > 0) != (inside.back().side() > 0))) {
            root.reset();
        }
        // Where the number jumps, the crossing is anywhere in the bracket.
        Estimate best{(low + high) / 2, (high - low) / std::sqrt(12.0)};
        // A parabola also fits a jump, unless some site has shown that the number takes the level.
        const bool is_touched = std::ranges::any_of(
            inside, [](const Site& site) { return std::abs(site.distance()) < touching_errors; });
        if (root && root->is_firm && is_touched &&
            std::hypot(root->place.error, root->bias) < best.error) {
            best = widened(root->place, std::hypot(root->bias, place_rounding));
        }
        const double scale = scale_at(best.value);
        answer_.so_far = {value_at(best.value), best.error * scale};
        if (stage_.empty() && answer_.so_far.error <= task_.tolerance) {
            answer_.crossing = answer_.so_far;
            return CurveStatus::found;
        }
        if (high - low < least_bracket ||
            (root && root->bias * scale > task_.tolerance && root->place.error < root->bias / 2)) {
            return CurveStatus::unresolved;
        }
        const double realisations = near_growth * near;
        const double of_flank = std::max(task_.least, flank_share * realisations);
        double centre = guess;
        double reach = (high - low) / 4;
        if (root) {
            const Site typical = std::ranges::max(inside, {}, &Site::realisations);
            const double error = typical.excess.error * std::sqrt(typical.realisations / of_flank);
            centre = root->place.value;
            reach = std::clamp(flank_errors * error / std::abs(root->slope), least_bracket / 4,
                               scan_spacing);
        } else {
            centre = std::clamp(guess, low + 1.5 * reach, high - 1.5 * reach);
        }
        ask(centre - reach, of_flank);
        ask(centre, (1 - 2 * flank_share) * realisations);
        ask(centre + reach, of_flank);
        return std::nullopt;
    }

    const SearchTask& task_;
    const Measure& measure_;
    std::vector<Site> sites_;  ///< sorted
    std::vector<Site> stage_;  ///< the next to measure
    std::set<double> used_;
    SearchAnswer answer_;
};

}  // namespace

double value_between(const Bracket& between, double place) {
    return is_geometric(between) ? between.low * std::pow(between.high / between.low, place)
                                 : between.low + (between.high - between.low) * place;
}

SearchAnswer follow_brackets(
    const SearchTask& task,
    const std::function<std::optional<TrialOutcome>(const Trial&)>& measure) {
    return BracketSearch(task, measure).follow();
}

}  // namespace rpswave
