// The tables of a result: a row for each point, and one for each curve. Datasets, CSV and JSON all
// take their names from the columns.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "rpswave/measure/flags.hpp"
#include "rpswave/model/point.hpp"
#include "rpswave/stats/estimate.hpp"

namespace rpswave {

struct Column {
    enum class Type {
        real,
        count,
        code,  ///< an enum, whose values `labels` names
        flags,
        text,  ///< one of `labels`, which is stored as such
    };

    std::string name;
    std::string long_name;
    Type type = Type::real;
    bool per_species = false;
    bool measured = true;       ///< absent from a file that holds only theory
    bool by_criterion = false;  ///< it depends on the criterion of a search
    std::vector<std::string> labels{};
    double blank = type == Type::real ? not_a_number : 0;  ///< until it is set
    /// The release that added it, as 130 for 1.3.0, if that is after 1.2.0. It then follows the
    /// older
    /// columns of a table.
    int since = 0;
    std::size_t place = 0;  ///< of its first cell in a row
};

/// A column and that of its standard errors.
std::vector<Column> with_error(const Column& column);

class Columns {
public:
    /// A row's first cells hold the values of its point, which are so many.
    Columns(std::size_t point_size, std::size_t species)
        : species_(species), point_size_(point_size), blanks_(point_size) {}

    void add(const std::vector<Column>& columns);
    /// A column for one of the point's values.
    void add_parameter(Column column, std::size_t index);
    /// Moves these to the front, in this order, and the newer ones to the back. Scripts may count
    /// the columns of a table.
    void put_first(const std::vector<std::string>& names);

    auto begin() const { return columns_.begin(); }
    auto end() const { return columns_.end(); }
    bool has(std::string_view name) const { return indices_.contains(name); }
    const Column& operator[](std::string_view name) const;
    std::size_t width(const Column& column) const { return column.per_species ? species_ : 1; }

private:
    friend class Row;
    void insert(Column column);

    std::size_t species_, point_size_;
    std::vector<Column> columns_;
    std::map<std::string, std::size_t, std::less<>> indices_;
    std::vector<double> blanks_;
};

/// The numbers by which a point, or a curve, is reported.
class Row {
public:
    explicit Row(std::shared_ptr<const Columns> columns, const Point& point = {});

    const Columns& columns() const { return *columns_; }
    Point point() const;
    std::vector<double>& cells() { return cells_; }
    const std::vector<double>& cells() const { return cells_; }

    double& operator[](std::string_view name) { return cells_[columns()[name].place]; }
    double operator[](std::string_view name) const { return cells_[columns()[name].place]; }
    double& at(std::string_view name, std::size_t species) {
        return cells_[place_of(name, species)];
    }
    double at(std::string_view name, std::size_t species) const {
        return cells_[place_of(name, species)];
    }
    Estimate estimate(const std::string& name, std::size_t species = 0) const;
    void set(const std::string& name, const Estimate& estimate, std::size_t species = 0);

    template <class Enum>
    Enum code(std::string_view name) const {
        return static_cast<Enum>(static_cast<std::uint32_t>((*this)[name]));
    }
    template <class Enum>
    void set_code(std::string_view name, Enum value) {
        (*this)[name] = static_cast<std::uint32_t>(value);
    }

    /// Of a code or a text.
    const std::string& label(std::string_view name) const {
        return columns()[name].labels.at(code<std::size_t>(name));
    }

    void set_label(std::string_view name, std::string_view label);

    // Only points have these.
    double realisations() const { return (*this)["realisations"]; }
    Flags flags() const { return code<Flags>("flags"); }
    void raise(Flags more) { set_code("flags", flags() | more); }

private:
    std::size_t place_of(std::string_view name, std::size_t species) const;

    std::shared_ptr<const Columns> columns_;
    std::vector<double> cells_;
};

struct Tables {
    std::vector<Row> points;
    std::vector<Row> curves;
};

/// A dataset that has a whole array for each point.
struct ArrayDataset {
    std::string name;
    std::string long_name;
    std::vector<std::string> axes;  ///< after that of the points
    bool measured = true;
    std::string comment{};
};

/// One point's arrays, by their datasets' names.
using Arrays = std::map<std::string, std::vector<double>>;

/// A dataset and that of its standard errors.
std::vector<ArrayDataset> array_with_error(const ArrayDataset& array);

/// Fills both.
void put_estimates(const std::string& name, const std::vector<Estimate>& estimates, Arrays& arrays);

}  // namespace rpswave
