// A random small model. Its master equation is built here, from the propensities that the manual
// gives.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "engine/master_equation.hpp"
#include "rpswave/config/model_file/model_file.hpp"

namespace rpswave::test {

struct DrawnModel {
    /// Species count from 1 here, and 0 is a vacancy.
    struct Line {
        std::vector<std::size_t> before, after;
        bool across;
        double rate;
    };

    explicit DrawnModel(Stream& random)
        : species(random() % 4 == 0 ? 4 + random() % 4 : 1 + random() % 3) {
        const std::array<std::pair<Lattice, Count>, 5> shapes{
            {{{1, 1}, 4}, {{2, 1}, 3}, {{2, 1}, 2}, {{3, 1}, 1}, {{2, 2}, 1}}};
        std::tie(lattice, capacity) =
            shapes[species > 3 ? random() % 2 * 3 : random() % shapes.size()];
        const std::size_t most_slots = 2 + random() % 2;
        while (lines.size() < 2 + species) {
            const bool across = random() % 3 == 0;
            Line line{{}, {}, across, 0.2 + 0.1 * static_cast<double>(random() % 12)};
            for (std::size_t slots = across ? 2 : 1 + random() % most_slots; slots > 0; --slots) {
                line.before.push_back(!line.before.empty() && random() % 3 == 0
                                          ? line.before[0]
                                          : random() % (species + 1));
                line.after.push_back(random() % (species + 1));
            }
            if (across ? line.before != line.after
                       : !std::ranges::is_permutation(line.before, line.after)) {
                lines.push_back(line);
            }
        }
        start.resize(lattice.cells() * species);
        for (std::size_t slot = 0; slot < lattice.cells() * static_cast<std::size_t>(capacity);
             ++slot) {
            if (const std::size_t content = random() % (species + 1); content > 0) {
                ++start[slot % lattice.cells() * species + content - 1];
            }
        }
    }

    std::string text(double speed) const {
        std::string declared = "species:";
        std::string used = "start: ";
        for (std::size_t i = 1; i <= species; ++i) {
            declared += fmt::format(" S{}", i);
            used += fmt::format("S{} = 0, ", i);
        }
        std::string all = declared + "\n" + used + "\n";
        for (const auto& [before, after, across, rate] : lines) {
            const auto side = [across = across](const std::vector<std::size_t>& contents) {
                std::vector<std::string> names(contents.size());
                std::ranges::transform(contents, names.begin(), [](std::size_t content) {
                    return content == 0 ? "E" : fmt::format("S{}", content);
                });
                return fmt::format("{}", fmt::join(names, across ? " | " : " + "));
            };
            all += fmt::format("{} -> {} : {}\n", side(before), side(after), rate * speed);
        }
        return all;
    }

    System system(double speed = 1) const {
        return ModelFile({text(speed), "drawn"}).model().at({{{1.0 * capacity}}, lattice});
    }

    void add_move(const Line& line, std::array<std::size_t, 2> cells, std::vector<Count> state,
                  MasterEquation::Moves& moves) const {
        // Each slot is drawn from those that the earlier ones have left.
        std::array<Count, 2> drawn{};
        double rate = line.rate * capacity /
                      (line.across ? 2.0 * static_cast<double>(lattice.dimensions) : 1);
        for (std::size_t slot = 0; slot < line.before.size(); ++slot) {
            const std::size_t side = line.across ? slot : 0;
            Count* counts = &state[cells[side] * species];
            const Count empty = capacity - drawn[side]++ - std::reduce(counts, counts + species);
            rate *= std::max(0.0, line.before[slot] == 0 ? 1.0 * empty
                                                         : counts[line.before[slot] - 1]--) /
                    capacity;
        }
        for (std::size_t slot = 0; slot < line.after.size(); ++slot) {
            if (line.after[slot] > 0) {
                ++state[cells[line.across ? slot : 0] * species + line.after[slot] - 1];
            }
        }
        if (rate > 0) {
            moves.emplace_back(state, rate);
        }
    }

    MasterEquation::Moves moves_from(const std::vector<Count>& state) const {
        MasterEquation::Moves moves;
        const std::size_t side = lattice.side;
        for (std::size_t cell = 0; cell < lattice.cells(); ++cell) {
            const std::size_t x = cell % side;
            const std::size_t row = cell - x;
            const std::array others{row + (x + 1) % side, row + (x + side - 1) % side,
                                    (cell + side) % lattice.cells(),
                                    (cell + lattice.cells() - side) % lattice.cells()};
            for (const Line& line : lines) {
                for (std::size_t i = 0; i < (!line.across ? 1
                                             : side > 1   ? 2 * lattice.dimensions
                                                          : 0);
                     ++i) {
                    add_move(line, {cell, others[i]}, state, moves);
                }
            }
        }
        return moves;
    }

    std::size_t species;
    Lattice lattice;
    Count capacity = 1;
    std::vector<Line> lines;
    std::vector<Count> start;
};

}  // namespace rpswave::test
