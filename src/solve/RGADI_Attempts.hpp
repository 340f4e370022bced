#pragma once

#include "RGADI_Status.hpp"

namespace RGADI::Details {

/// A candidate with its assessment.
struct Attempt {
  Request request;
  Candidate candidate;
  Assessment assessment;
  /// The report as it stood then, for the steps that led to the candidate.
  Report account;

  bool isBetterThan(const Attempt& other) const;
};

/// The attempts at one standard equation. All of it is collective.
class Attempts {
 public:
  Attempts(const Context& context, StandardEquation equation)
      : context_(context), equation_(std::move(equation)) {}

  /// Makes attempts, from this one on, as long as nextAttempt asks for them. Returns whether it has
  /// asked for one without scaling. A request to continue goes on from the best of the last call.
  bool run(const Request& first);

  Attempt& best() { return *best_; }
  const StandardEquation& equation() const { return equation_; }

 private:
  Candidate candidateFor(const Request& request, const std::optional<Attempt>& last);
  Candidate start(const Request& request);
  void freeBasisIfDone(Candidate& candidate, const Request& request);

  Context context_;
  StandardEquation equation_;
  std::optional<Attempt> best_;
};

/// Fills the report with the attempt's steps, figures and status.
void report(const Context& context, const Attempt& attempt, const Wording& wording);

}  // namespace RGADI::Details
