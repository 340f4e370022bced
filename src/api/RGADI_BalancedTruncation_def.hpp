#pragma once

#include "RGADI_Agreement.hpp"
#include "RGADI_BalancedTruncation_decl.hpp"
#include "RGADI_PhaseTimer.hpp"
#include "RGADI_ProblemAdapter.hpp"
#include "RGADI_Reduction.hpp"
#include "RGADI_ReductionParameters.hpp"

namespace RGADI {

template <class SC, class LO, class GO, class NO>
BalancedTruncation<SC, LO, GO, NO>::BalancedTruncation(
    const Teuchos::RCP<const ProblemType>& problem,
    const Teuchos::RCP<Teuchos::ParameterList>& parameters)
    : SolverBase(Details::validTruncationParameters(), "", parameters), problem_(problem) {}

template <class SC, class LO, class GO, class NO>
Status BalancedTruncation<SC, LO, GO, NO>::solve() {
  using namespace Details;
  using Types = Details::Types<SC, LO, GO, NO>;
  report_ = {};
  const ProblemAdapter<Types> problem(problem_);
  const Agreement agreement(problem.comm());
  Terminal terminal(problem.comm(), *this->getOStream(), terminalDetail(this->getVerbLevel()),
                    callbacks_);
  {
    const PhaseTimer timer(report_.seconds, Phase::Total);
    const Teuchos::ParameterList list = currentParameters();
    const Options options = readOptions(list.sublist("Solver"), Equation::Lyapunov, terminal);
    const Teuchos::ParameterList& wanted = list.sublist("Reduction");
    const Reduction result =
        reduce({options, terminal, report_}, balancedTruncation(),
               {wanted.get<int>("Order"), wanted.get<double>("Error Bound"),
                wanted.get<int>("Frequency Samples")},
               [&] { return problem.model(kindOf("Balanced Truncation", true), terminal); });
    reduced_ = result.system;
    response_ = result.response;
    left_ = vectorsOf<Types>(result.left);
    right_ = vectorsOf<Types>(result.right);
    controllability_ = vectorsOf<Types>(result.controllability);
    observability_ = vectorsOf<Types>(result.observability);
  }
  terminal.conclude(report_);
  return report_.status;
}

template <class SC, class LO, class GO, class NO>
std::string BalancedTruncation<SC, LO, GO, NO>::description() const {
  return Details::text("RGADI::BalancedTruncation{Order: ", reduced_.order, "}");
}

}  // namespace RGADI
