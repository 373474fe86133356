#include "rpswave/measure/table.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "rpswave/support/precondition.hpp"

namespace rpswave {

std::vector<Column> with_error(const Column& column) {
    return {column,
            {.name = column.name + "_error",
             .long_name = "standard error of " + column.name,
             .per_species = column.per_species,
             .since = column.since}};
}

std::vector<ArrayDataset> array_with_error(const ArrayDataset& array) {
    return {array, {array.name + "_error", "standard error of " + array.name, array.axes}};
}

void put_estimates(const std::string& name, const std::vector<Estimate>& estimates,
                   Arrays& arrays) {
    auto& values = arrays[name];
    auto& errors = arrays[name + "_error"];
    for (const auto [value, error] : estimates) {
        values.push_back(value);
        errors.push_back(error);
    }
}

void Columns::insert(Column column) {
    if (!indices_.emplace(column.name, columns_.size()).second) {
        throw std::invalid_argument("two datasets are named " + column.name);
    }
    columns_.push_back(std::move(column));
}

void Columns::add(const std::vector<Column>& columns) {
    for (Column column : columns) {
        column.place = blanks_.size();
        blanks_.insert(blanks_.end(), width(column), column.blank);
        insert(std::move(column));
    }
}

void Columns::add_parameter(Column column, std::size_t index) {
    column.place = index;
    insert(std::move(column));
}

void Columns::put_first(const std::vector<std::string>& names) {
    auto columns = std::exchange(columns_, {});
    std::ranges::stable_sort(columns, {}, [&](const Column& column) {
        return std::pair(column.since, std::ranges::find(names, column.name) - names.begin());
    });
    indices_.clear();
    for (Column& column : columns) {
        insert(std::move(column));
    }
}

const Column& Columns::operator[](std::string_view name) const {
    const auto found = indices_.find(name);
    if (found == indices_.end()) {
        throw std::invalid_argument("no dataset is named " + std::string(name));
    }
    return columns_[found->second];
}

Row::Row(std::shared_ptr<const Columns> columns, const Point& point)
    : columns_(std::move(columns)), cells_(columns_->blanks_) {
    std::ranges::copy(point.values, cells_.begin());
}

Point Row::point() const {
    return {{cells_.data(), cells_.data() + columns_->point_size_}};
}

std::size_t Row::place_of(std::string_view name, std::size_t species) const {
    const Column& column = columns()[name];
    precondition(species < columns().width(column), "the column has a cell for this species");
    return column.place + species;
}

void Row::set_label(std::string_view name, std::string_view label) {
    const auto& labels = columns()[name].labels;
    const auto found = std::ranges::find(labels, label);
    precondition(found != labels.end(), "the column has this label");
    set_code(name, found - labels.begin());
}

Estimate Row::estimate(const std::string& name, std::size_t species) const {
    return {at(name, species), at(name + "_error", species)};
}

void Row::set(const std::string& name, const Estimate& estimate, std::size_t species) {
    at(name, species) = estimate.value;
    at(name + "_error", species) = estimate.error;
}

}  // namespace rpswave
