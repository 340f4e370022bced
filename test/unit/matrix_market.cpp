#include <random>

#include "EntryTesting.hpp"
#include "RGADI_LineReader.hpp"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;

const std::string banner = "%%MatrixMarket matrix ";
const std::string general = banner + "coordinate real general\n";
const std::string clean = general + "2 2 3\n1 1 -1.5\n2 1 100\n2 2 3\n";
const std::string cleanRows = "-1.5 0; 100 3";

std::string rowsOf(const std::string& content) {
  return rowsIn(*openMatrix(bytesOf("m.mtx", content), ""));
}

std::string refusal(const std::string& content) {
  return refusalOf([&] { rowsOf(content); });
}

TEUCHOS_UNIT_TEST(MatrixMarket, ReadsEveryFormatFieldAndSymmetry) {
  TEST_EQUALITY(rowsOf(clean), cleanRows);
  TEST_EQUALITY(rowsOf(banner + "array real general\n2 2\n-1.5\n100\n0\n3\n"), cleanRows);
  TEST_EQUALITY(rowsOf(banner + "coordinate integer general\n1 2 1\n1 2 -7\n"), "0 -7");
  TEST_EQUALITY(rowsOf(banner + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"), "1 1; 1 0");
  TEST_EQUALITY(rowsOf(banner + "coordinate real symmetric\n2 2 1\n1 2 5\n"), "0 5; 5 0");
  TEST_EQUALITY(rowsOf(banner + "coordinate real skew-symmetric\n2 2 1\n2 1 5\n"), "0 -5; 5 0");
  TEST_EQUALITY(rowsOf(banner + "array real symmetric\n2 2\n1\n2\n3\n"), "1 2; 2 3");
  TEST_EQUALITY(rowsOf(banner + "array integer skew-symmetric\n3 3\n1\n2\n3\n"),
                "0 -1 -2; 1 0 -3; 2 3 0");
  TEST_EQUALITY(rowsOf(general + "1 2 0\n"), "0 0");
}

TEUCHOS_UNIT_TEST(MatrixMarket, SumsDuplicates) {
  TEST_EQUALITY(rowsOf(general + "1 1 3\n1 1 1\n1 1 2\n1 1 4\n"), "7");
}

TEUCHOS_UNIT_TEST(MatrixMarket, ReadsAnyLayoutAndSpelling) {
  TEST_EQUALITY(rowsOf("\n%%matrixmarket MATRIX Coordinate REAL General\n% caf\xe9\n\n 2\t2  3 \n"
                       "1 1 -1.5D0 % first\n\n% more\n2.0 1 +1.0D+02\n2 2 3.\n\n\x1a"),
                cleanRows);
  TEST_EQUALITY(rowsOf(replaced(clean, '\n', "\r\n")), cleanRows);
  TEST_EQUALITY(rowsOf(replaced(clean, '\n', "\r")), cleanRows);
}

TEUCHOS_UNIT_TEST(MatrixMarket, ReadsEveryUnicodeEncoding) {
  TEST_EQUALITY(rowsOf("\xef\xbb\xbf" + clean), cleanRows);
  TEST_EQUALITY(rowsOf("\xff\xfe" + widened(clean, 2, false)), cleanRows);
  TEST_EQUALITY(rowsOf("\xfe\xff" + widened(clean, 2, true)), cleanRows);
  for (const bool bigEndian : {false, true}) {
    TEST_EQUALITY(rowsOf(widened(clean, 2, bigEndian)), cleanRows);
    TEST_EQUALITY(rowsOf(widened(clean, 4, bigEndian)), cleanRows);
  }
}

TEUCHOS_UNIT_TEST(MatrixMarket, IgnoresTheLocale) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale(), new DecimalComma));
  const std::string rows = rowsOf(clean);
  std::locale::global(before);
  TEST_EQUALITY(rows, cleanRows);
}

TEUCHOS_UNIT_TEST(MatrixMarket, CountsLinesAcrossItsBlocks) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 10; ++trial) {
    std::string content = general + "%" + std::string(random() % 50, 'x') + "\n1 1 30000\n";
    for (int i = 1; i < 30000; ++i) content += "1 1 1\n";
    content += "1 1 x\n";
    content = replaced(content, '\n', "\r\n");
    TEST_CONTAINS(refusal(trial % 2 == 0 ? content : widened(content, 2, false)),
                  "line 30003: \"x\"");
  }
}

TEUCHOS_UNIT_TEST(MatrixMarket, RefusesDamageWithFileLineAndCause) {
  const std::string two = general + "2 2 2\n1 1 1\n";
  TEST_CONTAINS(refusal(two), "m.mtx, line 3: the file is cut short");
  TEST_CONTAINS(refusal(two + "2 2"), "m.mtx, line 4: the file is cut short");
  TEST_CONTAINS(refusal(clean + "1 2 1\n"), "line 6: too many entries");
  TEST_CONTAINS(refusal(two + "3 1 1\n"), "line 4: the row index \"3\" is out of range");
  TEST_CONTAINS(refusal(two + "1 0 1\n"), "line 4: the column index \"0\" is out of range");
  TEST_CONTAINS(refusal(two + "1.5 1 1\n"), "must be a whole number");
  TEST_CONTAINS(refusal(two + "2 2 NaN\n"), "line 4: \"NaN\" is not finite");
  TEST_CONTAINS(refusal(two + "2 2 -inf\n"), "is not finite");
  TEST_CONTAINS(refusal(two + "2 2 1e999\n"), "not a number within double precision");
  TEST_CONTAINS(refusal(two + "2 2 1,5\n"), "decimal comma");
  TEST_CONTAINS(refusal(two + "2 2 1+2i\n"), "complex");
  TEST_CONTAINS(refusal(two + "2 2 1 0\n"), "expected row, column and value");
}

TEUCHOS_UNIT_TEST(MatrixMarket, RefusesWhatContradictsItsHeader) {
  TEST_CONTAINS(refusal(banner + "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n"),
                "line 4: there are entries in both triangles");
  TEST_CONTAINS(refusal(banner + "coordinate real skew-symmetric\n1 1 1\n1 1 2\n"), "diagonal");
  TEST_CONTAINS(refusal(banner + "array real symmetric\n1 2\n1\n2\n"), "must be square");
  TEST_CONTAINS(refusal(banner + "array real general\n2 2\n1 2\n3 4\n"), "one value a line");
  TEST_CONTAINS(refusal(banner + "array integer general\n1 1\n1.5\n"), "is no integer");
}

TEUCHOS_UNIT_TEST(MatrixMarket, RefusesOtherKindsOfFile) {
  TEST_CONTAINS(refusal(banner + "array complex general\n1 1\n1 0\n"), "line 1: complex");
  TEST_CONTAINS(refusal(""), "empty");
  TEST_CONTAINS(refusal("%%MatrixMarkt matrix array real general\n1 1\n1\n"), "expected a header");
  TEST_CONTAINS(refusal("BZh91AY"), "bzip2");
  TEST_CONTAINS(refusal(general + std::string(2 * LineReader::longestLine, '1')), "longer than");
}

TEUCHOS_UNIT_TEST(MatrixMarket, RefusesImpossibleSizesAtTheHeader) {
  const auto opening = [](const std::string& content) {
    return refusalOf([&] { openMatrixMarket(bytesOf("m.mtx", content)); });
  };
  TEST_CONTAINS(opening(general + "9 9 4000000000\n"), "line 2: the file is cut short");
  TEST_CONTAINS(opening(general + "99999999999999999999 1 0\n"), "out of range");
  TEST_CONTAINS(opening(general + "0 0 0\n"), "m.mtx is empty");
  TEST_CONTAINS(opening(banner + "array real general\n4000000000 4000000000\n"), "the limit");
}

TEUCHOS_UNIT_TEST(MatrixMarket, NoShortenedFilePassesInSilence) {
  const std::string whole = general + "2 2 2\n1 1 -1.5\n2 1 1.25e+10\n";
  for (std::size_t length = 0; length <= whole.size(); ++length) {
    std::string doubt;
    const std::string message = refusalOf([&] {
      const auto source = openMatrixMarket(bytesOf("m.mtx", whole.substr(0, length)));
      std::vector<MatrixEntry> entries;
      source->read(entries, 10);
      doubt = source->warning();
    });
    TEST_EQUALITY(message == "accepted" && doubt.empty(), length == whole.size());
  }
}

}  // namespace
