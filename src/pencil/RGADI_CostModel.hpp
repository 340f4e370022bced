#pragma once

// What the choices of a run are made from. No clock is read, so a run repeats and the ranks agree.
namespace RGADI::Details {

class System;
struct FactorCost;

/// Counted work, in units of about a nanosecond on one core. Only the ratios matter.
struct BackendCosts {
  /// Once in a run, and once for each shift.
  double setUp = 0, factorization = 0;
  double solveOverhead = 0, solvePerColumn = 0;
  /// What a complex shift multiplies them by.
  double complexFactorization = 3, complexSolve = 2;
  /// Of one Krylov step on one real column.
  double krylovStep = 0;
  /// Of one real factorization or preconditioner, on one rank.
  double bytes = 0;

  double solve(int columns) const { return solveOverhead + solvePerColumn * columns; }
};

BackendCosts multifrontalCosts(const System& system, const FactorCost& cost);
BackendCosts mumpsCosts(const System& system, const FactorCost& cost);
/// Of a solver that takes one real matrix at a time.
BackendCosts amesos2Costs(const System& system, const FactorCost& cost, bool klu);
/// Collective: of a Krylov solve of a typical shifted system.
BackendCosts iterativeCosts(const System& system);
/// Collective: the same with the multigrid whose set-up serves all shifts.
BackendCosts multigridCosts(const System& system);
/// Collective.
BackendCosts userSolverCosts(const System& system);

/// Of all the shifted solves of a typical run, with this many columns each.
double directWork(const BackendCosts& costs, int columns);
double iterativeWork(const BackendCosts& costs, int columns);
/// Whether direct solves are the better choice. A `rough` estimate only has to come close.
bool directPays(double direct, double iterative, bool rough);
/// Whether to change to direct solves, after Krylov methods have `spent` this work on so many
/// columns.
bool directPaysNow(const BackendCosts& direct, int columns, double spent, double solvedColumns);

/// The bytes that factorizations may take, of those that a rank has.
double memoryForFactors(double memory);
/// Whether there is room for as many factorizations as a run needs at once.
bool factorsFit(const BackendCosts& costs, double memory);

/// Of one step, solves and dense work together.
struct StepCosts {
  double factorization = 0, complexFactorization = 0;
  double step = 1, complexStep = 2;
};

/// For a W of p columns. A basis that is not kept has 0 columns.
StepCosts stepCosts(const System& system, const BackendCosts& backend, int p, int solvedColumns,
                    int basisColumns);
/// Of a Galerkin projection onto this many columns.
double projectionWork(int columns);
/// The same for a Riccati equation, from the start that a Newton step gives.
double newtonProjectionWork(int columns);
/// Of the dense solution of an equation of this order.
double denseSolveWork(int order, bool riccati);
/// Of the Ritz values of a window of this many columns.
double ritzWork(int columns);

}  // namespace RGADI::Details
