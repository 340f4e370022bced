#pragma once

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>

#include "RGADI_Compatibility.hpp"

namespace RGADI {

using DefaultScalar = Tpetra::MultiVector<>::scalar_type;
using DefaultLocalOrdinal = Tpetra::Map<>::local_ordinal_type;
using DefaultGlobalOrdinal = Tpetra::Map<>::global_ordinal_type;
using DefaultNode = Tpetra::Map<>::node_type;

namespace Details {

/// Tpetra's four template parameters as one.
template <class SC = DefaultScalar, class LO = DefaultLocalOrdinal, class GO = DefaultGlobalOrdinal,
          class NO = DefaultNode>
struct Types {
  using Scalar = SC;
  using LocalOrdinal = LO;
  using GlobalOrdinal = GO;
  using Node = NO;
  using Map = Tpetra::Map<LO, GO, NO>;
  using Vector = Tpetra::Vector<SC, LO, GO, NO>;
  using MultiVector = Tpetra::MultiVector<SC, LO, GO, NO>;
  using Operator = Tpetra::Operator<SC, LO, GO, NO>;
  using CrsMatrix = Tpetra::CrsMatrix<SC, LO, GO, NO>;
  using ExecutionSpace = typename NO::execution_space;
};

}  // namespace Details

using DefaultMap = Details::Types<>::Map;
using DefaultMatrix = Details::Types<>::CrsMatrix;
using DefaultMultiVector = Details::Types<>::MultiVector;

/// Transposed is for C and K, which are wide in their files and tall as multivectors.
enum class Orientation { AsStored, Transposed };

}  // namespace RGADI
