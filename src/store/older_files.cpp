#include "rpswave/store/older_files.hpp"

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>

#include "rpswave/stats/packs.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {
namespace {

std::vector<Key> implied_keys(const ModelKind& kind) {
    std::vector<Key> keys = kind.keys;
    std::erase_if(keys, [](const Key& key) { return key.format_1_text.empty(); });
    return keys;
}

bool is_format_1(const Header& header) {
    return header.format == 1;
}

}  // namespace

void add_implied_keys(std::int64_t format, GivenSettings& given) {
    if (format == 1) {
        for (const Key& key : implied_keys(*default_kind())) {
            given.try_emplace(key.name, Given{key.format_1_text, "format 1", {}});
        }
    }
}

void keep_implied_keys(std::span<const Header> files, Settings& settings) {
    for (const Key& key : implied_keys(*settings.kind)) {
        // The path of a search depends on the value, so it stays once the file is rewritten too.
        const bool is_bound = std::ranges::any_of(files, is_format_1) ||
                              (settings.searches() && !files.empty() &&
                               files.back().settings().shown(key.name) == key.format_1_text);
        if (is_bound && key.show(settings) != key.format_1_text) {
            key.read(settings, {key.format_1_text, "format 1", {}});
            fmt::print(stderr, "The file was begun with the {} {}, and goes on with it.\n",
                       key.format_1_text, key.name);
        }
    }
}

void share_implied_keys(std::span<const Header> shards, const Header& shard, Settings& settings) {
    const auto recent = std::ranges::find_if_not(shards, is_format_1);
    if (std::ranges::none_of(shards, is_format_1) || recent == shards.end()) {
        return;
    }
    for (const Key& key : implied_keys(*settings.kind)) {
        // A sweep's shards add their sums, so all must do without what the oldest lacks. Those of a
        // search have curves of their own, and each curve's sums tell which path it took.
        if (!settings.searches()) {
            key.read(settings, {key.format_1_text, "format 1", {}});
        } else if (const std::string text = recent->settings().shown(key.name);
                   is_format_1(shard) && !text.empty()) {
            key.read(settings, {text, "another shard", {}});
        }
    }
}

void complete_plans(const Header& header, Settings& settings) {
    // Before 1.3.0 a file stored at most the engine, and only where `auto` had chosen it.
    if (settings.engine != nullptr) {
        for (const Point& owner : settings.plan_owners()) {
            settings.plans.try_emplace(owner, PointPlan{settings.engine, 0});
        }
    }
    for (auto& [owner, plan] : settings.plans) {
        if (plan.width == 0) {
            plan = plan_with(*plan.engine, settings, owner);
            plan.stream_version = static_cast<int>(header.stream);
            // The packs of a model file always counted as tied.
            if (header.format == 3 && plan.width > 1) {
                plan.ties = std::max(plan.ties, Ties::bounded);
            }
        }
    }
}

void add_stored_sums(const Measurement& measurement, const Source& source, PointSums& sums) {
    const Part part = source.entry.part;
    if (part == Part::format_1_summary || part == Part::format_1_spectrum) {
        const auto add = default_kind()->repertoire.add_format_1_sums;
        precondition(add != nullptr, "the model is as old as format 1");
        add(measurement, {read_piece(source), part == Part::format_1_spectrum, source.realisations},
            sums);
        return;
    }
    // Release 1.2.0 named its sums over packs without their width.
    sums.add_encoded(read_piece(source), [&](Schema& schema) {
        if (schema.name.ends_with("packs") || schema.name.ends_with("packs_remainders")) {
            boost::replace_last(schema.name, "packs", packs_name(measurement.tie.lanes));
        }
    });
}

}  // namespace rpswave
