// One model through the program: from every kind of file, and in every equation. The answers are
// those of the matrix sign function.
#include "DenseSystems.hpp"
#include "DriverTesting.hpp"
#include "RGADI_config.h"

namespace {

using namespace RGADI::Testing;

const std::string saved = RGADI_SAVED_FILES;

/// The model of test/unit/saved.
DenseSystem savedSystem() {
  DenseSystem system;
  system.A = rowsOf({{-2, 1, 0, 0}, {0.5, -3, 1, 0}, {0, 0, -1.5, 2}, {0.25, 0, 0, -4}});
  system.B = rowsOf({{1, 0}, {0, 0}, {0, 1.5}, {1, 0}});
  system.C = rowsOf({{1, 0, 0.5, 2}});
  system.E = Matrix::diagonal({1, 2, 1, 0.5});
  return system;
}

Matrix exactFeedback(const DenseSystem& system) {
  return feedbackOf(system, referenceSolution(system));
}

/// The same as tables in a folder.
struct Model : ScratchFolder {
  Model() {
    write("model/A.csv", "-2,1,0,0\n0.5,-3,1,0\n0,0,-1.5,2\n0.25,0,0,-4\n");
    write("model/b.txt", "1 0\n0 0\n0 1.5\n1 0\n");
    write("model/C.csv", "\xef\xbb\xbfw;x;y;z\r\n1;0;0,5;2\r\n");
    write("model/E.mtx",
          "%%MatrixMarket matrix coordinate real general\n4 4 4\n1 1 1\n2 2 2\n3 3 1\n4 4 .5\n");
  }

  /// The settings are keys of "Problem". The defaults are this model and a Riccati equation.
  Run solve(const Words& settings = {}) const {
    Words all{"--set=Output/Directory=" + path("out"), "--set=Problem/Type=Riccati",
              "--set=Problem/Model=" + path("model")};
    for (const std::string& setting : settings) all.push_back("--set=Problem/" + setting);
    return run(all);
  }

  Matrix matrix(const std::string& name) const {
    const Dense stored = RGADI::Details::MatrixInput(path(name), *world()).readReplicated();
    Matrix result(stored.numRows(), stored.numCols());
    std::copy_n(stored.values(), result.values().size(), result.data());
    return result;
  }

  /// Returns the setting that gives the matrix as an operand.
  std::string operand(const std::string& key, const Matrix& a) const {
    std::string content = std::to_string(a.rows()) + " " + std::to_string(a.columns());
    for (const double value : a.values()) content += "\n" + RGADI::Details::exactText(value);
    return key + "=" + write(key + ".mtx", array(content));
  }

  Matrix solution(const Words& settings) const {
    const Matrix Z = solve(settings).status == 0 ? matrix("out/Z.mtx") : Matrix();
    return timesTranspose(Z, Z);
  }

  /// Empty if the run fails.
  Matrix feedback(const Words& settings = {}) const {
    return solve(settings).status == 0 ? matrix("out/K.mtx") : Matrix();
  }
};

bool agree(const Matrix& found, const Matrix& expected) {
  return found.rows() == expected.rows() && found.columns() == expected.columns() &&
         !found.empty() && relativeError(found, expected) <= 1e-8;
}

TEUCHOS_UNIT_TEST(Model, GivesTheSameFeedbackFromEveryFormat) {
  const Model model;
  const Matrix K = exactFeedback(savedSystem());
  Words settings{"Model=" + saved + "octave.txt", "Model=" + saved + "octave-struct.txt",
                 "Model=" + saved + "octave-struct.txt:sys"};
#ifdef RGADI_HAVE_ZLIB
  settings.insert(settings.end(),
                  {"Model=" + saved + "numpy.npz", "Model=" + saved + "numpy-packed.npz",
                   "A=" + saved + "A-csr.npz"});
  settings.insert(settings.end(),
                  {"Model=" + saved + "scipy.mat", "Model=" + saved + "octave-struct.mat"});
#endif
  for (const std::string& setting : settings) {
    const Matrix found = model.feedback({setting});
    out << setting << "\n";
    TEST_ASSERT(agree(found, K));
  }
}

TEUCHOS_UNIT_TEST(Model, AKeyWinsAndTheRunRepeats) {
  const Model model;
  DenseSystem system = savedSystem();
  system.E = {};
  const Run empty = model.solve({"E=" + model.write("none.csv", ""), "R=1"});
  TEST_CONTAINS(empty.out, "none.csv is empty, so E is the identity.");
  model.write("out/K.mtx", "");
  const Run again = run({model.path("out/parameters.xml")});
  TEST_EQUALITY(again.err, "");
  const Matrix repeated = model.matrix("out/K.mtx");
  TEST_ASSERT(agree(repeated, exactFeedback(system)));
}

TEUCHOS_UNIT_TEST(Model, TakesATransposeWithANote) {
  const Model model;
  const Matrix K = exactFeedback(savedSystem());
  const Run result = model.solve({"B=" + model.write("Bt.txt", "1 0 0 1\n0 0 1.5 0\n"),
                                  "C=" + model.write("Ct.txt", "1\n0\n0.5\n2\n")});
  TEST_CONTAINS(result.out, "Bt.txt) is 2 by 4. Only its transpose fits");
  TEST_CONTAINS(result.out, "Ct.txt) is 4 by 1. Only its transpose fits");
  const Matrix found = model.matrix("out/K.mtx");
  TEST_ASSERT(agree(found, K));
}

TEUCHOS_UNIT_TEST(Model, TransposesNoTableThatOnlyLacksItsZeros) {
  const Model model;
  for (const std::string& setting :
       {"C=" + model.write("C.csv", "1.5,0,2,\n0,1,0,\n0,0,1,\n1,0,0,\n"),
        "B=" + model.write("B.csv", "1.5,0,2,0\n0,1,0,0\n0,0,1,3\n,,,\n")}) {
    const Run refused = model.solve({setting});
    TEST_EQUALITY(refused.status, 2);
    TEST_CONTAINS(refused.err, "If the empty cells are zeros, write 0 in them.");
  }
  const Run padded = model.solve({"C=" + model.write("Ct.csv", "1,\n0,\n0.5,\n2,\n")});
  TEST_EQUALITY(padded.status, 0);
  TEST_CONTAINS(padded.err, "the last column has only empty cells");
}

TEUCHOS_UNIT_TEST(Model, PassesOverBackupsAndPicturesInItsFolder) {
  const Model model;
  for (const char* name : {"A.csv~", "A.png", "A.xlsx", "B.png", "D.mtx.bak", "E.mtx~"})
    model.write(std::string("model/") + name, "7\n");
  const Matrix found = model.feedback();
  TEST_ASSERT(agree(found, exactFeedback(savedSystem())));
  model.write("model/D.xls", "\xd0\xcf\x11\xe0");
  TEST_CONTAINS(model.solve().err, "D.xls is a spreadsheet");
}

#ifdef RGADI_HAVE_ZLIB
TEUCHOS_UNIT_TEST(Model, TakesPythonsNoneForNoMatrix) {
  const Model model;
  DenseSystem system = savedSystem();
  system.E = {};
  const Run result = model.solve({"Model=" + saved + "numpy-none.npz"});
  TEST_EQUALITY(result.err, "");
  const Matrix found = model.matrix("out/K.mtx");
  TEST_ASSERT(agree(found, exactFeedback(system)));
}
#endif

TEUCHOS_UNIT_TEST(Model, WarnsOfAnUnusedEOrDBesideThePickedOperands) {
  const Model model;
  const std::string file = saved + "octave-with-d.txt";
  Words settings{"Model=", "A=" + file + ":A", "B=" + file + ":B", "C=" + file + ":C"};
  const Run forgetful = model.solve(settings);
  TEST_CONTAINS(forgetful.err, ".txt:E is not used, so E is the identity.");
  TEST_CONTAINS(model.read("out/report.json"), ".txt:D is not used, so D is zero.");
  settings.insert(settings.end(), {"E=" + file + ":E", "D=" + file + ":D"});
  const Run complete = model.solve(settings);
  TEST_EQUALITY(complete.err, "");
}

TEUCHOS_UNIT_TEST(Model, WarnsOfAWeightThatItHoldsAndDoesNotSupply) {
  const Model model;
  const std::string weight = model.write("model/R.csv", "2,0\n0,3\n");
  const Run forgetful = model.solve(), complete = model.solve({"R=" + weight}),
            unweighted = model.solve({"Type=Lyapunov"});
  TEST_CONTAINS(forgetful.err, "R.csv is not used, since Problem/Model gives only");
  TEST_EQUALITY(complete.err, "");
  TEST_EQUALITY(unweighted.err, "");
}

TEUCHOS_UNIT_TEST(Model, RefusesWhatIsMissingOrAmbiguousOnEveryRank) {
  const Model model;
  model.write("twice/A.csv", "1\n");
  model.write("twice/A.txt", "1\n");
  model.write("alone/a.csv", "1\n");
  const std::string decimals = model.write("decimals.csv", "1,5\n2,5\n0,25\n1,0\n");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Model=" + model.path("twice"), "more than one A"},
      {"Model=" + model.path("alone"), "needs Problem/B. The model has no B."},
      {"Model=" + model.path("none"), "cannot be read"},
      {"Model=" + model.path(""), "has no matrix named A"},
      {"Model=" + model.path("model/A.csv"), "holds one matrix, not a model"},
      {"B=" + decimals, "one with decimal commas"},
      {"C=" + decimals, "one with decimal commas"},
      {"R=" + model.write("R.csv", "2,5\n"), "one with decimal commas"},
      {"E=" + model.write("E.mtx", ""), "empty or cut short"}};
  for (const auto& [setting, cause] : cases) {
    const Run result = model.solve({setting});
    TEST_EQUALITY(result.status, 2);
    TEST_CONTAINS(result.err, cause);
  }
  const Run overwriting =
      run({"--set=Problem/Model=" + model.path("model"), "--set=Problem/Type=Balanced Truncation",
           "--set=Problem/A=" + model.write("model/A.mtx", array("1 1\n1")),
           "--set=Output/Directory=" + model.path("model")});
  TEST_CONTAINS(overwriting.err, "would overwrite an input");
}

TEUCHOS_UNIT_TEST(Equations, TakeWeightsAsNumbersAndOfTheStates) {
  const Model model;
  DenseSystem system = savedSystem();
  system.Q = rowsOf({{3}});
  system.R = 0.5 * Matrix::identity(2);
  const Matrix byNumbers = model.feedback({"Q=3", "R=0.5"});
  const Matrix byOneNumberFiles =
      model.feedback({model.operand("Q", system.Q), model.operand("R", rowsOf({{0.5}}))});
  TEST_ASSERT(agree(byNumbers, exactFeedback(system)) && agree(byOneNumberFiles, byNumbers));

  system.C = Matrix::identity(4);
  system.Q = Random(1).positiveDefinite(4);
  const Matrix besideC = model.feedback({model.operand("Q", system.Q), "R=0.5"});
  TEST_ASSERT(agree(besideC, exactFeedback(system)));
  system.Q = 2 * Matrix::identity(4);
  const Words bare{"Model=", model.operand("A", system.A), model.operand("E", system.E), "Q=2"};
  Words lyapunov = bare, riccati = bare;
  lyapunov.emplace_back("Type=Lyapunov");
  riccati.insert(riccati.end(), {model.operand("B", system.B), "R=0.5"});
  const Matrix K = model.feedback(riccati), X = model.solution(lyapunov);
  TEST_ASSERT(agree(K, exactFeedback(system)));
  TEST_ASSERT(agree(X, referenceSolution(system.withoutInputs())));
}

TEUCHOS_UNIT_TEST(Equations, TakeAFeedthroughAndACrossTerm) {
  const Model model;
  const DenseSystem given = savedSystem();
  const Matrix D = rowsOf({{0.5, -1}}), S = 0.1 * Random(2).matrix(4, 2);
  // Completing the square leaves an equation without either.
  DenseSystem plain = given;
  plain.R = Matrix::identity(2) + transposeTimes(D, D);
  const Matrix cross = S + transposeTimes(given.C, D),
               offset = timesTranspose(inverse(plain.R), cross);
  plain.A -= given.B * offset;
  plain.Q = transposeTimes(given.C, given.C) - cross * offset;
  plain.C = Matrix::identity(4);
  const Matrix K = model.feedback({"Model=" + saved + "octave-with-d.txt", model.operand("S", S)});
  const Matrix fromTransposes =
      model.feedback({model.operand("D", D.transposed()), model.operand("S", S.transposed())});
  TEST_ASSERT(agree(K, exactFeedback(plain) + offset) && agree(fromTransposes, K));
}

TEUCHOS_UNIT_TEST(Equations, WriteTheFilterGainAndTheCovariance) {
  const Model model;
  const DenseSystem given = savedSystem();
  DenseSystem dual = given;
  dual.A = given.A.transposed();
  dual.B = given.C.transposed();
  dual.C = given.B.transposed();
  dual.Q = Random(3).positiveDefinite(2);
  dual.R = rowsOf({{0.25}});
  const std::string Q = model.operand("Q", dual.Q);
  model.solve();
  const Run filter = model.solve({"Type=Kalman Filter", Q, "R=0.25"});
  TEST_EQUALITY(filter.err, "");
  TEST_EQUALITY(model.list("out"), "L.mtx Z.mtx convergence.svg parameters.xml report.json");
  const Matrix L = model.matrix("out/L.mtx");
  TEST_ASSERT(agree(L, exactFeedback(dual).transposed()));

  const Matrix X = model.solution({"Type=Lyapunov", "Model=", model.operand("A", given.A),
                                   model.operand("E", given.E), model.operand("B", given.B), Q});
  TEST_ASSERT(agree(X, referenceSolution(dual.withoutInputs())));
  TEST_EQUALITY(model.list("out"), "Z.mtx convergence.svg parameters.xml report.json");
  TEST_CONTAINS(model.solve({"Type=Kalman Filter", model.operand("R", dual.Q)}).err,
                "R must have 1 row.");
}

TEUCHOS_UNIT_TEST(Equations, PassAFeedthroughThatIsNotZeroToTheReducedSystem) {
  const Model model;
  model.solve({"Type=Balanced Truncation", "Model=" + saved + "octave-with-d.txt"});
  const Matrix D = model.matrix("out/D.mtx");
  TEST_ASSERT(agree(D, rowsOf({{0.5, -1}})));
  model.solve({"Type=Balanced Truncation", model.operand("D", Matrix(1, 2))});
  TEST_EQUALITY(model.list("out"),
                "A.mtx B.mtx C.mtx convergence.svg hsv.mtx hsv.svg parameters.xml report.json");
}

TEUCHOS_UNIT_TEST(Equations, TakeTheEOfTheGalleryAndReportItsStructure) {
  const Model model;
  model.solve();
  TEST_CONTAINS(model.read("out/report.json"), R"("structure": "regular")");
  const Run stokes = model.solve({"Model=", "Gallery/Name=stokes2d", "Gallery/Size=4"});
  TEST_EQUALITY(stokes.status, 0);
  TEST_CONTAINS(model.read("out/report.json"), "index 2");
}

}  // namespace
