#include "rpswave/config/start_table.hpp"

#include <gmock/gmock.h>

#include "rpswave/config/text.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave::test {
namespace {

std::vector<Count> read_table(const std::string& bytes) {
    return parse_start_table(decode_text(bytes, "s.csv"), "s.csv", 2, 20);
}

TEST(StartTables, AsPeopleSaveThemEqualACleanOne) {
    for (const char* text :
         {"A,B,C\n2,1,0\n10,0,3\n", "\xef\xbb\xbf\"A\",\"B\",\"C\"\r\n\"2\",\"1\",\"0\"\r\n10,0,3",
          "sep=;\nCounts of A B C at the start;;\n;;\nc ; a ; b\n0;2,0;1\n;;\n\n3;1e1;0;\n",
          "cell\tB\tA\tC\tnote\n0\t1\t2\t0\tleft, full\n1\t0\t10\t3\n",
          ",A,B,C\n0,2.0,1.0,0.0\n1,10,0,3\n",
          "# A B C\n2.000000000000000000e+00  1 0\n 10\t0 3 # last\n", "2,1,0\n10,0,3"}) {
        EXPECT_THAT(read_table(text), testing::ElementsAre(2, 1, 0, 10, 0, 3)) << text;
    }
}

TEST(StartTables, ImpossibleOrDoubtfulOnesAreRefused) {
    for (const auto& [table, message] : std::vector<std::pair<std::string, std::string>>{
             {"A,B,C\n2,1.5,0\n1,0,3",
              "s.csv:2: B = 1.5: 1.5 is not allowed; it must be a whole number"},
             {"A,B,C\n2,1,0\n1,0,\u22123", "s.csv:3: C = -3"},
             {"A,B,C\n2,1,0\n10,8,3",
              "s.csv:3: A + B + C = 21 does not fit in a cell of capacity 20"},
             {"A,B,C\n2,1,0\n", "1 rows of counts, and the lattice has 2 cells"},
             {"A,B,C\n2,1\n1,0,3", "s.csv:2: C = "},
             {"A,B,C\n1,000,1,0\n1,0,3", "comma inside a number"},
             {"A;B;C\n1,000;1;0\n1;0;3", "thousands mark"},
             {"A,B,C,a\n2,1,0,1\n1,0,3,1", "two columns are named 'a'"},
             {"cell,A,B,C\n1,2,1,0\n0,1,0,3", "out of order"},
             {"cell,A,B,C\nn/a,2,1,0\n1,1,0,3", "s.csv:2: the position = n/a"},
             {"A,B\n2,1\n1,0", "no row names the columns"},
             {"", "no row names the columns"}}) {
        const std::string& text = table;
        EXPECT_THAT([&] { read_table(text); },
                    testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
    }
}

}  // namespace
}  // namespace rpswave::test
