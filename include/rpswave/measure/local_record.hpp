#pragma once

#include "rpswave/measure/periodogram.hpp"
#include "rpswave/measure/record.hpp"

namespace rpswave {

/// A record in this rank's memory. Its buffers and plans serve one realisation after another.
template <class Value>
class LocalRecord final : public Record {
public:
    /// The values times `unit` are counts.
    LocalRecord(const System& system, const Sampling& sampling, double unit = 1);

    /// The values [time][cell][species] must last while the record is used.
    Record& of(std::span<const Value> values, std::uint32_t realisation = 0,
               std::uint64_t events = 0);

    const RecordMoments& moments() override { return moments_; }
    std::span<const double> power() override;
    std::vector<double> series(std::size_t width, const Projection& project) override;

private:
    double unit_;
    Periodogram periodogram_;
    std::span<const Value> values_;
    PerSpecies means_{};
    RecordMoments moments_;
    std::vector<double> power_;
    bool has_power_ = false;
};

}  // namespace rpswave
