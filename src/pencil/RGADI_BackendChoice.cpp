#include "RGADI_BackendChoice.hpp"

#include <Teuchos_Comm.hpp>

#include "RGADI_Error.hpp"
#include "RGADI_KrylovPlan.hpp"
#include "RGADI_Multifrontal.hpp"
#include "RGADI_config.h"

namespace RGADI::Details {
namespace {

using Type = ShiftedOptions::Type;

#ifdef RGADI_HAVE_MUMPS
constexpr bool haveMumps = true;
#else
constexpr bool haveMumps = false;
#endif

class MultifrontalBackend : public Backend {
 public:
  explicit MultifrontalBackend(const System& system)
      : system_(system), solver_(system.comm(), *system.rows()) {}

  std::string name() const override {
    return system_.isSymmetric() ? "multifrontal LDL^T" : "multifrontal LU";
  }
  BackendCosts costs() const override { return multifrontalCosts(system_, solver_.cost()); }
  bool isDirect() const override { return true; }
  bool isUsable() const override { return solver_.cost().usable; }
  bool provesDissipation(double rate) override { return solver_.isDissipative(rate); }
  std::unique_ptr<ShiftedInverse> invert(Complex shift) override {
    return std::make_unique<Inverse>(solver_.factor(shift), isComplex(shift));
  }

 private:
  class Inverse : public ShiftedInverse {
   public:
    Inverse(std::unique_ptr<Multifrontal::Factors> factors, bool complex)
        : factors_(std::move(factors)), complex_(complex) {}

    Block solve(const Block& b, bool transposed, double /*tolerance*/) override {
      Block x = b.create(complex_ ? 2 * b.columns() : b.columns());
      const HostRows<const double> from = b.storage().read();
      const HostRows<double> to = x.storage().overwrite();
      factors_->solve(transposed, b.columns(), from.data, from.stride, to.data,
                      complex_ ? to.column(b.columns()) : nullptr, to.stride);
      return x;
    }

   private:
    std::unique_ptr<Multifrontal::Factors> factors_;
    bool complex_;
  };

  const System& system_;
  Multifrontal solver_;
};

class Chooser {
 public:
  Chooser(const System& system, const ShiftedOptions& options, int columns, double memory)
      : system_(system), options_(options), columns_(columns), memory_(memory) {
    if (system.isMatrixFree() || options.type == Type::Belos) return;
    estimate_ = estimateFactorCost(system.comm(), *system.rows());
    const auto work = [&](bool mumps) {
      return directWork(amesos2Costs(system, estimate_, mumps), columns);
    };
    mumps_ = options.directSolver == "Auto" ? haveMumps && work(true) < work(false)
                                            : options.directSolver == "MUMPS";
    amesos2Costs_ = amesos2Costs(system, estimate_, mumps_);
  }

  BackendChoice belos(const std::string& reason) const {
    BackendChoice choice{system_.makeBelos(options_, false), {}, reason, {}};
    // CG and BiCGStab can break down where GMRES cannot.
    if (options_.krylovMethod != "GMRES") {
      ShiftedOptions gmres = options_;
      gmres.krylovMethod = "GMRES";
      choice.retries.emplace_back(
          [&system = system_, gmres] { return system.makeBelos(gmres, false); });
    }
    choice.retries.push_back(strongBelos());
    if (options_.type != Type::Auto || system_.isMatrixFree()) return choice;
    if (const BackendCosts costs = multifrontalCosts(system_, estimate_);
        estimate_.usable && factorsFit(costs, memory_)) {
      choice.direct = {choice.retries.size(), costs};
      choice.retries.emplace_back(
          [&system = system_] { return std::make_unique<MultifrontalBackend>(system); });
    }
    if (factorsFit(amesos2Costs_, memory_)) {
      if (!choice.direct) choice.direct = {choice.retries.size(), amesos2Costs_};
      choice.retries.push_back(amesos2Maker(mumps_));
    }
    return choice;
  }

  BackendChoice amesos2(const std::string& reason) const {
    BackendChoice choice{amesos2Maker(mumps_)(), {}, reason, {}};
    if (haveMumps && options_.directSolver == "Auto")
      choice.retries.push_back(amesos2Maker(!mumps_));
    return choice;
  }

  /// It does not pivot across fronts, so Amesos2 stands behind it.
  BackendChoice multifrontal(std::unique_ptr<Backend> backend, const std::string& reason) const {
    return {std::move(backend), {amesos2Maker(mumps_)}, reason, {}};
  }

  BackendChoice automatic() const {
    if (system_.isMatrixFree()) return belos("the operators are matrix-free");
    const double iterative =
        iterativeWork(KrylovPlanner(system_, options_, false).costs(), columns_);

    const auto beatsIterative = [&](const BackendCosts& costs, bool rough) {
      return factorsFit(costs, memory_) &&
             directPays(directWork(costs, columns_), iterative, rough);
    };
    BackendCosts direct = multifrontalCosts(system_, estimate_);
    if (beatsIterative(direct, true)) {
      auto backend = std::make_unique<MultifrontalBackend>(system_);
      const bool usable = backend->isUsable();
      direct = usable ? backend->costs() : amesos2Costs_;
      const std::string reason = comparison(direct, iterative);
      if (usable &&
          multifrontalPays(directWork(direct, columns_), directWork(amesos2Costs_, columns_))) {
        if (beatsIterative(direct, false)) return multifrontal(std::move(backend), reason);
      } else if (beatsIterative(amesos2Costs_, false)) {
        return amesos2(comparison(amesos2Costs_, iterative));
      }
    }
    return belos(comparison(direct, iterative));
  }

 private:
  BackendMaker strongBelos() const {
    return [&system = system_, options = options_] { return system.makeBelos(options, true); };
  }

  BackendMaker amesos2Maker(bool mumps) const {
    return [&system = system_, options = options_, mumps,
            costs = amesos2Costs(system_, estimate_, mumps)] {
      return system.makeAmesos2(options, mumps, costs);
    };
  }

  std::string comparison(const BackendCosts& direct, double iterative) const {
    return text("a factorization needs about ",
                static_cast<long long>(std::ceil(direct.bytes / 1e6)), " of ",
                std::llround(memory_ / 1e6), " MB a rank, and direct solves take ",
                directWork(direct, columns_) / iterative, " times the work of iterative ones");
  }

  const System& system_;
  const ShiftedOptions& options_;
  int columns_;
  double memory_;
  FactorCost estimate_;
  bool mumps_ = false;
  BackendCosts amesos2Costs_;
};

}  // namespace

BackendChoice chooseBackend(const System& system, const ShiftedOptions& options, int columns,
                            double memory) {
  if (system.hasUserSolver()) return {system.makeUserSolver(), {}, "", {}};
  if (options.type == Type::Stratimikos) return {system.makeStratimikos(options), {}, "", {}};
  require(options.type == Type::Auto || options.type == Type::Belos || !system.isMatrixFree(),
          "A direct solver needs A and E as Tpetra::CrsMatrix objects, but they are matrix-free. "
          "Set Shifted Solver/Type to Belos or Auto.");
  require(haveMumps || options.directSolver != "MUMPS",
          "RGADI was built without MUMPS. Set Shifted Solver/Direct Solver to KLU2 or Auto.");
  const Chooser chooser(system, options, columns, memory);
  if (options.type == Type::Belos) return chooser.belos("");
  if (options.type == Type::Amesos2) return chooser.amesos2("");
  if (options.type == Type::Auto) return chooser.automatic();
  auto backend = std::make_unique<MultifrontalBackend>(system);
  require(backend->isUsable(),
          "The ranks share too many unknowns for the multifrontal solver. Use fewer ranks, or set "
          "Shifted Solver/Type to Auto.");
  return chooser.multifrontal(std::move(backend), "");
}

}  // namespace RGADI::Details
