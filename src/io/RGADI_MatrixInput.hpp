#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>

#include "RGADI_Collective.hpp"
#include "RGADI_EntrySource.hpp"

namespace RGADI::Details {

/// "model.mat:A" as its two parts. Any other name is a Matrix Market or NumPy file.
struct MatrixName {
  explicit MatrixName(const std::string& name);

  std::string file, variable;
  bool isMatlab = false;
};

/// A matrix file that rank 0 reads, in pieces. The constructor reads the header
/// alone. Every call but the accessors is collective, and throws on all ranks together.
class MatrixInput {
 public:
  MatrixInput(const std::string& name, const Comm& comm);

  const std::string& name() const { return name_; }
  const MatrixShape& shape() const { return shape_; }
  /// After reading: a doubt about the file, or nothing.
  const std::string& warning() const { return warning_; }

  /// These refuse a matrix that cannot be held, spread evenly over the ranks.
  void requireRoomAsSparse() const;
  void requireRoomAsMultiVector(bool transposed) const;

  using Take = std::function<void(const std::vector<MatrixEntry>&)>;

  /// Can be called once. Each entry goes to one rank, in the order of the file. `take` must not
  /// communicate.
  void read(const std::function<int(const MatrixEntry&)>& rankOfEntry, const Take& take);
  /// The whole matrix on every rank.
  Teuchos::SerialDenseMatrix<int, double> readReplicated();

 private:
  void requireRoom(double bytesPerRank, double longestLocalIndex) const;

  std::string name_, shapePlace_, warning_;
  const Comm& comm_;
  std::unique_ptr<EntrySource> source_;
  MatrixShape shape_;
};

/// Refuses what needs more memory, or longer local indices, than a rank has. Collective.
void requireRoomOnRanks(const Comm& comm, const std::string& what, double bytesPerRank,
                        double longestLocalIndex);

}  // namespace RGADI::Details
