#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>

#include "RGADI_Collective.hpp"
#include "RGADI_EntrySource.hpp"

namespace RGADI::Details {

/// A matrix file that rank 0 reads, in pieces. The constructor reads the header
/// alone. Every call but the accessors is collective, and throws on all ranks together.
class MatrixInput {
 public:
  /// An empty matrix is refused, or else has the shape 0 by 0 and cannot be read.
  MatrixInput(const std::string& name, const Comm& comm, bool mayBeEmpty = false);

  const std::string& name() const { return name_; }
  const MatrixShape& shape() const { return shape_; }
  const Reading& reading() const { return reading_; }
  /// After reading: a doubt about the file, or nothing.
  const std::string& warning() const { return warning_; }

  /// These refuse a matrix that cannot be held, spread evenly over the ranks.
  void requireRoomAsSparse();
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
  Reading reading_;
  /// A dense file does not say how many of its entries are not zero, so they are counted.
  double mostEntries_ = largestCount;
};

/// Refuses what needs more memory, or longer local indices, than a rank has. Collective.
void requireRoomOnRanks(const Comm& comm, const std::string& what, double bytesPerRank,
                        double longestLocalIndex);

}  // namespace RGADI::Details
