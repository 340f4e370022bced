#include "RGADI_Gallery.hpp"

#include "RGADI_DistributedInput.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_GalleryFormulas.hpp"

namespace RGADI {

long long galleryOrder(const std::string& name, long long size) {
  return Details::makeGalleryCase(name, size)->order();
}

GallerySystem makeGallerySystem(const std::string& name, long long size,
                                const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const long long order = galleryOrder(name, size);
  constexpr double bytesPerRow = 250;
  const double rowsPerRank = static_cast<double>(order) / comm->getSize();
  Details::requireRoomOnRanks(*comm, Details::text(name, " of size ", size),
                              bytesPerRow * rowsPerRank, rowsPerRank);
  return makeGallerySystem(name, size, Details::evenMap(order, comm));
}

GallerySystem makeGallerySystem(const std::string& name, long long size,
                                const Teuchos::RCP<const DefaultMap>& map) {
  const auto formulas = Details::makeGalleryCase(name, size);
  Details::requireRows(*map, formulas->order(), Details::text(name, " of size ", size));
  const int inputs = formulas->inputs();
  GallerySystem system{Teuchos::null, Teuchos::rcp(new DefaultMultiVector(map, inputs)),
                       Teuchos::rcp(new DefaultMultiVector(map, inputs))};
  const auto b = system.B->getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto c = system.CTranspose->getLocalViewHost(Tpetra::Access::ReadWrite);
  Details::SparseRows rows, masses;
  const auto localRows = static_cast<DefaultLocalOrdinal>(Details::localSize(*map));
  for (DefaultLocalOrdinal i = 0; i < localRows; ++i) {
    const long long row = map->getGlobalElement(i) - map->getMinAllGlobalIndex();
    formulas->addRowOfA(row, rows);
    if (formulas->isDescriptor()) {
      masses.add(row, formulas->diagonalOfE(row));
      masses.endRow();
    }
    for (int j = 0; j < inputs; ++j) {
      b(i, j) = formulas->entryOfB(row, j);
      c(i, j) = formulas->entryOfC(j, row);
    }
  }
  system.A = Details::assembled(rows, map, map);
  if (formulas->isDescriptor()) system.E = Details::assembled(masses, map, map);
  return system;
}

}  // namespace RGADI
