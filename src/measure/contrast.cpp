#include "rpswave/measure/contrast.hpp"

namespace rpswave {

std::vector<Column> contrast_columns(const std::string& name, const std::string& long_name) {
    constexpr int since = 130;
    auto columns =
        with_error({.name = name, .long_name = long_name, .per_species = true, .since = since});
    columns.push_back({.name = name + "_status",
                       .long_name = "whether " + name + " has a value, or why not",
                       .type = Column::Type::code,
                       .per_species = true,
                       .labels = {"found", "not_measured", "conserved", "short_record"},
                       .blank = static_cast<double>(ContrastStatus::not_measured),
                       .since = since});
    return columns;
}

void put_contrast(const std::string& name, const Measurement& measurement, std::size_t species,
                  const Estimate& contrast, Row& row) {
    if (measurement.system.conserves(species)) {
        row.at(name + "_status", species) = static_cast<int>(ContrastStatus::conserved);
    } else if (measurement.stochastic && std::isfinite(contrast.error)) {
        row.set(name, contrast, species);
        row.at(name + "_status", species) = static_cast<int>(ContrastStatus::found);
    }
}

}  // namespace rpswave
