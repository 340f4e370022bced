#include <Tpetra_Core.hpp>
#include <cmath>
#include <random>

#include "FileTesting.hpp"
#include "RGADI_DistributedInput.hpp"
#include "RGADI_Gallery.hpp"

namespace {

using namespace RGADI;
using namespace RGADI::Testing;
using Teuchos::RCP;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
using MapPtr = RCP<const DefaultMap>;

RCP<const Teuchos::Comm<int>> world() { return Tpetra::getDefaultComm(); }

/// Even; all rows on the last rank; and dealt out backwards, with indices beyond 32 bits.
std::vector<MapPtr> mapsOf(int n, const RCP<const Teuchos::Comm<int>>& comm = world()) {
  const int rank = comm->getRank(), ranks = comm->getSize();
  const auto base = std::numeric_limits<DefaultGlobalOrdinal>::max() / 1024;
  Teuchos::Array<DefaultGlobalOrdinal> dealt;
  for (int i = n - 1 - rank; i >= 0; i -= ranks) dealt.push_back(base + i);
  const std::size_t lastRanksRows = rank == ranks - 1 ? n : 0;
  return {Details::evenMap(n, comm), Teuchos::rcp(new DefaultMap(n, lastRanksRows, 1, comm)),
          Teuchos::rcp(new DefaultMap(n, dealt().getConst(), base, comm))};
}

Dense randomDense(int rows, int columns, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-300, 300);
  Dense matrix(rows, columns);
  for (int k = 0; k < rows * columns; ++k) {
    if (random() % 3 > 0) matrix.values()[k] = uniform(random) * std::pow(10, uniform(random));
  }
  return matrix;
}

/// How many of this rank's values differ from the matrix.
int differences(const DefaultMultiVector& vectors, const Dense& expected) {
  const auto values = vectors.getLocalViewHost(Tpetra::Access::ReadOnly);
  const DefaultMap& map = *vectors.getMap();
  int count = 0;
  for (int i = 0; i < static_cast<int>(vectors.getLocalLength()); ++i) {
    const auto row = static_cast<int>(map.getGlobalElement(i) - map.getMinAllGlobalIndex());
    for (int j = 0; j < expected.numCols(); ++j) count += values(i, j) != expected(row, j) ? 1 : 0;
  }
  return count;
}

Dense denseOf(const DefaultMatrix& matrix, const ScratchFolder& folder) {
  writeMatrix(folder.path("sparse.mtx"), matrix);
  return readDenseMatrix(folder.path("sparse.mtx"), *world());
}

TEUCHOS_UNIT_TEST(MatrixFiles, RandomMatricesSurviveRoundTripsOnAnyMap) {
  const ScratchFolder folder;
  const std::string first = folder.path("first.mtx"), second = folder.path("second.mtx");
  std::mt19937 random(11);
  for (const auto& [rows, columns] : {std::pair(1, 1), {2, 5}, {7, 7}, {23, 3}}) {
    const Dense matrix = randomDense(rows, columns, random);
    writeDenseMatrix(first, matrix, *world());
    for (const MapPtr& map : mapsOf(rows)) {
      const auto vectors = readMultiVector(first, map);
      TEST_EQUALITY(differences(*vectors, matrix), 0);
      writeMultiVector(second, *vectors);
      TEST_EQUALITY(folder.read("second.mtx"), folder.read("first.mtx"));
      writeMultiVector(second, *vectors, Orientation::Transposed);
      TEST_ASSERT(readDenseMatrix(second, *world()) == Dense(matrix, Teuchos::TRANS));
      TEST_EQUALITY(differences(*readMultiVector(second, map, Orientation::Transposed), matrix), 0);
      TEST_ASSERT(denseOf(*readMatrix(first, map), folder) == matrix);
    }
  }
}

TEUCHOS_UNIT_TEST(MatrixFiles, LongVectorsPassInSeveralPieces) {
  const ScratchFolder folder;
  std::mt19937 random(5);
  const Dense matrix = randomDense(200000, 2, random);
  writeDenseMatrix(folder.path("a.mtx"), matrix, *world());
  const auto vectors = readMultiVector(folder.path("a.mtx"), mapsOf(matrix.numRows())[1]);
  writeMultiVector(folder.path("b.mtx"), *vectors);
  TEST_EQUALITY(differences(*vectors, matrix), 0);
  TEST_ASSERT(folder.read("a.mtx") == folder.read("b.mtx"));
}

TEUCHOS_UNIT_TEST(MatrixFiles, WritesAViewOfReplicatedVectorsAtSeventeenDigits) {
  const ScratchFolder folder;
  const auto map = Teuchos::rcp(new DefaultMap(1, 0, world(), Tpetra::LocallyReplicated));
  const auto vectors = readMultiVector(
      folder.write("a.mtx", "%%MatrixMarket matrix array real general\n1 3\n0.1\n2\n3\n"), map);
  writeMultiVector(folder.path("b.mtx"), *vectors->subView(Teuchos::tuple<std::size_t>(2, 0)));
  TEST_CONTAINS(folder.read("b.mtx"), "\n1 2\n3.0000000000000000e+00\n1.0000000000000001e-01\n");
}

TEUCHOS_UNIT_TEST(MatrixFiles, SumsDuplicatesOnASubCommunicator) {
  const ScratchFolder folder;
  const std::string path = folder.write(
      "a.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n2 1 1\n1 1 4\n2 1 1\n");
  const auto half = world()->split(world()->getRank() % 2, 0);
  const auto A = readMatrix(path, half);
  TEST_EQUALITY(A->getGlobalNumEntries(), 3U);
  TEST_FLOATING_EQUALITY(A->getFrobeniusNorm(), std::sqrt(24.0), 1e-15);
}

TEUCHOS_UNIT_TEST(MatrixFiles, EveryRankGetsTheRefusal) {
  const ScratchFolder folder;
  const std::string header = "%%MatrixMarket matrix coordinate real general\n";
  std::string late = header + "3 3 50001\n";
  for (int i = 0; i < 50000; ++i) late += "3 3 1\n";
  const auto refusal = [&](const std::string& content) {
    return refusalOf([&] { readMatrix(folder.write("a.mtx", content), world()); });
  };
  TEST_CONTAINS(refusal(late + "4 3 1\n"), "a.mtx, line 50003");
  TEST_CONTAINS(refusal(header + "1000000000000 1000000000000 0\n"), "line 2: a 1000000000000 by");
  const MapPtr map = mapsOf(4)[0];
  const auto vectorRefusal = [&](const std::string& sizes) {
    return refusalOf([&] { readMultiVector(folder.write("b.mtx", header + sizes), map); });
  };
  TEST_CONTAINS(vectorRefusal("4 100000000000000 0\n"), "cannot fit");
  TEST_CONTAINS(vectorRefusal("5 1 0\n"), "needs a map with 5 indices, not 4");
  TEST_CONTAINS(
      refusalOf([&] { writeMultiVector(folder.path("none/Z.mtx"), DefaultMultiVector(map, 1)); }),
      "Z.mtx cannot be written");
}

TEUCHOS_UNIT_TEST(Gallery, IsTheSameOnAnyMap) {
  const ScratchFolder folder;
  for (const std::string& name : galleryNames()) {
    const GallerySystem even = makeGallerySystem(name, 4, world());
    const GallerySystem dealt =
        makeGallerySystem(name, 4, mapsOf(static_cast<int>(galleryOrder(name, 4)))[2]);
    TEST_ASSERT(denseOf(*even.A, folder) == denseOf(*dealt.A, folder));
    for (const auto member : {&GallerySystem::B, &GallerySystem::CTranspose}) {
      writeMultiVector(folder.path("even.mtx"), *(even.*member));
      TEST_EQUALITY(
          differences(*(dealt.*member), readDenseMatrix(folder.path("even.mtx"), *world())), 0);
    }
  }
}

TEUCHOS_UNIT_TEST(Gallery, FollowsItsFormulas) {
  const ScratchFolder folder;
  const Dense band = denseOf(*makeGallerySystem("pentadiag-care", 5, world()).A, folder);
  TEST_ASSERT(band(2, 0) == 1 && band(2, 1) == 2 && band(2, 2) == -12 && band(2, 4) == -2);

  // With h = 1/4, the point (x, y) = (1/2, 1/4) is row 1.
  const Dense grid = denseOf(*makeGallerySystem("convdiff2d", 3, world()).A, folder);
  TEST_ASSERT(grid(1, 1) == -64 && grid(1, 0) == 16 + 100 && grid(1, 2) == 16 - 100);
  TEST_EQUALITY(grid(1, 4), 16.0 - 500);

  // With h = 1/10, points lie on the slabs' edges: 6 h is above 0.6 by rounding.
  const GallerySystem edges = makeGallerySystem("heat2d", 9, world());
  TEST_EQUALITY(edges.B->getVector(0)->norm1(), 2.0 * 9);
  TEST_EQUALITY(edges.B->getVector(1)->norm1(), 3.0 * 9);
  TEST_FLOATING_EQUALITY(edges.CTranspose->getVector(1)->norm1(), 100.0, 1e-14);
}

TEUCHOS_UNIT_TEST(Gallery, RefusesWhatItCannotMake) {
  const auto refusal = [](const char* name, long long size) {
    return refusalOf([&] { makeGallerySystem(name, size, world()); });
  };
  TEST_CONTAINS(refusal("Heat2D", 9), "Did you mean \"heat2d\"?");
  TEST_CONTAINS(refusal("heat2d", 2), "at least 3");
  TEST_CONTAINS(refusal("heat3d", 90000), "cannot fit");
  TEST_EQUALITY(galleryOrder("heat3d", 2000), 8'000'000'000);
}

}  // namespace
