rgadi_add_suites(NAMES limits parameters stop_signals RANKS 1)
rgadi_add_suites(NAMES dense_work judging multifrontal RANKS 1 2 3)
rgadi_add_suites(NAMES matrix_market binary_matrices saved_matrices tables result_files driver_input RANKS 1)
set_source_files_properties(driver_input.cpp PROPERTIES COMPILE_DEFINITIONS
  RGADI_PARAMETER_REFERENCE="${CMAKE_CURRENT_SOURCE_DIR}/../../docs/parameters.md")
rgadi_add_suites(NAMES sparse_rows RANKS 1 2 4)
set_source_files_properties(saved_matrices.cpp PROPERTIES COMPILE_DEFINITIONS
  RGADI_SAVED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/saved/")
