#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave::test {

/// The census and the periodogram of records of one shape.
class AnalysedRecord {
public:
    AnalysedRecord(const System& system, const Sampling& sampling)
        : system_(system),
          observables_(none_, {system, sampling, sampling.samples}),
          samples_(sampling.samples),
          periodogram_(system, sampling) {}

    AnalysedRecord& of(std::span<const Count> counts) {
        values_.assign(counts.begin(), counts.end());
        for (std::size_t first = 0; first < samples_; first += block_times) {
            observables_.look(PlainRecord(values_, system_.state_size()), first, first, digest_);
        }
        return *this;
    }

    Census census() { return {system_, {digest_.data(), samples_}}; }
    std::span<const double> power() {
        return periodogram_.of(PlainRecord(values_, system_.state_size()), census());
    }

private:
    System system_;
    std::vector<ObservableType> none_;
    Observables observables_;
    std::size_t samples_;
    Periodogram periodogram_;
    std::vector<double> values_;
    Digest digest_;
};

}  // namespace rpswave::test
