// The status and the next attempt are functions of an assessment alone.
#include "FileTesting.hpp"
#include "RGADI_NextAttempt.hpp"
#include "RGADI_Status.hpp"

namespace {

using namespace RGADI;
using namespace RGADI::Details;
using Action = Request::Action;

Request defaultRequest() {
  Options options;
  options.tolerance = 1e-10;
  options.acceptRoundingLimit = true;
  return firstRequest(options, 10);
}

/// A scaled Riccati equation whose iteration has ended at this residual.
Assessment finishedAt(double residual) {
  Assessment assessment{{}, residual};
  assessment.workingResidual = residual;
  assessment.isResolved = residual <= 1e-10;
  assessment.isRiccati = assessment.isScaled = assessment.canContinue = true;
  assessment.stability.outcome = ClosedLoop::Stable;
  return assessment;
}

std::string statusOf(const Assessment& assessment) {
  return toString(decide(assessment, defaultRequest()).status);
}

TEUCHOS_UNIT_TEST(Judging, OnlyTheUsersResidualOrASmallErrorAtTheRoundingLimitConverges) {
  TEST_EQUALITY(statusOf(finishedAt(1e-10)), "converged");
  Assessment assessment = finishedAt(1e-16);
  assessment.residual = 0.3;
  assessment.error = 1e-18;
  TEST_EQUALITY(statusOf(assessment), "stagnated");
  assessment.isAtRoundingLimit = true;
  TEST_EQUALITY(statusOf(assessment), "converged");
  for (const std::optional<double> error :
       {std::optional(2e-8), std::optional(std::nan("")), std::optional<double>()}) {
    assessment.error = error;
    TEST_EQUALITY(statusOf(assessment), "stagnated");
  }
}

TEUCHOS_UNIT_TEST(Judging, ASmallResidualOverrulesNoOtherFinding) {
  Assessment assessment = finishedAt(0);
  assessment.stability.outcome = ClosedLoop::Unknown;
  TEST_EQUALITY(statusOf(assessment), "stability unknown");
  for (const Cause cause :
       {Cause::Interrupted, Cause::UnreachableMode, Cause::UnobservableMode, Cause::NoMinimum}) {
    assessment = finishedAt(0);
    assessment.termination = {cause};
    TEST_INEQUALITY(statusOf(assessment), "converged");
    TEST_ASSERT(!nextAttempt(assessment, defaultRequest()));
  }
}

TEUCHOS_UNIT_TEST(Judging, EachRemedyIsTriedOnceAndTheCheapestFirst) {
  Assessment assessment = finishedAt(1e-5);
  const Request first = defaultRequest(), none = first;
  const Request second = nextAttempt(assessment, first).value_or(none);
  TEST_ASSERT(second.action == Action::Continue &&
              second.goal.budget.iteration < first.goal.budget.iteration);
  const Request third = nextAttempt(assessment, second).value_or(none);
  TEST_ASSERT(third.goal.method == Method::NewtonRGadi && third.goal.refinesFeedback);
  TEST_ASSERT(nextAttempt(assessment, third).value_or(none).action == Action::StartUnscaled);
  assessment.isScaled = false;
  TEST_ASSERT(!nextAttempt(assessment, third));
  TEST_ASSERT(!nextAttempt(finishedAt(1e-11), first));
}

}  // namespace
