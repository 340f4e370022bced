// The files in saved/ are from NumPy, SciPy and Octave themselves, through the scripts beside them.
#include <dlfcn.h>
#include <random>

#include "EntryTesting.hpp"
#include "RGADI_Hdf5Checks.hpp"
#include "RGADI_config.h"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;
using namespace std::string_literals;

const std::string savedA = "-2 1 0 0; 0.5 -3 1 0; 0 0 -1.5 2; 0.25 0 0 -4";

std::string contentOf(const std::string& file) {
  std::ifstream stream(RGADI_SAVED_FILES + file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

/// The rows with any warning, or the refusal.
std::string outcomeOf(const std::function<std::unique_ptr<EntrySource>()>& open) {
  try {
    const auto source = open();
    const std::string rows = rowsIn(*source);
    return rows + source->warning();
  } catch (const RGADI::InputError& error) {
    return "Refused: "s + error.what();
  }
}

std::string saved(const std::string& name) {
  return outcomeOf([&] { return openMatrix(MatrixName(RGADI_SAVED_FILES + name)); });
}

std::string inMemory(const std::string& content, const std::string& variable = "") {
  return outcomeOf([&] { return openMatrix(bytesOf("file", content), variable); });
}

void checkOctaveTypes(const std::string& file, Teuchos::FancyOStream& out, bool& success) {
  const std::string flags = "1 0 0; 0 1 1";
  const std::map<std::string, std::string> expected{{":dense", "1.5 0 -3; 0 4 5"},
                                                    {":narrow", "1.5 0 -3; 0 4 5"},
                                                    {":whole", "1 0 -3; 0 4 5"},
                                                    {":flags", flags},
                                                    {":sparseFlags", flags},
                                                    {":outer.inner.flags", flags},
                                                    {":zero", "0 0 0; 0 0 0"},
                                                    {":diagonal", "2 0 0; 0 2 0"},
                                                    {":permutation", "0 1 0; 0 0 1; 1 0 0"},
                                                    {":range", "0 0.1 0.2 0.3"},
                                                    {":constant", "1 1 1"},
                                                    {":number", "2.5"},
                                                    {":truth", "1"},
                                                    {":outer.last", "8"}};
  for (const auto& [variable, rows] : expected) TEST_EQUALITY(saved(file + variable), rows);
  const std::map<std::string, std::string> refused{{":nothing", "is empty"},
                                                   {":imaginary", "complex"},
                                                   {":decoy", "not a numeric"},
                                                   {":cells", "not a numeric"},
                                                   {":outer", "Name a field"},
                                                   {":outer.x", "no field \"x\""},
                                                   {":several.A", "is an array of structs"},
                                                   {":x", "no variable \"x\""},
                                                   {"", "Name one"}};
  for (const auto& [variable, cause] : refused) TEST_CONTAINS(saved(file + variable), cause);
}

TEUCHOS_UNIT_TEST(OctaveText, ReadsEveryRealType) {
  checkOctaveTypes("octave-types.txt", out, success);
}

TEUCHOS_UNIT_TEST(OctaveText, NoShortenedFilePassesInSilence) {
  const std::string whole = contentOf("octave.txt"), E = inMemory(whole, "E");
  TEST_EQUALITY(inMemory(replaced(whole, '\n', "\r\n"), "A"), savedA);
  for (std::size_t length = 0; length < whole.size(); ++length) {
    const std::string outcome = inMemory(whole.substr(0, length), "E");
    TEST_ASSERT(outcome == E || startsWith(outcome, "Refused") ||
                outcome.find("cut short") != std::string::npos);
  }
}

TEUCHOS_UNIT_TEST(OctaveText, HasLimits) {
  const std::string matrix = "# name: A\n# type: matrix\n",
                    sparse = "# name: A\n# type: sparse matrix\n";
  TEST_CONTAINS(inMemory(matrix + "# rows: 99999\n# columns: 99999\n"), "bytes cannot hold");
  TEST_CONTAINS(inMemory(matrix + "# rows: 1e15\n# columns: 1e15\n"), "beyond the limit");
  TEST_CONTAINS(inMemory(matrix + "# rows: 1\n# columns: 1\n1 2\n"), "line 5: too many entries");
  TEST_CONTAINS(inMemory(matrix + "# rows: 1\n# columns: 1\nInf\n"), "not finite");
  TEST_CONTAINS(inMemory(sparse + "# nnz: 1\n# rows: 2\n# columns: 2\n3 1 1\n"), "out of range");
  std::string nested;
  for (int i = 0; i < 100; ++i) nested += "# name: s\n# type: scalar struct\n# length: 1\n";
  TEST_CONTAINS(inMemory(nested), "limit of 64 levels");
}

TEUCHOS_UNIT_TEST(OctaveText, LosesNoFieldAfterAnIndexAHandleOrAString) {
  const std::string whole = contentOf("octave-odd-fields.txt");
  // Windows turns every LF into CR LF, also those inside a string.
  for (const std::string& content : {whole, replaced(whole, '\n', "\r\n")}) {
    TEST_EQUALITY(inMemory(content, "sys.E"), "2");
    TEST_EQUALITY(inMemory(content, "sys.order"), "2 3 1");
    TEST_CONTAINS(inMemory(content, "E"), "It holds note, sys.");
  }
  TEST_CONTAINS(inMemory(replaced(whole, '\r', ""), "sys.E"),
                "a string is shorter than its header");
  const std::string subfunction =
      "# name: sys\n# type: scalar struct\n# length: 2\n"
      "# name: f\n# type: function handle\n# subtype: scopedfunction\nf\n# rows: 1\n# columns: 1\n"
      "# name: <cell-element>\n# type: sq_string\n# elements: 1\n# length: 1\nf\n\n\n"
      "# name: E\n# type: scalar\n2\n\n\n";
  TEST_EQUALITY(inMemory(subfunction, "sys.E"), "2");
}

TEUCHOS_UNIT_TEST(Octave, TheLastOfTwoVariablesWithOneNameCounts) {
  std::vector<std::string> files{"octave-appended.txt", "octave-appended-v4.mat"};
#ifdef RGADI_HAVE_ZLIB
  files.emplace_back("octave-appended.mat");
#endif
  for (const std::string& file : files) {
    TEST_EQUALITY(saved(file + ":A"), "3");
    TEST_CONTAINS(saved(file), "holds A, E. Name one");
  }
}

TEUCHOS_UNIT_TEST(Matlab, ReadsWhatOtherProgramsWrite) {
#ifdef RGADI_HAVE_ZLIB
  checkOctaveTypes("octave-types.mat", out, success);
#endif
  TEST_EQUALITY(saved("octave-v4.mat:zero"), "0 0 0; 0 0 0");
  TEST_EQUALITY(saved("scipy-v4.mat"), savedA);
  const ScratchFolder folder;
  for (const char* file : {"scipy-v4.mat", "octave-v4.mat"}) {
    const std::string whole = contentOf(file), name = file[0] == 's' ? ":A" : ":dense";
    const std::string cut = folder.write("cut.mat", whole.substr(0, whole.size() - 3));
    TEST_CONTAINS(outcomeOf([&] { return openMatrix(MatrixName(cut + name)); }), "cut short");
  }
}

#ifdef RGADI_HAVE_MATIO

/// matio may have been built without HDF5.
bool readsVersion73() { return symbolOfHdf5("H5Fopen") != nullptr; }

TEUCHOS_UNIT_TEST(Matlab, ReadsVersion73AsFarAsMatioCanAndSaysSo) {
  if (!readsVersion73()) return;
  TEST_EQUALITY(saved("hdf5storage.mat:A"), savedA);
  TEST_CONTAINS(saved("hdf5storage.mat:T"), "not a numeric");
  const auto variables = openVariables(openBytes(RGADI_SAVED_FILES "hdf5storage.mat"));
  TEST_EQUALITY(variables->gap().empty(), variables->names("").size() == 3);
  TEST_CONTAINS(saved("hdf5-cycle.mat"), "nest beyond the limit of 256 levels");
}

int matioMessages = 0;

TEUCHOS_UNIT_TEST(Matlab, LeavesTheLogHandlersOfTheApplication) {
  using Log = void (*)(int, char*);
  const auto setLog =
      reinterpret_cast<int (*)(const char*, Log)>(dlsym(RTLD_DEFAULT, "Mat_LogInitFunc"));
  const auto warn =
      reinterpret_cast<void (*)(const char*, ...)>(dlsym(RTLD_DEFAULT, "Mat_Warning"));
  setLog("application", [](int /*level*/, char* /*message*/) { ++matioMessages; });
  for (const char* name : {"scipy.mat:a", "hdf5storage.mat:A"}) saved(name);
  matioMessages = 0;
  warn("from the application");
  TEST_EQUALITY(matioMessages, 1);
  if (!readsVersion73()) return;
  const Hdf5Errors ofTheApplication;
  saved("hdf5storage.mat:A");
  TEST_ASSERT(!ofTheApplication.occurred());
  reinterpret_cast<int (*)(std::int64_t)>(symbolOfHdf5("H5Fclose"))(-1);
  TEST_ASSERT(ofTheApplication.occurred());
}

#endif

TEUCHOS_UNIT_TEST(Matlab, IsToldByItsContent) {
  const ScratchFolder folder;
  const auto renamed = [&](const char* file, const char* variable) {
    return rowsIn(*openMatrix(MatrixName(folder.write("data", contentOf(file)) + variable)));
  };
  TEST_EQUALITY(renamed("scipy.mat", ":a"), savedA);
  TEST_EQUALITY(renamed("octave-v4.mat", ":dense"), "1.5 0 -3; 0 4 5");
  TEST_EQUALITY(
      rowsIn(*openMatrix(MatrixName(folder.write("text.mat", contentOf("octave.txt")) + ":A"))),
      savedA);
}

#ifdef RGADI_HAVE_ZLIB

const std::map<std::string, std::string> archives{
    {"A-bsr.npz", ""}, {"A-coo.npz", ""},  {"A-csc.npz", ""},        {"A-csr.npz", ""},
    {"A-dia.npz", ""}, {"numpy.npz", "A"}, {"numpy-packed.npz", "A"}};

TEUCHOS_UNIT_TEST(Npz, ReadsEveryDenseAndSparseForm) {
  for (const auto& [file, variable] : archives)
    TEST_EQUALITY(inMemory(contentOf(file), variable), savedA);
  TEST_EQUALITY(saved("numpy.npz:C"), "1; 0; 0.5; 2");
  TEST_CONTAINS(saved("numpy.npz"), "holds A, B, C, E. Name one");
  TEST_CONTAINS(saved("A-csr.npz:A"), "holds one matrix without a name");
}

TEUCHOS_UNIT_TEST(Npz, NoneIsEmptyAndAnyOtherObjectIsRefused) {
  TEST_CONTAINS(saved("numpy-none.npz:E"), "is empty");
  TEST_CONTAINS(saved("numpy-none.npz:other"), "does not hold numbers");
}

TEUCHOS_UNIT_TEST(Npz, NoDamageChangesTheMatrixInSilence) {
  std::mt19937 random(11);
  for (const auto& [file, variable] : archives) {
    const std::string whole = contentOf(file);
    for (int trial = 0; trial < 200; ++trial) {
      std::string changed = whole;
      changed[random() % whole.size()] = static_cast<char>(random());
      const std::string outcome = inMemory(changed, variable);
      TEST_ASSERT(outcome == savedA || startsWith(outcome, "Refused: file"));
    }
    TEST_CONTAINS(inMemory(whole.substr(0, whole.size() - 1), variable), "cut short");
  }
}

TEUCHOS_UNIT_TEST(Npz, BelievesNoSizeThatItsBytesCannotHold) {
  std::string bomb = contentOf("numpy-packed.npz");
  constexpr std::size_t topByteOfSize = 27;
  bomb[bomb.find("PK\1\2") + topByteOfSize] = 0x7f;
  TEST_CONTAINS(inMemory(bomb, "A"), "damaged");
}

#endif

TEUCHOS_UNIT_TEST(Format, OneThatIsNotReadIsNamedWithItsCure) {
  TEST_CONTAINS(saved("A.rua"), "Harwell-Boeing");
  TEST_CONTAINS(inMemory("Octave-1-L\0"s), "save -v7");
  TEST_CONTAINS(inMemory("\x89HDF\r\n"), "an HDF5 file, but not MATLAB's");
  TEST_CONTAINS(inMemory("\x80\4\x95"), "pickle");
  TEST_CONTAINS(inMemory("[[1, 2], [3, 4]]\n"), "JSON");
  TEST_CONTAINS(inMemory("\1\2\3\4\5"), "binary data");
  std::string workbook = contentOf("numpy.npz");
  for (auto at = workbook.find(".npy"); at != std::string::npos; at = workbook.find(".npy"))
    workbook.replace(at - 1, 5, "xl/s1");
  TEST_CONTAINS(inMemory(workbook), "a spreadsheet. Save the sheet as CSV.");
}

}  // namespace
