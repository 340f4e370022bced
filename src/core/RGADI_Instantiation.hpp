#pragma once

#include <TpetraCore_ETIHelperMacros.h>

#include "RGADI_Types.hpp"

// A source file defines RGADI_INSTANTIATE(SC, LO, GO, NO), and then writes RGADI_INSTANTIATE_ALL
// inside a namespace to apply it to each set of real types that Tpetra was built for.

#ifdef HAVE_TPETRA_INST_FLOAT
#define RGADI_INSTANTIATE_SCALARS(LO, GO, NO) \
  RGADI_INSTANTIATE(double, LO, GO, NO)       \
  RGADI_INSTANTIATE(float, LO, GO, NO)
#else
#define RGADI_INSTANTIATE_SCALARS(LO, GO, NO) RGADI_INSTANTIATE(double, LO, GO, NO)
#endif

#define RGADI_INSTANTIATE_ALL    \
  TPETRA_ETI_MANGLING_TYPEDEFS() \
  TPETRA_INSTANTIATE_LGN(RGADI_INSTANTIATE_SCALARS)
