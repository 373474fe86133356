#include "rpswave/analysis/text_table.hpp"

#include <cmath>

namespace rpswave {

std::string shown(double value) {
    return std::isfinite(value) ? fmt::format("{:.5g}", value) : "-";
}

std::string shown(const Estimate& estimate) {
    if (!(estimate.error > 1e-9 && estimate.error < 1e7)) {
        return shown(estimate.value);
    }
    const int decimals = std::max(0, 1 - static_cast<int>(std::floor(std::log10(estimate.error))));
    return fmt::format("{:.{}f} ± {:.{}f}", estimate.value, decimals, estimate.error, decimals);
}

std::string text_table(const std::vector<TextRow>& rows) {
    const auto width_of = [](const std::string& text) {
        return static_cast<std::size_t>(
            std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; }));
    };
    std::vector<std::size_t> widths;
    for (const TextRow& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], width_of(row[i]));
        }
    }
    std::string text;
    for (const TextRow& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            text += row[i] + std::string(widths[i] + 2 - width_of(row[i]), ' ');
        }
        text.erase(text.find_last_not_of(' ') + 1) += '\n';
    }
    return text;
}

}  // namespace rpswave
