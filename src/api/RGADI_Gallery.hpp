#pragma once

#include "RGADI_GalleryCase.hpp"
#include "RGADI_MatrixFiles.hpp"

namespace RGADI {

/// A stable system E x' = A x + B u, y = C x, all on the same map.
struct GallerySystem {
  Teuchos::RCP<DefaultMatrix> A;
  Teuchos::RCP<DefaultMultiVector> B, CTranspose;
  /// Null for the identity.
  Teuchos::RCP<DefaultMatrix> E = Teuchos::null;
};

/// One of galleryNames() or descriptorGalleryNames(), with its rows spread evenly. The size is the
/// order of a banded system, and the points a side of a grid. Each rank generates its own rows.
/// Collective.
GallerySystem makeGallerySystem(const std::string& name, long long size,
                                const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

/// The same on a one-to-one map with galleryOrder(name, size) consecutive global indices.
GallerySystem makeGallerySystem(const std::string& name, long long size,
                                const Teuchos::RCP<const DefaultMap>& map);

template <class Pointee>
GallerySystem makeGallerySystem(const std::string& name, long long size,
                                const Teuchos::RCP<Pointee>& commOrMap) {
  return makeGallerySystem(name, size, Details::CommOrMap<Pointee>(commOrMap));
}

long long galleryOrder(const std::string& name, long long size);

}  // namespace RGADI
