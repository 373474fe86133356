#include "rpswave/config/start_file/start_table.hpp"

#include <gmock/gmock.h>

#include "rpswave/config/text.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave::test {
namespace {

std::vector<Count> read_table(const std::string& bytes, Lattice lattice = {2, 1}) {
    return parse_start_table({bytes, "s.csv"}, {lattice, {20}, {"A", "B", "C"}});
}

TEST(StartTables, AsPeopleSaveThemEqualACleanOne) {
    for (const char* text :
         {"A,B,C\n2,1,0\n10,0,3\n", "\xef\xbb\xbf\"A\",\"B\",\"C\"\r\n\"2\",\"1\",\"0\"\r\n10,0,3",
          "sep=;\nCounts of A B C at the start;;\n;;\nc ; a ; b\n0;2,0;1\n;;\n\n3;1e1;0;\n",
          "cell\tB\tA\tC\tnote\n0\t1\t2\t0\tleft, full\n1\t0\t10\t3\n",
          ",A,B,C\n0,2.0,1.0,0.0\n1,10,0,3\n",
          "# A B C\n2.000000000000000000e+00  1 0\n 10\t0 3 # last\n", "2,1,0\n10,0,3",
          "A first try\n2 1 0\n10 0 3", "# A eats B\n2 1 0\n10 0 3",
          "```csv\nA,B,C\n2,1,0\n10,0,3\n```",
          // R
          "\"A\" \"B\" \"C\"\n\"1\" 2 1 0\n\"2\" 10 0 3\n",
          "\"C\",\"B\",\"A\"\n\"1\",0,1,2\n\"2\",3,0,10\n", "A\tB\tC\n1\t2\t1\t0\n2\t10\t0\t3\n",
          "\"note\" \"A\" \"B\" \"C\"\n\"1\" \"far left\" 2 1 0\n\"2\" \"#2\" 10 0 3\n",
          // pandas
          "    A  B  C\n0   2  1  0\n1  10  0  3\n\n[2 rows x 3 columns]",
          "       A  B  C\ncell\n0      2  1  0\n1     10  0  3",
          // NumPy
          "# cells = 2, N = 20\n# columns: C B A\n0 1 2\n3 0 10\n",
          "2.000 1.000 0.000\n10.000 0.000 3.000\n",
          // A French spreadsheet
          "2,00E+00;1,00E+00;0,00E+00\n1,00E+01;0,00E+00;3,00E+00\n",
          "D\xe9part;;\n\n2,0;1,0;0\n10;0;3", "x;A;B;C;E\n0,25;2;1;0;17\n0,75;10;0;3;7"}) {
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
             {"A;B;C\n#DIV/0!;1;0\n2;1;0\n1;0;3",
              "s.csv:2: A = #DIV/0!: the spreadsheet has an error"},
             {"2;#N/A;0\n1;0;3", "s.csv:1: B = #N/A"},
             {"A,B,C\n2,1,####,\n1,0,3", "C = ####"},
             {"A,B,C\n2,1,0\n1,0,3\n1,1,1\nrubbish", "s.csv:4: there are more rows"},
             {"A,B,C\n2,1,0\n1,0,3\nThe end", "'the end' is not a row of counts"},
             {std::string(200'000, '1'), "s.csv:1: the line is far too long"},
             {"cell,A,B,C\n0,2,1,0\n2,1,0,3", "cell 1 is missing"},
             {",A,B,C\n1,2,1,0\n0,1,0,3", "out of order"},
             {"# cells: 4\n2 1 0\n1 0 3", "s.csv:1: the file says cells = 4"},
             {"capacity = 50\nA,B,C\n2,1,0\n1,0,3", "the file says capacity = 50"},
             {"A,B,C,empty\n2,1,0,7\n1,0,3,6", "for a capacity of 10"},
             {"red,green,blue\n2,1,0\n1,0,3", "no row names the columns"},
             {"A,B\n2,1\n1,0", "s.csv:1: the header has no column for C"},
             {"Start\ncell,A,B\n0,2,1\n1,1,0", "s.csv:2: the header has no column for C"},
             {"cell A B\n0 2 1\n1 1 0", "no column for C"},
             {"   A  B\n0  2  1\n1  1  0", "no column for C"},
             {"# x y B\n0 0 1\n1 0 0", "no column for A or C"},
             {"cell,A,B,C\n-,count,count,count\n0,2,1,0\n1,1,0,3", "s.csv:2: the row under"},
             {"cell A B C\n- n n n\n0 2 1 0\n1 1 0 3", "if it gives units or notes, delete it"},
             {"x;A;B;C\nm;;;n\n0;2;1;0\n1;1;0;3", "if it gives units"},
             {"", "no row names the columns"}}) {
        const std::string& text = table;
        EXPECT_THAT([&] { read_table(text); },
                    testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
    }
}

TEST(StartTables, ASpeciesMayBeNamedLikeAPosition) {
    const auto read = [](const std::string& text, std::vector<std::string> species) {
        return parse_start_table({text, "s.csv"}, {{2, 1}, {20}, std::move(species)});
    };
    const auto counts = testing::ElementsAre(7, 2, 5, 9);
    EXPECT_THAT(read("x,X,Y\n0,7,2\n1,5,9", {"X", "Y"}), counts);
    EXPECT_THAT(read("x,y\n7,2\n5,9", {"X", "Y"}), counts);
    EXPECT_THAT(read("time,x,x_,y\n0,0,7,2\n0,1,5,9", {"x", "y"}), counts);
    EXPECT_THAT(read("x,x_,x__\n0,7,2\n1,5,9", {"x", "x_"}), counts);
    EXPECT_THAT(read("a,A\n2,7\n9,5", {"A", "a"}), counts);
    EXPECT_THROW(read("x,Y\n0,2\n1,9", {"X", "Y"}), InputError);
    EXPECT_THROW(read("x,x,y\n0,7,2\n1,5,9", {"x", "y"}), InputError);
    EXPECT_THROW(read("x,x.1,y\n0,7,2\n1,5,9", {"x", "y"}), InputError);
    EXPECT_THROW(read("x,X,Y\n1,7,2\n0,5,9", {"X", "Y"}), InputError);
}

TEST(StartTables, PositionsMustBeThoseOfTheLattice) {
    const std::string square = "y,x,A,B,C\n0,0,1,0,0\n0,1,2,0,0\n1,0,3,0,0\n1,1,4,0,0";
    const std::string ring = "x,A,B,C\n0,1,0,0\n0.25,2,0,0\n0.5,3,0,0\n0.75,4,0,0";
    EXPECT_EQ(read_table(square, {2, 2}), read_table(ring, {4, 1}));
    const auto refused = testing::ThrowsMessage<InputError>(testing::HasSubstr("dimensions"));
    EXPECT_THAT([&] { read_table(square, {4, 1}); }, refused);
    EXPECT_THAT([&] { read_table(ring, {2, 2}); }, refused);
    EXPECT_THAT([] { read_table("# 2x2\n1 0 0\n2 0 0\n3 0 0\n4 0 0", {4, 1}); }, refused);
    EXPECT_THAT([] { read_table("x,A,B,C\n0,1,0,0\n1,2,0,0\n3,3,0,0", {3, 1}); }, refused);
}

}  // namespace
}  // namespace rpswave::test
