// Whole trajectories of the released engines, as hashes. If one of these tests fails, trajectories
// have changed: raise that engine's `stream_version`, and only then replace its hashes.
#include <map>

#include "engine/ensembles.hpp"
#include "rpswave/config/model_file/model_file.hpp"

namespace rpswave::test {
namespace {

/// FNV-1a over every count of every lane, and its events, after spans of several sizes.
std::uint64_t trajectory_hash(const EngineType& type, const System& system) {
    std::uint64_t hash = 0xcbf29ce484222325;
    const auto add = [&](std::uint64_t word) {
        for (int shift = 0; shift < 64; shift += 8) {
            hash = (hash ^ (word >> shift & 0xff)) * 0x100000001b3;
        }
    };
    const auto engine = begun_pack(type, system, 5, 2);
    std::vector<Count> counts(system.state_size() * type.width);
    for (const double slots_visited : {3.0, 100.0, 40'000.0, 700.0}) {
        finish_span(*engine, slots_visited / system.slots());
        engine->snapshot(counts);
        for (const Count count : counts) {
            add(static_cast<std::uint64_t>(count));
        }
        for (std::size_t lane = 0; lane < type.width; ++lane) {
            add(engine->events(lane));
        }
    }
    EXPECT_GT(engine->events(type.width - 1), 1000U);
    return hash;
}

constexpr const char* model_of_pairs = R"(species: P Q
    E -> Q : 0.05
    P -> E : 0.3
    Q + E -> 2 Q : 0.9
    P + Q -> 2 P : 1.1
    P | Q -> P | P : 0.4
    hop P : 0.2
    exchange P Q : 0.15
    start: P = 0.2, Q = 0.3)";

constexpr const char* model_of_triples = R"(species: X Y
    E -> X : 1
    X -> Y : 0.7
    2 X + Y -> 3 X : 4
    2 Y -> Y + E : 0.6
    X -> E : 0.9
    hop X : 0.3
    hop Y : 1.2
    start: X = 0.35, Y = 0.2)";

constexpr const char* model_of_four_species = R"(species: A B C D
    A + B -> 2 A : 1
    B + C -> 2 B : 0.8
    C + D -> 2 C : 0.6
    D + A -> 2 D : 1.2
    hop A B C D : 0.3)";

System system_of_text(const char* text, Lattice lattice, Count capacity) {
    return ModelFile({text, "pinned"}).model().at({{{1.0 * capacity}}, lattice});
}

struct PinnedSystem {
    const char* name;
    System system;
    PairsLayout layout;
    std::map<std::string, std::uint64_t> hashes;  ///< of each engine that runs it
};

std::vector<PinnedSystem> pinned_systems() {
    using enum PairsLayout;
    const auto built_in = [](Lattice lattice, Count capacity, Rates rates = unequal_rates) {
        return System(CyclicSystem{rates, lattice, capacity});
    };
    // Equal rates of birth and selection, with no exchange, take shorter paths in packs.
    const Rates paper{1, 1, 0.6, 0.05, 0.5, 0};
    return {
        {"ring",
         built_in({32, 1}, 5000),
         slots,
         {{"pairs", 0x261b880006ed438d},
          {"direct", 0x37b8c6dbde4fda25},
          {"circuit", 0x98e37d25bfaa7de2},
          {"lanes", 0x858cf8d021505fcb},
          {"bits", 0x153e1f9913ce95f5}}},
        {"square",
         built_in({7, 2}, 50),
         slots,
         {{"pairs", 0x919c6f29ce463a3a},
          {"direct", 0x921bf8bef2219bd4},
          {"circuit", 0xd79e261f99e982c6},
          {"lanes", 0x1bb9c5d3a73d66c5},
          {"bits", 0xccac7a95dab0c781}}},
        {"one cell",
         built_in({1, 1}, 129),
         slots,
         {{"pairs", 0xb7ae0b41105db738},
          {"direct", 0x05f4079257703a56},
          {"circuit", 0x0c5013a20145cf81},
          {"lanes", 0x261c5f27861b2a69},
          {"bits", 0xe87814976a8c0465}}},
        {"paper's ring",
         built_in({9, 1}, 200, paper),
         slots,
         {{"pairs", 0x1f637ad1ec31c4f9},
          {"direct", 0x61c26e002fb8e6e7},
          {"circuit", 0x2a445e56e2674fe4},
          {"lanes", 0xb810b2f34680fdfe},
          {"bits", 0xf161c45c62b7a252}}},
        {"paper's square",
         built_in({8, 2}, 50, paper),
         slots,
         {{"pairs", 0x288f68268b152a60},
          {"direct", 0xd1d1bee9640ac068},
          {"circuit", 0x163f53b8da37c40a},
          {"lanes", 0xab154d156425cc56},
          {"bits", 0x643f9f9eed608959}}},
        {"large ring",
         built_in({18, 1}, 30'000),
         counts,
         {{"pairs", 0xee3af3995665d3de},
          {"direct", 0x51dbece533d92ee8},
          {"circuit", 0x53f2d5a02e3fcb6b},
          {"lanes", 0xb8c72ab941f230bd},
          {"bits", 0x81165d9071f1fd50}}},
        {"large square",
         built_in({12, 2}, 4000),
         counts,
         {{"pairs", 0x13e0b87fef6e82d5},
          {"direct", 0x999d2e39b456fd7d},
          {"circuit", 0x2ecf3ac31efda0b7},
          {"lanes", 0x4feb1317cffb7c8b},
          {"bits", 0x71eed538741a7ccc}}},
        {"wide ring",
         built_in({3, 1}, 70'000),
         wide_counts,
         {{"pairs", 0x83ed072351de3166},
          {"direct", 0x2d24f6a42fadc08f},
          {"circuit", 0x7124f872f85a0b05},
          {"bits", 0x4a94edcfc797ddd0}}},
        {"wide square",
         built_in({2, 2}, 40'000),
         wide_counts,
         {{"pairs", 0x6b843fcbfdd8623e},
          {"direct", 0x94330a2dc78c0bf1},
          {"circuit", 0x397f5d6b593d7e14},
          {"bits", 0x73729cd2e3cb6034}}},
        {"ring of pairs",
         system_of_text(model_of_pairs, {5, 1}, 300),
         slots,
         {{"pairs", 0x299a9e39dd4e68d7},
          {"direct", 0x3ec65abdc5fb4478},
          {"circuit", 0x8872ada759f44d24},
          {"lanes", 0x60c32e45d3425adc}}},
        {"square of pairs",
         system_of_text(model_of_pairs, {12, 2}, 4000),
         counts,
         {{"pairs", 0xf93a422c5c5c7867},
          {"direct", 0x15961af9f31dafdb},
          {"circuit", 0x38245201346fd321},
          {"lanes", 0x27d4a0600613b271}}},
        {"four species",
         system_of_text(model_of_four_species, {4, 2}, 200),
         slots,
         {{"pairs", 0x52389e9b81cc83f0},
          {"direct", 0xc10ec84b37abc524},
          {"circuit", 0xfa06531558157cc6}}},
        {"ring of triples",
         system_of_text(model_of_triples, {6, 1}, 500),
         general,
         {{"pairs", 0xefdfd63a242c9d01},
          {"direct", 0x7044fa558f2bc632},
          {"circuit", 0x5bbdc11da4293176}}},
        {"square of triples",
         system_of_text(model_of_triples, {4, 2}, 30),
         general,
         {{"pairs", 0xfe9bd9be6df2e95a},
          {"direct", 0x0433a61e3e6ecdef},
          {"circuit", 0xf2dbc367aaea6b4c}}},
    };
}

TEST(RandomStreams, GiveTheReleasedTrajectories) {
    for (const auto& [name, system, layout, hashes] : pinned_systems()) {
        EXPECT_EQ(pairs_layout_for(system), layout) << name;
        std::map<std::string, std::uint64_t> found;
        for (const EngineType& type : engine_types()) {
            if (hashes.contains(type.name)) {
                EXPECT_EQ(type.stream_version, 1) << type.name;
                found[type.name] = trajectory_hash(type, system);
            }
        }
        EXPECT_EQ(found, hashes) << name;
    }
}

TEST(RandomStreams, HaveHashesThatNoticeAWrongRate) {
    Rates wrong = unequal_rates;
    wrong.mu *= 1.01;
    // The key of the stream stays, as it would if an engine misread the rate.
    const System right = CyclicSystem{unequal_rates, {32, 1}, 5000};
    System misread = CyclicSystem{wrong, {32, 1}, 5000};
    misread.signature = right.signature;
    for (const EngineType& type : engine_types()) {
        EXPECT_NE(trajectory_hash(type, misread), trajectory_hash(type, right)) << type.name;
    }
}

}  // namespace
}  // namespace rpswave::test
