#include <Teuchos_UnitTestHarness.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <cmath>
#include <cstring>
#include <random>

#include "RGADI_Error.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_SolverParameters.hpp"
#include "RGADI_Text.hpp"

namespace {

using namespace RGADI::Details;
using Teuchos::ParameterList;
using Doubles = Teuchos::Array<double>;

ParameterList checked(const ParameterList& given) {
  return validated(given, *validSolverParameters(), "Solver");
}

template <class Value>
std::string refusalOf(const std::string& key, const Value& value) {
  try {
    checked(ParameterList().set(key, value));
  } catch (const RGADI::InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEUCHOS_UNIT_TEST(Text, ReadsEverySpellingOfANumber) {
  for (const char* word : {"100", "+100.", "1e2", "1.0D+02", "1d2", ".1E3", "1.0+002"}) {
    TEST_EQUALITY(parseDouble(word).value_or(0), 100.0);
    TEST_EQUALITY(parseInteger(word).value_or(0), 100);
  }
  TEST_EQUALITY(parseDouble("1e-400").value_or(1), 0.0);
}

TEUCHOS_UNIT_TEST(Text, NeverCutsANumberShort) {
  for (const char* word :
       {"", "+", "1,5", "1e", "1.5x", "1 2", "nan", "inf", "1e400", "0x10", "+-1", "1-2", "d1"}) {
    TEST_ASSERT(!parseDouble(word) && !parseInteger(word));
  }
  TEST_ASSERT(!parseInteger("1.5") && !parseInteger("99999999999999999999"));
}

TEUCHOS_UNIT_TEST(Text, EveryDoubleSurvivesARoundTrip) {
  std::mt19937_64 random(1);
  int changed = 0;
  for (int i = 0; i < 20000; ++i) {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (std::isfinite(value) && parseDouble(exactText(value)) != value) ++changed;
  }
  TEST_EQUALITY(changed, 0);
}

TEUCHOS_UNIT_TEST(Parameters, ConvertsToTheDeclaredTypes) {
  ParameterList given;
  given.set("Omega", 1).set("Maximum Iterations", 1e3).set("Convergence Tolerance", "1d-8");
  given.set("Feedback Only", "Yes").sublist("Shifts").set("Values", 2);
  const ParameterList result = checked(given);
  TEST_EQUALITY(result.get<double>("Omega"), 1.0);
  TEST_EQUALITY(result.get<int>("Maximum Iterations"), 1000);
  TEST_EQUALITY(result.get<double>("Convergence Tolerance"), 1e-8);
  TEST_EQUALITY(result.get<bool>("Feedback Only"), true);
  TEST_EQUALITY(result.sublist("Shifts").get<Doubles>("Values"), Doubles(1, 2.0));
  TEST_EQUALITY(result.get<std::string>("Method"), "Auto");
}

TEUCHOS_UNIT_TEST(Parameters, NamesTheNearestKeyAndChoice) {
  TEST_EQUALITY(refusalOf("Omgea", 1),
                "Unknown parameter \"Solver/Omgea\". Did you mean \"Solver/Omega\"?");
  TEST_INEQUALITY(refusalOf("Tolerance", 1).find("Convergence Tolerance"), std::string::npos);
  TEST_INEQUALITY(refusalOf("Method", "r-gadi").find("mean \"R-GADI\""), std::string::npos);
}

TEUCHOS_UNIT_TEST(Parameters, RefusesWrongTypesAndRanges) {
  TEST_EQUALITY(refusalOf("Omega", 2), "Solver/Omega must be in [0, 2), not 2.");
  TEST_EQUALITY(refusalOf("Convergence Tolerance", 0),
                "Solver/Convergence Tolerance must be in (0, 1), not 0.");
  TEST_EQUALITY(refusalOf("Maximum Iterations", 2.5),
                "Solver/Maximum Iterations must be a whole number, not \"2.5\".");
  TEST_EQUALITY(refusalOf("Shifts", 1), "Solver/Shifts must be a sublist, not a value.");
  TEST_EQUALITY(refusalOf("Shifts", ParameterList().set("Values", "{1, -1}")),
                "Solver/Shifts/Values must be above 0, not {1, -1}.");
  TEST_INEQUALITY(refusalOf("Omega", std::nan("")), "accepted");
  TEST_INEQUALITY(refusalOf("Omega", true), "accepted");
}

TEUCHOS_UNIT_TEST(Parameters, TheResultCanBeWrittenAndValidatedAgain) {
  ParameterList given;
  given.sublist("Shifted Solver").sublist("Belos").set("Anything", 3);
  std::ostringstream xml;
  Teuchos::writeParameterListToXmlOStream(checked(given), xml);
  const ParameterList again = checked(*Teuchos::getParametersFromXmlString(xml.str()));
  TEST_ASSERT(Teuchos::haveSameValues(again, checked(given)));
  TEST_EQUALITY(again.sublist("Shifted Solver").sublist("Belos").get<int>("Anything"), 3);
}

TEUCHOS_UNIT_TEST(Parameters, ChecksAgainstAnotherLibrarysList) {
  const ParameterList published = ParameterList().set("fact: drop tolerance", 0.0);
  const auto check = [&](const char* key, bool complete) {
    return validatedForLibrary(ParameterList().set(key, 1), published, "Ifpack2", complete);
  };
  TEST_EQUALITY(check("fact: drop tolerance", true).get<double>("fact: drop tolerance"), 1.0);
  TEST_EQUALITY(check("unlisted", false).get<int>("unlisted"), 1);
  TEST_THROW(check("unlisted", true), RGADI::InputError);
  TEST_THROW(check("fact: drop tolerence", false), RGADI::InputError);
}

}  // namespace
