#include "rpswave/cli/program.hpp"
#include "rpswave/cyclic/cyclic_kind.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/means.hpp"

// rpswave with one more engine and one more observable, and no other source changed.
namespace rpswave::test {

/// Three realisations at a time, in each of which A's count is the realisation's number.
class CountingEngine final : public Engine {
public:
    void restart(const StreamKey& key, std::span<const Count> /*states*/) override {
        first_ = key.realisation;
    }
    void begin_span(double /*duration*/) override {}
    bool advance(std::int64_t& /*effort*/) override { return true; }
    void snapshot(std::span<Count> counts) const override {
        for (std::size_t at = 0; at < counts.size(); ++at) {
            counts[at] = at % 9 < 3 ? static_cast<Count>(first_ + at % 3) : 0;
        }
    }
    std::uint64_t events(std::size_t /*lane*/) const override { return 1; }
    void save(ByteWriter& /*out*/) const override {}
    void load(ByteReader& /*in*/) override {}

private:
    std::uint32_t first_ = 0;
};

/// The count of A in the first cell of the last snapshot.
class LastCount final : public Observable {
public:
    explicit LastCount(const Measurement& /*measurement*/) {}

    std::vector<Schema> schemas() const override { return mean_.schemas(); }
    std::size_t series_count() const override { return 1; }
    void look(const SnapshotBlock& block, Series series) override {
        std::copy_n(block.counts, block_times, series.at(0, block));
    }
    void add(const Realisation& realisation, Tally& tally) override {
        tally.add(mean_, realisation.series[0].last(1));
    }
    void report(const PointSums& sums, Row& row) const override {
        row.set("last_count", mean_.estimates(sums)[0]);
    }

private:
    Means mean_{"toy", {1}};
};

void add_toys() {
    engine_types().push_back(
        {.name = "counting",
         .make = [](const System&) -> std::unique_ptr<Engine> {
             return std::make_unique<CountingEngine>();
         },
         .width = 3,
         // It is quick in small cells, and tied in the smallest.
         .effort = [](const System& system, double) { return 1e-4 * system.capacity; },
         .ties = {.bound = [](double, double capacity) { return 1 + 20 / capacity; }}});
    install_built_in_model(
        {{.name = "toy",
          .make = make_observable<LastCount>,
          .columns = with_error({"last_count", "A in the first cell at the end"}),
          .later_sums = {{"toy", "toy"}}}});
}

}  // namespace rpswave::test

#ifndef RPSWAVE_ONE_UNIT
int main(int count, char** words) {
    rpswave::test::add_toys();
    return rpswave::run_program(count, words);
}
#endif
