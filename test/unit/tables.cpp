#include <random>

#include "EntryTesting.hpp"
#include "RGADI_LineReader.hpp"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;

std::unique_ptr<EntrySource> table(const std::string& content) {
  return openMatrix(bytesOf("t.csv", content), "");
}

std::string rowsOf(const std::string& content) { return rowsIn(*table(content)); }

std::string refusal(const std::string& content) {
  return refusalOf([&] { rowsOf(content); });
}

TEUCHOS_UNIT_TEST(Table, ReadsWhatSpreadsheetsMatlabAndPythonWrite) {
  for (const std::string& content : std::vector<std::string>{
           "1.5,0,-3\n0,4,5\n", std::string("\xef\xbb\xbf") + "1.5, 0, -3\r\n0, 4, 5\r\n,,\r\n",
           "   1.5000000e+00   0.0000000e+00  -3.0000000e+00\n   0   4   5\n",
           " 1.5\t 0\t-3\t\n 0\t 4\t 5\t\n", "# From NumPy\n1.5 0 -3\n\n% From MATLAB\n0 4 5\n",
           "1,5;0;-3\n0;4;5,0E+00\n", "1,5\t0\t-3\n0\t4\t5\n", "\"1,5\",\"0\",\"-3\"\n0,4,5\n",
           "sep=;\r\n1,5;0;-3;;\r\n0;4;5;;\r\n",
           "\xff\xfe" + widened("1.5\t0\t-3\r\n0\t4\t5\r\n", 2, false),
           "My model\n\nx 1,x 2,x 3\n1.5,0,-3\n0,4,5\n", ",0,1,2\n0,1.5,0.0,-3.0\n1,0.0,4.0,5.0\n",
           "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,0,-3\n\"2\",0,4,5\n"}) {
    TEST_EQUALITY(rowsOf(content), "1.5 0 -3; 0 4 5");
  }
  TEST_CONTAINS(table("u\n1\n")->reading().note, "the heading \"u\" is skipped");
}

TEUCHOS_UNIT_TEST(Table, AnyMatrixSurvivesAnyLayout) {
  std::mt19937 random(5);
  std::normal_distribution<double> normal;
  for (int trial = 0; trial < 200; ++trial) {
    const std::string separator = std::vector<std::string>{",", ";", "\t", "  ", " , "}[trial % 5];
    const unsigned rows = 1 + random() % 4, columns = 2 + random() % 4;
    const bool decimalComma = (separator == ";" || separator == "\t") && random() % 2 == 0;
    std::string content, expected;
    for (unsigned k = 0; k < rows * columns; ++k) {
      const std::string number = exactText(random() % 3 == 0 ? 0 : normal(random) * 1e-3);
      const bool last = (k + 1) % columns == 0;
      content += (decimalComma ? replaced(number, '.', ",") : number) + (last ? "\r\n" : separator);
      expected += number + (k + 1 == rows * columns ? "" : last ? "; " : " ");
    }
    TEST_EQUALITY(rowsOf(content), expected);
  }
}

TEUCHOS_UNIT_TEST(Table, RefusesWithTheLineAndTheCause) {
  TEST_CONTAINS(refusal("1,2,3\n4,5\n"),
                "t.csv, line 2: the row has 2 values, but the first has 3");
  TEST_CONTAINS(refusal("1,2,3\n4,5"), "cut short");
  TEST_CONTAINS(refusal("1,,3\n"), "cell 2 is empty");
  TEST_CONTAINS(refusal("\t1\t3\n"), "cell 1 is empty");
  TEST_CONTAINS(refusal("u,v\n,0\n0.5,4\n"), "line 2: cell 1 is empty");
  TEST_CONTAINS(refusal(",0\n0.5,4\n"), "the first row has an empty cell");
  TEST_CONTAINS(refusal("u,v\n1.5,\n2.5,\n"), "does not fit");
  TEST_CONTAINS(refusal("nan,nan\n1,2\n"), "line 1: \"nan\" is not finite");
  TEST_CONTAINS(refusal("1.5,2\n#DIV/0!,2\n"), "line 2: \"#DIV/0!\"");
  TEST_CONTAINS(refusal("l.5,2\n1,2\n"), "line 1: \"l.5\" is not a number");
  TEST_CONTAINS(refusal(" (1+2j) (3+0j)\n"), "complex");
  TEST_CONTAINS(refusal("Dear reader\n"), "holds no numbers");
}

TEUCHOS_UNIT_TEST(Table, NeverGuessesInSilence) {
  for (const char* content : {"1\n2,5\n", "1,5\n2\n", "1,5 2,5\n", "0,05\n1,25\n", "1,5;2.5\n",
                              "1,234\t5\n", "1.234,5;2\n"})
    TEST_CONTAINS(refusal(content), "decimal comma");
  TEST_CONTAINS(refusal("0,1,2\n1.0,2.0,3.0\n"), "header=False");
  TEST_CONTAINS(refusal("i,u\n1,0.5\n2,0.5\n3,0.5\n"), "the first column counts the rows");
  TEST_CONTAINS(table("0\n1.0\n2.0\n")->reading().note, "header=False");
  for (const char* content : {"1,5\n-2,25\n", "1,0\n0,0\n", "u\n3,5\n2,5\n"})
    TEST_CONTAINS(table(content)->reading().ambiguity, "one with decimal commas");
  for (const char* content : {"0,1\n-2,-3\n", "sep=,\n1,5\n", "u,v\n1,5\n", "1, 5\n", "1.0,5\n"})
    TEST_EQUALITY(table(content)->reading().ambiguity, "");
  TEST_CONTAINS(table("1,0\n0,1\n0,0\n")->warning(), "read as two");
  TEST_CONTAINS(table("1.234;5\n")->warning(), "thousands");
  TEST_CONTAINS(table("1.5 2.2")->warning(), "no line end");
}

TEUCHOS_UNIT_TEST(Table, TakesNoNumberingForData) {
  for (const char* content : {"0,0.5\n1,0.5\n2,0.5\n", "0,1,0\n1,0,1\n2,0,0\n"})
    TEST_CONTAINS(refusal(content), "the first column numbers the rows");
  for (const char* content : {"1,2,3\n0.5,0,1\n", "1,2,3,4,5\n1,0,0,0,0\n"})
    TEST_CONTAINS(refusal(content), "the first row counts the columns");
  TEST_CONTAINS(refusal("0,1,2\n1.0,2.0,3.0\n"), "header=False and index=False");
  for (const char* content :
       {"0,0.5\n1,0.5\n", "0,0.5\n2,0.5\n7,0.5\n", "1 0\n2 0\n3 1\n", "1,2,3\n4,5,6\n"})
    TEST_CONTAINS(table(content)->warning(), "It is read as part of the matrix.");
  for (const char* content : {"0.0,0.5\n1,0.5\n2,0.5\n", "1.0,2,3,4,5\n1,0,0,0,0\n", "1,2,3,4,5\n",
                              "0\n1\n2\n", "0 1\n-2 -3\n", "1 0\n0 1\n", "0 0.5\n1 0\n0 0\n"})
    TEST_EQUALITY(table(content)->warning(), "");
}

TEUCHOS_UNIT_TEST(Table, SaysThatItLeavesOutEmptyRowsAndColumns) {
  for (const char* content : {"1.5,2,\n3,4,\n", "1.5;2;\"\"\n3;4;\"\"\n", "1.5\t2\t\t\n3\t4\t\t\n"})
    TEST_CONTAINS(table(content)->warning(), "the last column has only empty cells");
  TEST_CONTAINS(table("1.5,2\n,\n3,4\n")->warning(), "a row has only empty cells");
  for (const char* content : {" 1.5\t 2\t\n 3\t 4\t\n", "Title,\n,\nu,v\n1.5,2\n", "1.5 2 \n \n"})
    TEST_EQUALITY(table(content)->warning(), "");
}

TEUCHOS_UNIT_TEST(Table, TellsANameInAnyScriptFromANumber) {
  for (const std::string heading : {"α1,α2", "_u1,_u2", "Ü1,µ2", "вход1,入力2", "\3341,x"})
    TEST_EQUALITY(rowsOf(heading + "\n1.5,2\n"), "1.5 2");
  // The minus sign, the dash, a blank that does not break, and a wide digit.
  for (const std::string cell : {"\u22121.5", "\u20131.5", "\u00A01.5", "\uFF11.5"})
    TEST_CONTAINS(refusal(cell + "\n2.5\n"), "line 1");
}

TEUCHOS_UNIT_TEST(Table, LimitsACellButNotARow) {
  constexpr int length = 250000;
  for (const std::string separator : {",", " "}) {
    std::string row;
    for (int j = 1; j <= length; ++j)
      row += std::to_string(j) + ".5" + (j < length ? separator : "\n");
    const auto source = table(row + row);
    std::vector<MatrixEntry> entries;
    source->read(entries, 2 * length + 1);
    TEST_EQUALITY(text(source->shape().rows, " ", source->shape().columns), text("2 ", length));
    TEST_EQUALITY(std::count_if(entries.begin(), entries.end(),
                                [](const MatrixEntry& entry) {
                                  return entry.value == static_cast<double>(entry.column) + 1.5;
                                }),
                  2 * length);
  }
  TEST_CONTAINS(refusal(std::string(2 * LineReader::longestLine, '1')), "longer than the limit");
}

TEUCHOS_UNIT_TEST(Table, ComesThroughAPipe) {
  ByteStream pipe = bytesOf("pipe", "1 2\n3 4\n");
  pipe.from = {};
  pipe.size.reset();
  TEST_EQUALITY(rowsIn(*openMatrix(pipe, "")), "1 2; 3 4");
  pipe.read = [](char* buffer, std::size_t size) {
    return std::string(size, '\n').copy(buffer, size);
  };
  TEST_CONTAINS(refusalOf([&] { openTable(pipe); }), "beyond the limit of 128 MiB");
}

}  // namespace
