#include "rpswave/cli/program.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/means.hpp"

// rpswave with one more engine and one more observable, and no other source changed.
namespace rpswave::test {

/// Three realisations at a time, in each of which A's count is the realisation's number.
class CountingEngine final : public Engine {
public:
    CountingEngine(const System& system, const Sampling& sampling)
        : record_(system.state_size() * sampling.samples) {}

    void restart(std::uint64_t /*seed*/, std::uint32_t first, const Start& /*start*/) override {
        first_ = first;
    }
    bool advance(std::int64_t& /*effort*/) override { return true; }
    std::span<const Count> record(std::size_t lane) override {
        for (std::size_t at = 0; at < record_.size(); at += species_count) {
            record_[at] = static_cast<Count>(first_ + lane);
        }
        return record_;
    }
    std::uint64_t events(std::size_t /*lane*/) const override { return 1; }
    void save(ByteWriter& /*out*/) const override {}
    void load(ByteReader& /*in*/) override {}

private:
    std::vector<Count> record_;
    std::uint32_t first_ = 0;
};

/// The count of A in the first cell of the last snapshot.
class LastCount final : public Observable {
public:
    explicit LastCount(const Measurement& /*measurement*/) {}

    std::vector<Schema> schemas() const override { return mean_.schemas(); }
    void add(Record& record, PointSums& sums) override {
        const auto counts = record.series(
            1, [](auto snapshot, double unit, auto out) { out[0] = snapshot[0] * unit; });
        mean_.add({&counts.back(), 1}, sums);
    }
    std::vector<Estimate> report(const PointSums& sums) const override {
        return mean_.estimates(sums);
    }

private:
    Means mean_{"toy", {1}};
};

void add_toys() {
    engine_types().push_back(
        {.name = "counting",
         .make = [](const System& system, const Sampling& sampling) -> std::unique_ptr<Engine> {
             return std::make_unique<CountingEngine>(system, sampling);
         },
         .width = 3});
    observable_types().push_back(
        {.name = "toy",
         .make = make_observable<LastCount>,
         .quantities = {{"last_count", "A in the first cell at the end"}}});
}

}  // namespace rpswave::test

#ifndef RPSWAVE_ONE_UNIT
int main(int count, char** words) {
    rpswave::test::add_toys();
    return rpswave::run_program(count, words);
}
#endif
