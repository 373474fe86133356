#include "rpswave/measure/observable.hpp"

#include "rpswave/cyclic/modes/autocovariances.hpp"
#include "rpswave/cyclic/modes/refinement.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/spectrum.hpp"
#include "rpswave/measure/stationarity.hpp"

namespace rpswave {

std::vector<ObservableType>& observable_types() {
    static std::vector<ObservableType> types{
        {"moments", make_observable<MomentsObservable>, true},
        {"spectrum", make_observable<SpectrumObservable>, true},
        {"autocovariances", make_observable<Autocovariances>, true},
        {"stationarity", make_observable<Stationarity>},
        {"refinement", make_observable<Refinement>},
    };
    return types;
}

Observables::Observables(const Measurement& measurement) {
    for (const ObservableType& type : observable_types()) {
        all_.push_back(type.make(measurement));
    }
}

void Observables::add(Record& record, PointSums& sums) {
    for (const auto& observable : all_) {
        observable->add(record, sums);
    }
}

std::vector<Schema> Observables::schemas() const {
    std::vector<Schema> schemas;
    for (const auto& observable : all_) {
        const auto more = observable->schemas();
        schemas.insert(schemas.end(), more.begin(), more.end());
    }
    return schemas;
}

}  // namespace rpswave
