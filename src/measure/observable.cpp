#include "rpswave/measure/observable.hpp"

#include <utility>

#include "rpswave/measure/later_sums.hpp"

namespace rpswave {

std::vector<std::string> ObservableType::estimates() const {
    std::vector<std::string> names;
    const auto add_from = [&](const auto& datasets) {
        constexpr std::string_view suffix = "_error";
        for (const auto& dataset : datasets) {
            if (dataset.name.ends_with(suffix)) {
                names.push_back(dataset.name.substr(0, dataset.name.size() - suffix.size()));
            }
        }
    };
    add_from(columns);
    add_from(arrays);
    return names;
}

double ObservableType::realisations_in(const Row& point) const {
    const bool may_be_later = std::ranges::count(later_sums, name, &LaterSums::name) > 0;
    return may_be_later ? point[name + "_realisations"] : point.realisations();
}

Observables::Observables(const std::vector<ObservableType>& types, Measurement measurement)
    : types_(types),
      measurement_(std::move(measurement)),
      series_count_(Census::series_count(measurement_.system)) {
    for (const ObservableType& type : types) {
        all_.push_back(type.make(measurement_));
        first_series_.push_back(series_count_);
        series_count_ += all_.back()->series_count();
        first_total_.push_back(parts_.size());
        parts_.resize(parts_.size() + all_.back()->total_count());
        if (type.since == 0) {
            older_series_size_ = totals_place();
            older_total_count_ += all_.back()->total_count() - all_.back()->new_total_count();
        }
    }
}

Digest Observables::from_older(std::span<const double> older) const {
    Digest digest(totals_place(), not_a_number);
    digest.resize(digest_size());
    std::ranges::copy(older.first(older_series_size_), digest.begin());
    std::ranges::copy(older.subspan(older_series_size_), digest.data() + totals_place());
    return digest;
}

std::vector<Schema> Observables::schemas() const {
    std::vector<Schema> schemas;
    for (const auto& observable : all_) {
        const auto more = observable->schemas();
        schemas.insert(schemas.end(), more.begin(), more.end());
    }
    return schemas;
}

void Observables::look(const Record& record, std::size_t first_in_record, std::size_t first,
                       Digest& digest) {
    block_.resize(measurement_.system.state_size() * block_times);
    digest.resize(digest_size());
    record.read(first_in_record, 0, 1, 0, block_.data());
    const SnapshotBlock block{first, block_.data()};
    const Series series(digest.data(), measurement_.samples);
    // The processor foresees only a few of the series. Very many would push the block out of the
    // cache.
    constexpr std::size_t most_prefetched = 64;
    for (std::size_t quantity = 0; first + block_times < measurement_.samples &&
                                   quantity < std::min(series_count_, most_prefetched);
         ++quantity) {
        __builtin_prefetch(series.at(quantity, block) + block_times, 1);
    }
    Census::take(measurement_.system, block, series);
    std::ranges::fill(parts_, 0.0);
    for (std::size_t i = 0; i < all_.size(); ++i) {
        all_[i]->look(block, series.from(first_series_[i]));
        all_[i]->total_up(block, std::span(parts_).subspan(first_total_[i]));
    }
    add_parts(first, digest);
}

void Observables::add_parts(std::size_t first, Digest& digest) const {
    const auto totals = std::span(digest).subspan(totals_place());
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        totals[i] = parts_[i] + (first == 0 ? 0 : totals[i]);
    }
}

void Observables::look_at_still(const Record& record, std::size_t first, Digest& digest) {
    const std::size_t stride = Series::stride_for(measurement_.samples);
    for (std::size_t next = first; next < measurement_.samples; next += block_times) {
        if (next == first || next + block_times > measurement_.samples) {
            look(record, 0, next, digest);
            continue;
        }
        for (std::size_t row = 0; row < totals_place(); row += stride) {
            std::copy_n(&digest[row + first], block_times, &digest[row + next]);
        }
        add_parts(next, digest);
    }
}

void Observables::add(Digest& digest, std::uint64_t events,
                      const std::function<std::span<const double>(const Census&)>& power,
                      Tally& tally) {
    const Series series(digest.data(), measurement_.samples);
    const Census census(measurement_.system, series);
    for (std::size_t i = 0; i < all_.size(); ++i) {
        all_[i]->add({events, census, series.from(first_series_[i]), [&] { return power(census); },
                      std::span(digest).subspan(totals_place() + first_total_[i])},
                     tally);
    }
}

void Observables::measure(const Record& record, std::uint64_t events, Tally& tally) {
    for (std::size_t first = 0; first < measurement_.samples; first += block_times) {
        look(record, first, first, digest_);
    }
    const auto power = [&](const Census& census) {
        if (!periodogram_) {
            periodogram_.emplace(measurement_.system, measurement_.sampling);
        }
        return periodogram_->of(record, census);
    };
    add(digest_, events, power, tally);
}

void Observables::report(const PointSums& sums, Row& row) const {
    for (std::size_t i = 0; i < all_.size(); ++i) {
        bool is_left_out = false;
        for (const auto& [name, schema, since, is_extra] : types_[i].later_sums) {
            const NamedSums* found = sums.find(schema_named(all_[i]->schemas(), schema));
            const double count = row[name + "_realisations"] =
                found != nullptr ? static_cast<double>(found->realisations) : 0;
            is_left_out = is_extra && gained_too_few(measurement_, sums, row, count);
            row.raise(flag_if(
                found != nullptr && !is_left_out && lacks_packs(measurement_, sums, row, count),
                tied_packs));
        }
        if (is_left_out) {
            continue;
        }
        all_[i]->report(sums, row);
        const double own = types_[i].realisations_in(row);
        row.raise(flag_if(measurement_.stochastic && own > 0 && own < least_for_an_error,
                          few_realisations));
    }
}

void Observables::report_arrays(const PointSums& sums, Arrays& arrays) const {
    for (const auto& observable : all_) {
        observable->report_arrays(sums, arrays);
    }
}

}  // namespace rpswave
