#pragma once

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/model/model.hpp"

namespace rpswave {

/// As in `N A at x < 10, 1 B at centre`. Its counts and bounds are formulas.
class PlaceList {
public:
    using ReadFormula = std::function<Formula(const std::string&)>;

    /// Throws a ValueError. `origin` says where the text stands, for mistakes that show later.
    PlaceList(const std::string& text, std::string origin, const std::vector<std::string>& species,
              const ReadFormula& read_formula);

    /// In one spelling.
    const std::string& text() const { return text_; }
    bool places(Content species) const;
    /// Throws an InputError if a count does not fit, or a region has no cell.
    std::vector<Placement> at(const Conditions& conditions, std::span<const double> values) const;

private:
    struct Bound {
        char coordinate;  ///< x, y or r
        std::string relation;
        Formula value;
    };
    struct Item {
        Content species;
        Formula count;
        std::vector<Bound> bounds{};
        bool is_at_centre = false;
        std::string text{};
    };

    static void read_condition(const std::string& text, const ReadFormula& read_formula,
                               Item& item);
    Placement placement_of(const Item& item, const Conditions& conditions,
                           std::span<const double> values) const;

    std::vector<Item> items_;
    std::string text_, origin_;
};

/// For the setting `place`, whose formulas may use all that those of the model do.
std::pair<Model::Placer, std::string> read_placer(const Model& model, const std::string& text,
                                                  const std::string& origin);

}  // namespace rpswave
