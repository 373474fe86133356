#include "rpswave/engine/circuit/step_logic.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <tuple>

#include "rpswave/engine/circuit/plane.hpp"

namespace rpswave {
namespace {

/// One thing that an outcome does to one slot. Outcomes that differ only in their species mostly do
/// the same things, and so share their gates.
struct Edit {
    enum class Kind { copy, clear, flip };

    std::uint32_t slot;
    Kind kind;
    std::uint32_t with = 0;  ///< the slot to copy, or the plane to flip

    auto operator<=>(const Edit&) const = default;  // NOLINT(modernize-use-nullptr)
};

std::vector<Edit> edits_of(const Reaction& reaction, std::size_t planes) {
    std::vector<Edit> edits;
    const auto before = std::span(reaction.before).first(reaction.slots());
    for (std::size_t at = 0; at < before.size(); ++at) {
        const std::uint32_t slot = step_slot_of(reaction.reach, at);
        const Content after = reaction.after[at];
        const auto source =
            static_cast<std::size_t>(std::ranges::find(before, after) - before.begin());
        if (after == before[at]) {
            continue;
        }
        if (source < before.size()) {
            edits.push_back({slot, Edit::Kind::copy, step_slot_of(reaction.reach, source)});
        } else if (after == vacancy) {
            edits.push_back({slot, Edit::Kind::clear});
        } else {
            for (std::uint32_t plane = 0; plane < planes; ++plane) {
                if (((code_of(before[at]) ^ code_of(after)) >> plane & 1) != 0) {
                    edits.push_back({slot, Edit::Kind::flip, plane});
                }
            }
        }
    }
    return edits;
}

/// Patterns of contents, as codes.
using Patterns = std::set<std::vector<unsigned>>;

class Compiler {
public:
    Compiler(const IntervalTable& table, std::size_t species, Logic& logic)
        : table_(table),
          planes_(planes_for(species)),
          unused_codes_(~0U << (species + 1)),
          logic_(logic) {}

    /// The lanes in which each edit is made.
    std::map<Edit, Wire> conditions() {
        std::map<std::tuple<Edit, Reach, Threshold, Threshold>, Patterns> cases;
        for (const auto& [reaction, low, high] : table_.intervals) {
            std::vector<unsigned> codes(reaction.slots());
            std::transform(reaction.before.begin(), reaction.before.begin() + std::ssize(codes),
                           codes.begin(), code_of);
            for (const Edit& edit : edits_of(reaction, planes_)) {
                cases[{edit, reaction.reach, low, high}].insert(codes);
            }
        }
        std::map<Edit, Wire> conditions;
        for (const auto& [key, patterns] : cases) {
            const auto& [edit, reach, low, high] = key;
            const Wire from = ~below(low);
            const Wire within = logic_.both(from, below(high));
            const Wire fires = logic_.both(within, matching(reach, 0, patterns));
            conditions[edit] = logic_.either(conditions[edit], fires);
        }
        return conditions;
    }

    /// The lanes in which an edit, where it is made, flips a plane of its slot.
    Wire flips(const Edit& edit, std::uint32_t plane) {
        if (edit.kind == Edit::Kind::flip) {
            return edit.with == plane ? always : never;
        }
        const Wire own = logic_.plane(edit.slot, plane);
        return edit.kind == Edit::Kind::clear ? own
                                              : logic_.differ(own, logic_.plane(edit.with, plane));
    }

private:
    Wire below(Threshold threshold) {
        if (threshold == 0 || threshold == certain) {
            return threshold == 0 ? never : always;
        }
        return logic_.coin(static_cast<std::uint32_t>(
            std::ranges::lower_bound(table_.thresholds, threshold) - table_.thresholds.begin()));
    }

    /// For a reaction's slots from `first` on. First codes with the same sequels are tested at
    /// once.
    Wire matching(Reach reach, std::size_t first, const Patterns& patterns) {
        if (patterns.begin()->empty()) {
            return always;
        }
        std::map<unsigned, Patterns> sequels;
        for (const auto& codes : patterns) {
            sequels[codes.front()].emplace(codes.begin() + 1, codes.end());
        }
        std::map<Patterns, unsigned> first_codes;
        for (const auto& [code, rest] : sequels) {
            first_codes[rest] |= 1U << code;
        }
        Wire matches = never;
        for (const auto& [rest, codes] : first_codes) {
            const Wire begins =
                logic_.has_code(step_slot_of(reach, first), planes_, codes, unused_codes_);
            matches = logic_.either(matches, logic_.both(begins, matching(reach, first + 1, rest)));
        }
        return matches;
    }

    const IntervalTable& table_;
    std::size_t planes_;
    unsigned unused_codes_;
    Logic& logic_;
};

}  // namespace

StepLogic::StepLogic(const IntervalTable& table, std::size_t species, bool masked) {
    Compiler compiler(table, species, logic);
    std::map<std::pair<std::uint32_t, std::uint32_t>, Wire> flipped;  // by slot and plane
    std::set<Wire> reacting;
    for (auto [edit, condition] : compiler.conditions()) {
        if (masked) {
            condition = logic.both(condition, logic.mask());
        }
        if (reacting.insert(condition).second) {
            reacted = logic.either(reacted, condition);
        }
        for (std::uint32_t plane = 0; plane < planes_for(species); ++plane) {
            Wire& flips = flipped[{edit.slot, plane}];
            flips = logic.either(flips, logic.both(condition, compiler.flips(edit, plane)));
        }
    }
    for (const auto& [place, flips] : flipped) {
        if (flips != never) {
            outputs.push_back({place.first, place.second,
                               logic.differ(logic.plane(place.first, place.second), flips)});
        }
    }
}

}  // namespace rpswave
