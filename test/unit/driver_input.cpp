#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <random>

#include "FileTesting.hpp"
#include "RGADI_DriverParameters.hpp"
#include "RGADI_Job.hpp"
#include "RGADI_OperandSizes.hpp"
#include "RGADI_ParameterFile.hpp"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;
using Teuchos::ParameterList;
using Words = std::vector<std::string>;

ParameterList gathered(const Words& arguments) {
  return gatherParameters(parseCommandLine(arguments), *Teuchos::DefaultComm<int>::getComm());
}

Job jobOf(const Words& settings) {
  Words arguments;
  for (const std::string& setting : settings) arguments.push_back("--set=" + setting);
  return makeJob(gathered(arguments), "", *Teuchos::DefaultComm<int>::getComm());
}

ParameterList fromXml(const std::string& entries) {
  return parseParameters("<ParameterList>" + entries + "</ParameterList>", "p.xml");
}

std::string entry(const std::string& type, const std::string& value) {
  return text(R"(<Parameter name="x" type=")", type, "\" value=\"", value, "\"/>");
}

TEUCHOS_UNIT_TEST(Xml, ReadsNumbersWhole) {
  TEST_EQUALITY(fromXml(entry("double", "1d-8")).get<double>("x"), 1e-8);
  TEST_EQUALITY(fromXml(entry("int", "1e3")).get<int>("x"), 1000);
  TEST_EQUALITY(fromXml(entry("Array(double)", "{1d2, 3}")).get<Teuchos::Array<double>>("x")[0],
                100.0);
  for (const std::string& bad : {entry("int", "1.5"), entry("double", "1,5"), entry("bool", "2"),
                                 entry("int", "3000000000"), entry("Array(int)", "{1, 2x}")}) {
    TEST_CONTAINS(refusalOf([&] { fromXml(bad); }), "p.xml: x has type");
  }
}

TEUCHOS_UNIT_TEST(Xml, RefusesAmbiguousAndBrokenFiles) {
  TEST_CONTAINS(refusalOf([] { fromXml(entry("int", "1") + entry("int", "2")); }), "given twice");
  TEST_CONTAINS(refusalOf([] { fromXml("<Parametre/>"); }), "<Parametre> is neither");
  TEST_CONTAINS(refusalOf([] { fromXml("\n<Parameter name=x/>"); }),
                "p.xml: XML parse error at line 2");
  TEST_CONTAINS(refusalOf([] { parseParameters(" \n", "p.xml"); }), "p.xml is empty");
}

TEUCHOS_UNIT_TEST(Xml, AnyListSurvivesARoundTripThroughEitherReader) {
  std::mt19937_64 random(3);
  std::uniform_real_distribution<double> exponent(-300, 300);
  for (int trial = 0; trial < 100; ++trial) {
    std::string name;
    for (int i = 0; i < 12; ++i) name += static_cast<char>(1 + random() % 255);
    ParameterList list;
    list.set("name", name).set("flag", trial % 2 == 0).set("count", -trial).set("long", 1LL << 40);
    list.sublist("a & b").set("real", std::pow(10, exponent(random)));
    list.sublist("a & b").set("reals", Teuchos::Array<double>(trial % 3, exponent(random)));
    const std::string xml = parametersXml(list);
    const std::string content = readParameterText(bytesOf("p.xml", xml));
    TEST_ASSERT(Teuchos::haveSameValues(parseParameters(content, "p.xml"), list));
    TEST_EQUALITY(Teuchos::getParametersFromXmlString(xml)->get<std::string>("name"), name);
  }
}

TEUCHOS_UNIT_TEST(Yaml, ReadsNumbersWholeAndNamesUnchanged) {
  const ScratchFolder folder;
  const ParameterList list = gathered({folder.write(
      "p.yaml",
      "\xef\xbb\xbf%YAML 1.1\r\n---\r\nRGADI:\r\n  Problem:\r\n    A: caf\xc3\xa9@065.mtx\r\n"
      "    C: model.mat:C\r\n  Solver:\r\n    Omega: 1\r\n    Convergence Tolerance: 1d-8\r\n"
      "    Maximum Iterations: !!int 1e3\r\n    Shifts:\r\n      Values: [1, 2d1]\r\n...")});
  const ParameterList& solver = list.sublist("Solver");
  TEST_EQUALITY(list.sublist("Problem").get<std::string>("A"), folder.path("caf\xc3\xa9@065.mtx"));
  TEST_EQUALITY(list.sublist("Problem").get<std::string>("C"), folder.path("model.mat:C"));
  TEST_EQUALITY(solver.get<double>("Omega"), 1.0);
  TEST_EQUALITY(solver.get<double>("Convergence Tolerance"), 1e-8);
  TEST_EQUALITY(solver.get<int>("Maximum Iterations"), 1000);
  TEST_EQUALITY(solver.sublist("Shifts").get<Teuchos::Array<double>>("Values")[1], 20.0);
}

TEUCHOS_UNIT_TEST(Yaml, ReadsFortranNumbersForOtherLibraries) {
  const ParameterList list = parseParameters(
      "RGADI:\n  Solver:\n    Ifpack2:\n      'fact: drop': 1d-8\n      kind: 2d mesh\n", "p.yaml");
  TEST_EQUALITY(list.sublist("Solver").sublist("Ifpack2").get<double>("fact: drop"), 1e-8);
  TEST_EQUALITY(list.sublist("Solver").sublist("Ifpack2").get<std::string>("kind"), "2d mesh");
}

TEUCHOS_UNIT_TEST(Yaml, NeedsOneTopLevelKey) {
  for (const char* yaml : {"Problem:\n  A: a\n", "Problem:\n  A: a\nSolver:\n  Omega: 1\n"}) {
    TEST_CONTAINS(refusalOf([&] { parseParameters(yaml, "p.yaml"); }), "one top-level key");
  }
}

TEUCHOS_UNIT_TEST(Yaml, NamesTheLineThatLacksIndentation) {
  const auto refusal = [](const char* yaml) {
    return refusalOf([&] { parseParameters(yaml, "p.yaml"); });
  };
  TEST_CONTAINS(refusal("RGADI:\nProblem:\nA: a\n"),
                "p.yaml, line 2: \"Problem:\" is not indented");
  TEST_CONTAINS(refusal("RGADI:\n  Problem:\n  A: a\n"), "line 3: \"A: a\" is not indented");
  TEST_CONTAINS(refusal("RGADI:\n\tProblem:\n\tA: a\n"),
                "line 2: \"Problem:\" is indented with a tab");
  TEST_CONTAINS(refusal("# Mine\nA: a\nB: b\n"), "line 2: \"A: a\" needs a line above it");
}

TEUCHOS_UNIT_TEST(Yaml, ReadsItemsRightBelowTheirKeyAndAnyVariable) {
  const ParameterList list = parseParameters(
      "RGADI:\n  Problem:\n    A: m.npz:A\n  Shifts:\n    Values:\n    - 1.5\n    - 2.5\n    "
      "Strategy: List\n",
      "p.yaml");
  TEST_EQUALITY(list.sublist("Problem").get<std::string>("A"), "m.npz:A");
  TEST_EQUALITY(list.sublist("Shifts").get<Teuchos::Array<double>>("Values")[1], 2.5);
  TEST_EQUALITY(list.sublist("Shifts").get<std::string>("Strategy"), "List");
}

TEUCHOS_UNIT_TEST(Weights, AreNumbersUnlessAFileHasTheName) {
  const ScratchFolder folder;
  const auto weights = [&](const std::string& content, const Words& more = {}) {
    Words arguments{folder.write("p", content)};
    arguments.insert(arguments.end(), more.begin(), more.end());
    const ParameterList problem = gathered(arguments).sublist("Problem");
    return problem.get<std::string>("Q") + " " + problem.get<std::string>("R");
  };
  const std::string xml = R"(<ParameterList><ParameterList name="Problem">
      <Parameter name="Q" type="string" value="2"/><Parameter name="R" type="int" value="2"/>
      </ParameterList></ParameterList>)";
  TEST_EQUALITY(weights(xml), "2 2");
  TEST_EQUALITY(weights("RGADI:\n  Problem:\n    Q: 0.5\n    R: 1e-3\n"), "0.5 0.001");
  const std::string file = folder.write("2", "");
  TEST_EQUALITY(weights(xml), file + " 2");
  TEST_EQUALITY(weights(xml, {"--set=Problem/Q=2"}), "2 2");
}

TEUCHOS_UNIT_TEST(Yaml, RefusesAPathThatItReadsAsANumber) {
  const ScratchFolder folder;
  const std::string file = folder.write("p.yaml", "RGADI:\n  Output:\n    Directory: 007\n");
  TEST_CONTAINS(refusalOf([&] { gathered({file}); }), "put it in quotes");
}

TEUCHOS_UNIT_TEST(Settings, OverrideTheFileAndKeepTheirPaths) {
  const ScratchFolder folder;
  const std::string file =
      folder.write("p.yaml", "RGADI:\n  Problem:\n    A: a.mtx\n    C: c.mtx\n");
  const ParameterList list =
      gathered({"--set", "Problem/C=x=1/007", "--xml=" + file, "--set", "Solver/Omega = 15d-3"});
  TEST_EQUALITY(list.sublist("Problem").get<std::string>("A"), folder.path("a.mtx"));
  TEST_EQUALITY(list.sublist("Problem").get<std::string>("C"), "x=1/007");
  TEST_EQUALITY(list.sublist("Solver").get<double>("Omega"), 0.015);
}

TEUCHOS_UNIT_TEST(Settings, InferTypesForOtherLibraries) {
  const std::string prefix = "--set=Solver/Shifted Solver/MueLu/level 0/";
  ParameterList list = gathered({prefix + "b=true", prefix + "i=-3", prefix + "d=1d-8",
                                 prefix + "s=1x", prefix + "a={1, 2}"});
  list = ParameterList(
      list.sublist("Solver").sublist("Shifted Solver").sublist("MueLu").sublist("level 0"));
  TEST_EQUALITY(list.get<bool>("b"), true);
  TEST_EQUALITY(list.get<int>("i"), -3);
  TEST_EQUALITY(list.get<double>("d"), 1e-8);
  TEST_EQUALITY(list.get<std::string>("s"), "1x");
  TEST_EQUALITY(list.get<Teuchos::Array<int>>("a")[1], 2);
}

TEUCHOS_UNIT_TEST(CommandLine, RefusesMistakesWithTheCure) {
  const auto refusal = [](const Words& words) { return refusalOf([&] { gathered(words); }); };
  TEST_CONTAINS(refusal({}), "Usage");
  TEST_CONTAINS(refusal({"--verison"}), "Did you mean --version?");
  TEST_CONTAINS(refusal({"--set"}), "needs a value");
  TEST_CONTAINS(refusal({"--set", "Solver/Omega"}), "KEY=VALUE");
  TEST_CONTAINS(refusal({"--set", "Solvr/Omega=1"}), "Did you mean \"Solver\"?");
  TEST_CONTAINS(refusal({"a.xml", "b.xml"}), "one parameter file");
}

TEUCHOS_UNIT_TEST(CommandLine, SuggestsOnlyWhatIsNearFromAnySublist) {
  const auto refusal = [](const char* setting) {
    return refusalOf([&] { gathered({"--set", setting}); });
  };
  TEST_EQUALITY(refusal("A=a"), "Unknown parameter \"A\". Did you mean \"Problem/A\"?");
  TEST_CONTAINS(refusal("Type=LQR"), "Did you mean \"Problem/Type\"");
  TEST_CONTAINS(refusal("Solver/Order=3"), "Did you mean \"Reduction/Order\"?");
  TEST_CONTAINS(refusal("Problem/N=n"), "\"Problem/N\". The keys of Problem are Type, ");
  TEST_CONTAINS(refusal("Problem/Type=LQR"), "\"LQR\". The choices are Lyapunov, Riccati");
  TEST_CONTAINS(refusal("Problem/Type=ricatti"), "Did you mean \"Riccati\"?");
  TEST_CONTAINS(refusalOf([] { gathered({"--model=m"}); }), "--model=m. A parameter is given as");
}

TEUCHOS_UNIT_TEST(CommandLine, KnowsASettingThatTheShellHasSplit) {
  const auto refusal = [](const Words& words) { return refusalOf([&] { gathered(words); }); };
  TEST_CONTAINS(refusal({"p.xml", "--set", "Problem/Type=Balanced", "Truncation"}),
                "needs quotes: --set 'Problem/Type=Balanced Truncation'");
  TEST_CONTAINS(refusal({"--set", "Solver/Accept", "Rounding", "Limit=Never", "p.xml"}),
                "--set 'Solver/Accept Rounding Limit=Never'");
  TEST_CONTAINS(refusal({"--set", "Problem/A=my", "A.mtx"}), "--set 'Problem/A=my A.mtx'");
  TEST_CONTAINS(refusal({"Problem/A=a"}), "needs --set before it");
  TEST_EQUALITY(parseCommandLine({"--set", "Problem/Type=Riccati", "p.xml"}).file, "p.xml");
}

TEUCHOS_UNIT_TEST(Job, NeedsTheOperandsOfItsType) {
  const auto refusal = [](const Words& words) { return refusalOf([&] { jobOf(words); }); };
  TEST_CONTAINS(refusal({"Problem/C=c"}), "Give one of Problem/A");
  TEST_CONTAINS(refusal({"Problem/A=a", "Problem/F=f"}), "only one");
  TEST_CONTAINS(refusal({"Problem/A=a"}), "needs Problem/C or Problem/B");
  TEST_CONTAINS(refusal({"Problem/A=a", "Problem/C=c", "Problem/Type=Riccati"}), "needs Problem/B");
  TEST_CONTAINS(refusal({"Problem/Gallery/Name=heat2d"}), "needs a Size");
  TEST_ASSERT(jobOf({"Problem/A=a", "Problem/B=b"}).kind->isDual);
  TEST_ASSERT(!jobOf({"Problem/A=a", "Problem/B=b", "Problem/C=c"}).kind->isDual);
}

TEUCHOS_UNIT_TEST(Job, WarnsOfKeysThatItsTypeIgnores) {
  const Job job = jobOf({"Problem/A=a", "Problem/B=b", "Problem/C=c", "Problem/Q=q",
                         "Problem/Gramian=Controllability", "Reduction/Order=3",
                         "Output/Projection Bases=false"});
  TEST_COMPARE_ARRAYS(job.warnings,
                      Words({"The controllability Gramian ignores Problem/C.",
                             "The controllability Gramian ignores Problem/Q.",
                             "The controllability Gramian ignores Reduction/Order."}));
}

TEUCHOS_UNIT_TEST(OperandSizes, AMismatchNamesBothOperands) {
  const auto refusal = [](const std::string& key, long long rows, long long columns) {
    std::map<std::string, OperandSize> sizes{
        {"A", {"a.mtx", 9, 9}}, {"B", {"b.mtx", 9, 2}}, {"C", {"c.mtx", 3, 9}}};
    sizes[key] = {"x.mtx", rows, columns};
    return refusalOf([&] { checkOperandSizes(sizes, kindOf("Riccati", false)); });
  };
  TEST_EQUALITY(refusal("C", 3, 8),
                "C (x.mtx) is 3 by 8, but A (a.mtx) is 9 by 9, so C must have 9 columns.");
  TEST_EQUALITY(refusal("R", 3, 3),
                "R (x.mtx) is 3 by 3, but B (b.mtx) is 9 by 2, so R must have 2 rows.");
  TEST_CONTAINS(refusal("Initial Feedback", 3, 9), "must have 2 rows");
  TEST_CONTAINS(refusal("D", 3, 3), "D must have 2 columns");
  TEST_CONTAINS(refusal("S", 9, 3), "S must have 2 columns");
  TEST_CONTAINS(refusal("A", 9, 8), "must be square");
  TEST_EQUALITY(refusal("Q", 3, 3), "accepted");
}

TEUCHOS_UNIT_TEST(OperandSizes, OnlyWhatFitsNoOtherWayIsTransposed) {
  OperandSizes sizes{{"A", {"", 9, 9}},
                     {"B", {"", 2, 9}},
                     {"C", {"", 9, 9}},
                     {"D", {"", 2, 9}},
                     {"S", {"", 9, 2}}};
  orientOperands(sizes, kindOf("Riccati", false));
  std::string transposed;
  for (const auto& [key, size] : sizes) transposed += size.transposed ? key : "";
  TEST_EQUALITY(transposed, "BD");
  TEST_NOTHROW(checkOperandSizes(sizes, kindOf("Riccati", false)));
}

TEUCHOS_UNIT_TEST(Reference, IsCurrent) {
  out << "To renew it: rgadi --print-reference > docs/parameters.md\n";
  TEST_ASSERT(readParameterText(openBytes(RGADI_PARAMETER_REFERENCE)) == parameterReference());
}

}  // namespace
