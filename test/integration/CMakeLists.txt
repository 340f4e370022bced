rgadi_add_suites(NAMES matrix_files RANKS 1 2 4)
rgadi_add_suites(NAMES callbacks driver models RANKS 1 2)
set_source_files_properties(models.cpp PROPERTIES COMPILE_DEFINITIONS
  RGADI_SAVED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/../unit/saved/")
rgadi_add_suites(NAMES unequal_ranks RANKS 2)
rgadi_add_suites(NAMES lyapunov RANKS 1 2 3)
rgadi_add_suites(NAMES descriptors direct_solvers RANKS 1 2 3)
rgadi_add_suites(NAMES maps RANKS 1 2 4 5)
rgadi_add_suites(NAMES backends failures fallbacks hard_cases large_factors meshes paper_methods
  random_systems reduction reuse riccati weights
  RANKS 1 2)
