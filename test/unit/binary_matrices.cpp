// The files are put together byte by byte, so that the tests need neither zlib nor matio.
#include <cmath>
#include <cstdint>

#include "FileTesting.hpp"
#include "RGADI_MatrixFile.hpp"
#include "RGADI_MatrixInput.hpp"
#include "RGADI_config.h"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;

Teuchos::SerialDenseMatrix<int, double> read(const std::string& name) {
  return MatrixInput(name, *Teuchos::DefaultComm<int>::getComm()).readReplicated();
}

std::string refusal(const std::string& name) {
  return refusalOf([&] { read(name); });
}

std::string littleEndian(std::uint32_t value, int bytes) {
  std::string result;
  for (int i = 0; i < bytes; ++i, value /= 256) result += static_cast<char>(value % 256);
  return result;
}

/// The deflate format without compression.
std::string storedBlock(const std::string& content) {
  const auto size = static_cast<std::uint32_t>(content.size());
  return "\x01" + littleEndian(size, 2) + littleEndian(~size, 2) + content;
}

std::string gzipped(const std::string& content) {
  std::uint32_t crc = ~0U;
  for (const char c : content) {
    crc ^= static_cast<unsigned char>(c);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * 0xEDB88320U);
  }
  return "\x1f\x8b\x08" + std::string(7, '\0') + storedBlock(content) + littleEndian(~crc, 4) +
         littleEndian(static_cast<std::uint32_t>(content.size()), 4);
}

const std::string packed = gzipped("%%MatrixMarket matrix array real general\n2 1\n3\n4.5\n");

#ifdef RGADI_HAVE_ZLIB

TEUCHOS_UNIT_TEST(Gzip, IsReadUnderAnyName) {
  const ScratchFolder folder;
  TEST_EQUALITY(read(folder.write("b.mtx", packed))(1, 0), 4.5);
}

TEUCHOS_UNIT_TEST(Gzip, DamageIsRefused) {
  const ScratchFolder folder;
  TEST_CONTAINS(refusal(folder.write("short.gz", packed.substr(0, packed.size() - 10))),
                "short.gz: the gzip data is cut short");
  std::string changed = packed;
  changed[changed.find("4.5")] = '5';
  TEST_CONTAINS(refusal(folder.write("changed.gz", changed)), "damaged");
}

#else

TEUCHOS_UNIT_TEST(Gzip, IsRefusedWithoutZlib) {
  const ScratchFolder folder;
  TEST_CONTAINS(refusal(folder.write("b.mtx.gz", packed)), "without zlib");
}

#endif

TEUCHOS_UNIT_TEST(MatrixName, SplitsOnlyAfterAFile) {
  const ScratchFolder folder;
  TEST_EQUALITY(MatrixName("a:b/model.MAT:Problem.A").file, "a:b/model.MAT");
  TEST_EQUALITY(MatrixName("a:b/model.MAT:Problem.A").variable, "Problem.A");
  const std::string workspace = folder.write("workspace", "");
  TEST_EQUALITY(MatrixName(workspace + ":A").file, workspace);
  for (const std::string& whole :
       {std::string("x.mat:old/A.mtx"), std::string("12:30.mtx"), folder.write("workspace:B", "")})
    TEST_EQUALITY(MatrixName(whole).file, whole);
}

TEUCHOS_UNIT_TEST(MatrixInput, SaysWhyAFileCannotBeOpened) {
  const ScratchFolder folder;
  TEST_CONTAINS(refusal(folder.path("none.mtx")), "none.mtx cannot be read: No such file");
  TEST_CONTAINS(refusal(folder.path("")), "Is a directory");
}

template <class Number>
std::string raw(const std::vector<Number>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Number)};
}

enum ElementType {
  Int8 = 1,
  Uint8 = 2,
  Int32 = 5,
  Uint32 = 6,
  Double = 9,
  Matrix = 14,
  Compressed
};
enum ClassFlags {
  Cell = 1,
  Struct = 2,
  Char = 4,
  Sparse = 5,
  Full = 6,
  Bytes = 9,
  Opaque = 17,
  Complex = 0x800
};

std::string element(ElementType type, const std::string& data) {
  return raw<int>({type, static_cast<int>(data.size())}) + data +
         std::string((8 - data.size() % 8) % 8, '\0');
}

std::string variable(const std::string& name, int flags, const std::vector<int>& sizes,
                     const std::string& body) {
  return element(Matrix, element(Uint32, raw<int>({flags, 2})) + element(Int32, raw(sizes)) +
                             element(Int8, name) + body);
}

std::string doubles(const std::vector<double>& values) { return element(Double, raw(values)); }

std::string sparse(const std::string& name, int lastRow) {
  return variable(name, Sparse, {2, 3},
                  element(Int32, raw<int>({0, lastRow})) + element(Int32, raw<int>({0, 1, 1, 2})) +
                      doubles({-1.5, 7}));
}

std::string matlabFile(const std::string& variables) {
  std::string header = "MATLAB 5.0 MAT-file";
  header.resize(124, ' ');
  return header + raw<std::uint16_t>({0x100, 'M' * 256 + 'I'}) + variables;
}

std::string compressed(const std::string& content) {
  unsigned sum = 1, sumOfSums = 0;
  for (const char c : content) sumOfSums += sum += static_cast<unsigned char>(c);
  std::string adler = littleEndian(sum % 65521, 2) + littleEndian(sumOfSums % 65521, 2);
  std::reverse(adler.begin(), adler.end());
  const std::string stream = "\x78\x01" + storedBlock(content) + adler;
  return raw<int>({Compressed, static_cast<int>(stream.size())}) + stream;
}

/// Its fields are x and E.
std::string structOf(const std::string& fields) {
  return variable("sys", Struct, {1, 1},
                  element(Int32, raw<int>({2})) + element(Int8, std::string("x\0E\0", 4)) + fields);
}

TEUCHOS_UNIT_TEST(Matlab, ReadsPastObjects) {
  const ScratchFolder folder;
  const auto object = [](const std::string& name) {
    return element(Matrix, element(Uint32, raw<int>({Opaque, 0})) + element(Int8, name) +
                               element(Int8, "MCOS") + element(Int8, "string") +
                               variable("", Full, {1, 1}, doubles({1})));
  };
  // The content of the objects follows in a variable without a name.
  const std::vector<std::string> variables{object("title"), structOf(object("") + sparse("", 1)),
                                           sparse("A", 1),
                                           variable("", Bytes, {1, 8}, element(Uint8, "subsystm"))};
  std::vector<std::string> files{joined(variables, "")};
#ifdef RGADI_HAVE_ZLIB
  files.emplace_back();
  for (const std::string& one : variables) files.back() += compressed(one);
#endif
  for (const std::string& file : files) {
    const std::string path = folder.write("m.mat", matlabFile(file));
    TEST_EQUALITY(openVariables(openBytes(path))->gap(), "");
    TEST_EQUALITY(read(path + ":A")(1, 2), 7.0);
    TEST_EQUALITY(read(path + ":sys.E")(1, 2), 7.0);
    TEST_CONTAINS(refusal(path + ":title"), "not a numeric");
  }
}

TEUCHOS_UNIT_TEST(Matlab, NoDamageHidesAVariableOrAField) {
  const ScratchFolder folder;
  const std::string path = folder.write(
      "m.mat",
      matlabFile(structOf(doubles({1}) + element(Matrix, "")) + sparse("A", 1) + doubles({1})));
  TEST_CONTAINS(refusal(path + ":sys.E"), "sys is no struct whose fields can be read");
  TEST_EQUALITY(read(path + ":A")(1, 2), 7.0);
  TEST_CONTAINS(refusal(path + ":E"), "The rest of the file is damaged");
  TEST_CONTAINS(
      refusal(folder.write("m.mat", matlabFile(variable("A", Full, {2, 2}, doubles({1, 2, 3}))))),
      "damaged");
}

TEUCHOS_UNIT_TEST(Matlab, NestingIsRefusedBeyondItsLimitAndNotBefore) {
  const ScratchFolder folder;
  const auto outcome = [&](int depth) {
    const std::string cell = variable("c", Cell, {1, 1}, "");
    std::string cells;
    for (int left = depth; left > 0; --left)
      cells += raw<int>({Matrix, left * static_cast<int>(cell.size()) - 8}) + cell.substr(8);
    return refusal(folder.write("m.mat", matlabFile(cells + sparse("A", 1))) + ":A");
  };
  TEST_EQUALITY(outcome(256), "accepted");
  for (const int depth : {257, 100000}) TEST_CONTAINS(outcome(depth), "the limit of 256 levels");
}

TEUCHOS_UNIT_TEST(Matlab, ReadsSparseDenseAndFields) {
  const ScratchFolder folder;
  const std::string nameLength = raw<int>({4 * 65536 + Int32, 8});  // In the packed form.
  const std::string field =
      nameLength + element(Int8, std::string("A\0\0\0\0\0\0\0", 8)) + sparse("", 1);
  const std::string path = folder.write(
      "m.mat", matlabFile(sparse("A", 1) + variable("B", Full, {2, 2}, doubles({1, 2, 3, 4})) +
                          variable("C", Full, {1, 2}, element(Uint8, "\5\6")) +
                          variable("Problem", Struct, {1, 1}, field)));
  const auto A = read(path + ":A");
  TEST_ASSERT(A.numCols() == 3 && A(0, 0) == -1.5 && A(1, 2) == 7 && A.normOne() == 7);
  TEST_EQUALITY(read(path + ":B")(0, 1), 3.0);
  TEST_EQUALITY(read(path + ":C")(0, 1), 6.0);
  TEST_ASSERT(read(path + ":Problem.A") == A);
  TEST_ASSERT(read(folder.write("one.mat", matlabFile(sparse("A", 1)))) == A);
  TEST_CONTAINS(refusal(path + ":E"), "no variable \"E\". It holds A, B, C, Problem.");
  TEST_CONTAINS(refusal(path), "Name one");
  TEST_CONTAINS(refusal(path + ":Problem"), "Name a field");
  TEST_CONTAINS(refusal(path + ":Problem.E"), "no field \"E\"");
}

TEUCHOS_UNIT_TEST(Matlab, RefusesWhatIsNoFiniteRealMatrix) {
  const ScratchFolder folder;
  const auto refusalOfFile = [&](const std::string& variables) {
    return refusal(folder.write("m.mat", matlabFile(variables)) + ":A");
  };
  TEST_CONTAINS(refusalOfFile(variable("A", Full, {1, 2}, doubles({1, std::nan("")}))),
                "m.mat:A: the entry (1, 2) is not finite");
  TEST_CONTAINS(refusalOfFile(variable("A", Full | Complex, {1, 1}, doubles({1}) + doubles({2}))),
                "complex");
  TEST_CONTAINS(refusalOfFile(variable("A", Char, {1, 1}, element(Uint8, "x"))), "not a numeric");
  TEST_CONTAINS(refusalOfFile(sparse("A", 2)), "damaged");
  const std::string whole = sparse("A", 1);
  TEST_CONTAINS(refusalOfFile(whole.substr(0, whole.size() - 8)), "cut short");
}

#ifdef RGADI_HAVE_ZLIB
TEUCHOS_UNIT_TEST(Matlab, ChecksCompressedVariables) {
  const ScratchFolder folder;
  std::string file = matlabFile(compressed(variable("A", Full, {1, 1}, doubles({2}))));
  TEST_EQUALITY(read(folder.write("m.mat", file))(0, 0), 2.0);
  file[file.size() - 7] = 1;
  TEST_CONTAINS(refusal(folder.write("m.mat", file)), "fails its checksum");
}
#endif

#ifndef RGADI_HAVE_MATIO

TEUCHOS_UNIT_TEST(Matlab, Version73IsRefusedWithoutMatio) {
  const ScratchFolder folder;
  const std::string header = std::string(124, ' ') + std::string("\0\2IM", 4);
  TEST_CONTAINS(refusal(folder.write("m.mat", header) + ":A"), "Install matio");
}

#endif

std::string numpyFile(const std::string& type, const std::string& order, const std::string& shape,
                      const std::string& data) {
  const std::string header =
      text("{'descr': ", type, ", 'fortran_order': ", order, ", 'shape': ", shape, ", }\n");
  return std::string("\x93NUMPY\x01") + '\0' + littleEndian(header.size(), 2) + header + data;
}

std::string shorts(std::initializer_list<int> values) {
  std::string bytes;
  for (const int value : values) bytes += littleEndian(value, 2);
  return bytes;
}

TEUCHOS_UNIT_TEST(NumPy, ReadsBothOrdersOfEntriesAndOfBytes) {
  const ScratchFolder folder;
  const std::string data = shorts({1, -2, 3, 0, 5, 6});
  const auto byRows = read(folder.write("c.npy", numpyFile("'<i2'", "False", "(2, 3)", data)));
  const auto byColumns = read(folder.write("f.dat", numpyFile("'<i2'", "True", "(2, 3)", data)));
  const auto swapped = read(folder.write("v.npy", numpyFile("'>u2'", "False", "(6,)", data)));
  TEST_EQUALITY(text(byRows(0, 1), " ", byRows(1, 0), " ", byRows(1, 2)), "-2 0 6");
  TEST_EQUALITY(text(byColumns(0, 1), " ", byColumns(1, 0), " ", byColumns(1, 2)), "3 -2 6");
  TEST_EQUALITY(text(swapped.numRows(), " ", swapped.numCols(), " ", swapped(2, 0)), "6 1 768");
  TEST_EQUALITY(read(folder.write(
                    "s.npy", numpyFile("'<f4'", "False", "()", littleEndian(0x3fc00000, 4))))(0, 0),
                1.5);
}

TEUCHOS_UNIT_TEST(NumPy, NamesWhatIsWrong) {
  const ScratchFolder folder;
  const auto refused = [&](const std::string& type, const std::string& shape,
                           const std::string& data) {
    return refusal(folder.write("a.npy", numpyFile(type, "False", shape, data)));
  };
  TEST_CONTAINS(refused("'<c16'", "(1, 1)", ""), "complex");
  TEST_CONTAINS(refused("'|O'", "()", ""), "scipy.io.savemat");
  TEST_CONTAINS(refused("[('a', '<f8')]", "(1,)", ""), "usual type");
  TEST_CONTAINS(refused("'<i2'", "(1, 1, 1)", shorts({1})), "more than two dimensions");
  TEST_CONTAINS(refused("'<i2'", "(0, 1)", ""), "is empty");
  TEST_CONTAINS(refused("'<i2'", "(1, 1)", shorts({1, 2})), "more values");
  TEST_CONTAINS(refused("'<i2'", "(999999999999, 999999999999)", ""), "cut short");
  TEST_CONTAINS(refused("'<f4'", "(1, 1)", littleEndian(0x7fc00000, 4)), "(1, 1) is not finite");
  TEST_CONTAINS(refusal(folder.write("a.npz", "PK\3\4")), "zip archive");
  const std::string whole = numpyFile("'<i2'", "False", "(2, 1)", shorts({1, 2}));
  for (std::size_t length = 4; length < whole.size(); ++length)
    TEST_CONTAINS(refusal(folder.write("a.npy", whole.substr(0, length))), "cut short");
}

}  // namespace
