#pragma once

#include <algorithm>
#include <span>

#include "rpswave/model/reactions.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// [cell][content]
using Densities = std::vector<double>;

/// A few cells' values [content][cell]: a reaction is then one vector loop within the cache.
inline constexpr std::size_t strip_cells = 32;
using Strip = std::array<std::array<double, strip_cells>, content_count>;

/// The reaction table's rate equations.
class RateEquations {
public:
    /// If `width` is one more than the species, the vacancies are a variable too. Otherwise they
    /// are what the species leave.
    RateEquations(const System& system, std::size_t width)
        : species_(system.species),
          width_(width),
          table_(system.reactions),
          cells_(1 + system.lattice.edges_per_cell()) {
        for (Reaction& reaction : table_) {
            for (Contents* side : {&reaction.before, &reaction.after}) {
                std::ranges::replace(*side, vacancy, static_cast<Content>(species_));
            }
        }
        for (std::size_t route = 0; route < cells_.size(); ++route) {
            for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
                cells_[route].push_back(route == 0 ? cell : system.lattice.next(cell, route - 1));
            }
        }
    }

    void operator()(const Densities& densities, Densities& change, double /*time*/) const {
        std::fill(change.begin(), change.end(), 0.0);
        for (std::size_t first = 0; first < cells_[0].size(); first += strip_cells) {
            const auto cells_on = [&](std::size_t route) {
                return std::span(cells_[route])
                    .subspan(first, std::min(strip_cells, cells_[0].size() - first));
            };
            const Strip here = gather(densities, cells_on(0));
            Strip change_here{};
            react(false, here, here, change_here, change_here);
            for (std::size_t route = 1; route < cells_.size(); ++route) {
                Strip change_there{};
                react(true, here, gather(densities, cells_on(route)), change_here, change_there);
                scatter(change_there, cells_on(route), change);
            }
            scatter(change_here, cells_on(0), change);
        }
    }

private:
    Strip gather(const Densities& densities, std::span<const std::size_t> cells) const {
        Strip strip{};
        for (std::size_t i = 0; i < cells.size(); ++i) {
            double left = 1;
            for (std::size_t species = 0; species < width_; ++species) {
                strip[species][i] = densities[cells[i] * width_ + species];
                left -= strip[species][i];
            }
            strip[species_][i] = width_ > species_ ? strip[species_][i] : left;
        }
        return strip;
    }

    void scatter(const Strip& strip, std::span<const std::size_t> cells, Densities& change) const {
        for (std::size_t i = 0; i < cells.size(); ++i) {
            for (std::size_t species = 0; species < width_; ++species) {
                change[cells[i] * width_ + species] += strip[species][i];
            }
        }
    }

    void react(bool on_edge, const Strip& here, const Strip& there, Strip& change_here,
               Strip& change_there) const {
        for (const Reaction& reaction : table_) {
            if ((reaction.reach == Reach::edge) != on_edge) {
                continue;
            }
            Strip::value_type flux = here[reaction.before[0]];
            for (std::size_t i = 0; i < strip_cells; ++i) {
                flux[i] *= reaction.rate *
                           (reaction.reach == Reach::slot ? 1 : there[reaction.before[1]][i]);
            }
            for (std::size_t i = 0; reaction.reach == Reach::triple && i < strip_cells; ++i) {
                flux[i] *= here[reaction.before[2]][i];
            }
            for (std::size_t side = 0; side < reaction.slots(); ++side) {
                Strip& change = side == 0 ? change_here : change_there;
                if (reaction.before[side] != reaction.after[side]) {
                    add(-1, flux, reaction.before[side], change);
                    add(+1, flux, reaction.after[side], change);
                }
            }
        }
    }

    void add(double sign, const Strip::value_type& flux, Content content, Strip& change) const {
        if (content < width_) {
            for (std::size_t i = 0; i < strip_cells; ++i) {
                change[content][i] += sign * flux[i];
            }
        }
    }

    std::size_t species_, width_;
    std::vector<Reaction> table_;
    std::vector<std::vector<std::size_t>> cells_;  ///< each cell; then its next along each axis
};

}  // namespace rpswave
