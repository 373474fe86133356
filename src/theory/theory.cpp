#include "rpswave/theory/theory.hpp"

#include <numeric>

namespace rpswave {

std::vector<Column> Theory::columns() const {
    std::vector<Column> all = extras;
    for (const Compared& number : compared) {
        all.push_back({number.predicted, name + " " + number.measured});
    }
    Column& status = all.emplace_back(
        Column{datasets.obstacle, "whether " + name + " theory holds", Column::Type::code});
    for (const Obstacle& obstacle : obstacles) {
        status.labels.push_back(obstacle.name);
    }
    for (Column& column : all) {
        column.measured = false;
    }
    all.push_back({datasets.chi2, "chi-square per bin of power against " + datasets.sampled});
    return all;
}

std::vector<ArrayDataset> Theory::arrays() const {
    std::vector<std::string> axes{"k", "omega"};
    if (per_species) {
        axes.insert(axes.begin(), "species");
    }
    return {{datasets.power, name + " spectrum", axes, false,
             "NaN where the theory does not hold; " + datasets.obstacle + " says why"},
            {datasets.sampled, name + " spectrum as the estimator sees it", axes, false}};
}

double band_mean(std::span<const double> spectrum, Band band) {
    const auto bins = spectrum.subspan(band.first, band.end - band.first);
    if (bins.empty()) {
        return not_a_number;
    }
    return std::accumulate(bins.begin(), bins.end(), 0.0) / static_cast<double>(bins.size());
}

}  // namespace rpswave
