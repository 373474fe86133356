#include "rpswave/stats/tally.hpp"

#include <algorithm>
#include <functional>

#include "rpswave/stats/packs.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {

void Tally::begin(std::uint32_t realisation, PointSums* sums) {
    realisation_ = realisation;
    target_ = sums != nullptr ? sums : &pending_;
    ++seen_;
    ++counted_;
}

void Tally::begin_repeat() {
    target_ = nullptr;
    ++seen_;
}

void Tally::add(const Means& means, std::span<const double> terms) {
    if (tied_ > 1) {
        // These need not be exact, since a pack's realisations always come in the same order.
        std::vector<double>& totals = pack_totals_[&means];
        totals.resize(terms.size());
        std::ranges::transform(totals, terms, totals.begin(), std::plus());
    }
    if (target_ == &pending_ && means.schema().per_bin) {
        MeansBuffer& buffer = buffers_[&means];
        if (counted_ % MeansBuffer::room == 0) {
            buffer.flush(means, pending_);
        }
        buffer.add(means, terms, pending_);
    } else if (target_ != nullptr) {
        means.add(terms, *target_);
    }
}

void Tally::add_sparse(const Means& means, std::span<const double> terms,
                       std::span<const std::size_t> places) {
    if (tied_ > 1) {
        std::vector<double>& totals = pack_totals_[&means];
        totals.resize(terms.size());
        for (const std::size_t place : places) {
            totals[place] += terms[place];
        }
    }
    if (target_ != nullptr) {
        means.add_some(terms, places, *target_);
    }
}

void Tally::add(const GroupedMeans& means, std::span<const double> terms) {
    if (target_ != nullptr) {
        means.add(terms, realisation_, *target_);
        if (tied_ > 1) {
            means.of_packs(tied_).add(terms, realisation_ / tied_, *target_);
        }
    }
}

void Tally::count(const Schema& schema, std::span<const std::uint64_t> numbers) {
    if (target_ != nullptr) {
        NamedSums& sums = target_->at(schema);
        precondition(numbers.size() == sums.values.size(), "there is a number for each count");
        ++sums.realisations;
        for (std::size_t i = 0; i < numbers.size(); ++i) {
            sums.values[i] += ExactSum{{numbers[i], 0, 0}};
        }
    }
}

void Tally::count_at(const Schema& schema, std::span<const std::size_t> places) {
    if (target_ != nullptr) {
        NamedSums& sums = target_->at(schema);
        ++sums.realisations;
        for (const std::size_t place : places) {
            sums.values.at(place) += ExactSum{{1, 0, 0}};
        }
    }
}

void Tally::commit(PointSums& sums) {
    pending_.move_into(sums);
    for (auto& [means, buffer] : buffers_) {
        buffer.flush(*means, sums);
    }
    const bool is_whole = seen_ == tied_;
    for (auto& [means, totals] : pack_totals_) {
        // Ranks reduce their sums in order, so all must have the same ones, even if empty.
        const Means of_packs = means->of_packs(tied_);
        std::ranges::for_each(of_packs.schemas(), [&](const Schema& schema) { sums.at(schema); });
        if (is_whole) {
            std::ranges::for_each(totals, [this](double& total) { total /= tied_; });
            of_packs.add(totals, sums);
        }
        std::ranges::fill(totals, 0.0);
    }
    if (tied_ > 1) {
        NamedSums& packs = sums.at(pack_count_schema(tied_));
        packs.realisations += counted_;
        packs.add(0, is_whole ? 1 : 0);
        packs.add(1, is_whole ? tied_ : 0);
    }
    seen_ = counted_ = 0;
}

}  // namespace rpswave
