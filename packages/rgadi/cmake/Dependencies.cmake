# TrilinosSS, which has the AMD orderings, always comes with Amesos2.
tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES Kokkos Teuchos KokkosKernels Tpetra TrilinosSS Belos Amesos2 Ifpack2
  LIB_OPTIONAL_PACKAGES ThyraTpetraAdapters Stratimikos Zoltan2Core MueLu
  LIB_REQUIRED_TPLS MPI BLAS LAPACK
  LIB_OPTIONAL_TPLS MUMPS Scotch Matio Zlib)
