// Second-order input through the program. The answers are those of the matrix sign function.
#include "DriverTesting.hpp"
#include "RGADI_BinaryOutput.hpp"
#include "RGADI_MatrixOutput.hpp"
#include "Structures.hpp"

namespace {

using namespace RGADI::Testing;

/// A structure in the folder "model", with its velocity output beside that folder.
struct Files : ScratchFolder {
  Files() {
    for (const auto& [name, matrix] : members()) file("model/" + name, matrix);
    velocities = "Velocity Output=" + file("Cv", chain.velocityOutput);
    chain.velocityOutput = {};
  }

  std::map<std::string, Matrix> members() const {
    return {{"M", chain.M}, {"D", chain.D}, {"K", chain.K}, {"B", chain.B}, {"C", chain.C}};
  }

  std::string file(const std::string& name, const Matrix& a) const {
    std::string content = std::to_string(a.rows()) + " " + std::to_string(a.columns());
    for (const double value : a.values()) content += "\n" + RGADI::Details::exactText(value);
    return write(name + ".mtx", array(content));
  }

  /// The setting for a model with these matrices added or replaced, and without the empty ones.
  std::string variant(const std::string& folder, std::map<std::string, Matrix> changes) const {
    changes.merge(members());
    for (const auto& [name, matrix] : changes)
      if (!matrix.empty()) file(RGADI::Details::text(folder, "/", name), matrix);
    return "Model=" + path(folder);
  }

  std::string key(const std::string& name, const std::string& member) const {
    return name + "=" + path("model/" + member + ".mtx");
  }

  /// The settings are keys of "Problem". The defaults are the model and a Riccati equation.
  Run solve(const Words& settings, Words all = {}) const {
    all.insert(all.end(), {"--set=Output/Directory=" + path("out"), "--set=Problem/Type=Riccati",
                           "--set=Problem/Model=" + path("model")});
    for (const std::string& setting : settings) all.push_back("--set=Problem/" + setting);
    return run(all);
  }

  Matrix result(const std::string& name) const {
    const Dense stored =
        RGADI::Details::MatrixInput(path("out/" + name + ".mtx"), *world()).readReplicated();
    Matrix copy(stored.numRows(), stored.numCols());
    std::copy_n(stored.values(), copy.values().size(), copy.data());
    return copy;
  }

  /// Of the result with this name, or of Z Z^T for "Z". Infinite if the run fails.
  double error(const Words& settings, const std::string& name, const Matrix& exact) const {
    if (solve(settings).status != 0) return std::numeric_limits<double>::infinity();
    const Matrix found = result(name);
    return relativeError(name == "Z" ? timesTranspose(found, found) : found, exact);
  }

  DenseStructure chain = gyroscopicChain(11);
  std::string velocities;
};

Matrix exactFeedback(const DenseSystem& system) {
  const auto [plain, added] = system.withoutCrossTerm();
  return feedbackOf(plain, referenceSolution(plain)) + added;
}

TEUCHOS_UNIT_TEST(StructureFiles, ServeEveryTypeOfProblem) {
  const Files files;
  const DenseSystem system = gyroscopicChain(11).firstOrder();
  const std::string& Cv = files.velocities;
  TEST_COMPARE(files.error({Cv}, "K", exactFeedback(system)), <=, 1e-8);
  TEST_CONTAINS(files.read("out/report.json"), "\"unknowns\": 22");
  TEST_COMPARE(
      files.error({Cv, "Type=Kalman Filter"}, "L", exactFeedback(system.dual()).transposed()), <=,
      1e-8);
  TEST_COMPARE(files.error({Cv, "Type=Lyapunov"}, "Z", referenceSolution(system.withoutInputs())),
               <=, 1e-8);
  TEST_COMPARE(files.error({"Type=Lyapunov", "Gramian=Controllability"}, "Z",
                           referenceSolution(system.dual().withoutInputs())),
               <=, 1e-8);
  TEST_EQUALITY(files
                    .solve({Cv, "Type=Balanced Truncation"},
                           {"--set=Reduction/Order=6", "--set=Output/Projection Bases=true"})
                    .status,
                0);
  TEST_FLOATING_EQUALITY(files.result("hsv")(5, 0), referenceHankelValues(system)[5], 1e-7);
  TEST_COMPARE(relativeError(transposeTimes(files.result("W"), system.A * files.result("V")),
                             files.result("A")),
               <=, 1e-8);
}

TEUCHOS_UNIT_TEST(StructureFiles, AreFoundHoweverTheyAreNamed) {
  const Files files;
  const DenseStructure& chain = files.chain;
  std::vector<RGADI::Details::NamedArray> arrays;
  for (const auto& [name, matrix] : files.members()) {
    const auto dense = std::make_shared<Dense>(matrix.rows(), matrix.columns());
    std::copy(matrix.values().begin(), matrix.values().end(), dense->values());
    arrays.push_back({name, RGADI::Details::replicatedRows(*world(), *dense), false, dense});
  }
  RGADI::Details::writeMatlabFile(files.path("model.mat"), *world(), arrays);
  const std::string M = files.key("Mass", "M"), D = files.key("Damping", "D"),
                    K = files.key("Stiffness", "K");
  const std::vector<Words> ways{
      {"Model=" + files.path("model.mat")},
      {"Model=", M, D, K, files.key("B", "B"), files.key("C", "C")},
      {files.variant("E", {{"D", {}}, {"E", chain.D}})},
      {files.variant("lower", {{"M", {}}, {"D", {}}, {"m", chain.M}, {"d", chain.D}})},
      {files.variant("both", {{"D", chain.M}, {"E", chain.K}}), D},
      {files.variant("ports", {{"M", {}}, {"K", {}}}), M, K},
      {files.variant("turned", {{"B", chain.B.transposed()}, {"C", chain.C.transposed()}})}};
  const Matrix exact = exactFeedback(chain.firstOrder());
  for (const Words& settings : ways) {
    out << settings[0] << "\n";
    TEST_COMPARE(files.error(settings, "K", exact), <=, 1e-8);
  }
}

TEUCHOS_UNIT_TEST(StructureFiles, TellTheFeedthroughFromTheDamping) {
  const Files files;
  DenseStructure chain = files.chain;
  chain.C = chain.C.rowRange(0, 2);
  DenseSystem system = chain.firstOrder();
  system.D = rowsOf({{0.5, 0}, {0.25, -1}});
  const Matrix exact = exactFeedback(system);
  TEST_COMPARE(files.error({files.variant("E", {{"C", chain.C}, {"D", system.D}, {"E", chain.D}})},
                           "K", exact),
               <=, 1e-8);
  TEST_COMPARE(
      files.error({files.variant("key", {{"C", chain.C}}), "D=" + files.file("D", system.D)}, "K",
                  exact),
      <=, 1e-8);
}

TEUCHOS_UNIT_TEST(StructureFiles, TakeWeightsOnTheStateAndAVelocityOutputAlone) {
  const Files files;
  DenseSystem system = files.chain.firstOrder();
  system.C = Matrix::identity(22);
  system.Q = Random(1).positiveDefinite(22);
  system.S = 0.01 * Random(2).matrix(22, 2);
  TEST_COMPARE(files.error({"Q=" + files.file("Q", system.Q), "S=" + files.file("S", system.S)},
                           "K", exactFeedback(system)),
               <=, 1e-8);

  DenseStructure chain = gyroscopicChain(11);
  chain.C = {};
  system = chain.firstOrder();
  system.Q = Matrix::diagonal({1, 2, 3});
  TEST_COMPARE(
      files.error({files.variant("blind", {{"C", {}}}), "Type=Lyapunov",
                   "Velocity Output=" + files.file("turned", chain.velocityOutput.transposed()),
                   "Q=" + files.file("Q", system.Q)},
                  "Z", referenceSolution(system.withoutInputs())),
      <=, 1e-8);
}

TEUCHOS_UNIT_TEST(StructureFiles, LetRayleighReplaceTheModelsDampingAndRepeat) {
  const Files files;
  DenseStructure chain = files.chain;
  chain.D = 0.5 * chain.M + 0.125 * chain.K;
  const Matrix exact = exactFeedback(chain.firstOrder());
  TEST_CONTAINS(files.solve({"Rayleigh={0.5, 0.125}"}).err,
                "takes the place of the model's damping");
  TEST_COMPARE(relativeError(files.result("K"), exact), <=, 1e-8);
  TEST_CONTAINS(files.read("out/report.json"), "\"Rayleigh\": \"{0.5, 0.125}\"");
  TEST_EQUALITY(run({files.path("out/parameters.xml")}).status, 0);
  TEST_COMPARE(relativeError(files.result("K"), exact), <=, 1e-8);
}

TEUCHOS_UNIT_TEST(StructureFiles, AreRefusedWithTheCauseOnEveryRank) {
  const Files files;
  const DenseStructure& chain = files.chain;
  const std::string M = files.key("Mass", "M"), small = files.file("small", Matrix::identity(5)),
                    firstOrder = files.variant("first", {{"A", chain.K}, {"D", {}}});
  const std::vector<std::pair<Words, std::string>> cases{
      {{files.key("A", "K"), M}, "A belongs to a first-order system, and Mass"},
      {{firstOrder, M}, "A belongs to a first-order system, and Mass"},
      {{firstOrder, "Rayleigh={1, 1}"}, "A belongs to a first-order system, and Rayleigh"},
      {{"Model=", "Gallery/Name=heat2d", "Gallery/Size=3", M}, "A belongs to a first-order system"},
      {{files.key("E", "M")}, "E belongs to a first-order system"},
      {{"Model=", M}, "Mass is given, but Stiffness is not"},
      {{files.variant("noK", {{"K", {}}})}, "no matrix named A, nor both M and K"},
      {{"Type=Linear System"}, "A linear system takes no second-order system"},
      {{files.key("Damping", "D"), "Rayleigh={1, 1}"}, "Damping and Rayleigh both"},
      {{"Rayleigh=1"}, "Problem/Rayleigh needs two numbers"},
      {{files.variant("both", {{"E", chain.D}})}, "more than one matrix that may be the damping"},
      {{files.variant("odd", {{"D", Matrix::identity(5)}}), "Type=Kalman Filter"},
       "so Damping must have 11 rows"},
      {{files.variant("undamped", {{"D", {}}}), "Type=Balanced Truncation"}, "without damping"},
      {{"Stiffness=" + small}, "so Stiffness must have 11 rows"},
      {{files.key("Mass", "B")}, "is 11 by 2, but it must be square"},
      {{"B=" + files.file("B", chain.firstOrder().B)}, "so B must have 11 rows"},
      {{files.key("S", "B")}, "so S must have 22 rows. It acts on the state [q; q']"},
      {{files.key("Velocity Output", "K")}, "so Velocity Output must have 3 rows"},
      {{"Mass=" + files.file("indefinite", banded(11, {1, 1, 1}))}, "Mass is indefinite"}};
  for (const auto& [settings, cause] : cases) {
    const Run result = files.solve(settings);
    TEST_EQUALITY(result.status, 2);
    TEST_CONTAINS(result.err, cause);
  }
}

}  // namespace
