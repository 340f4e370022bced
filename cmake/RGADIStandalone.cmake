# The helpers that src/, test/ and example/ call, for the stand-alone build.

find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos REQUIRED
  COMPONENTS Tpetra Belos Amesos2 Ifpack2 Teuchos Kokkos KokkosKernels
  OPTIONAL_COMPONENTS MueLu Stratimikos ThyraTpetraAdapters)
set(RGADI_HAVE_MUELU ${Trilinos_MueLu_FOUND})
if(Trilinos_Stratimikos_FOUND AND Trilinos_ThyraTpetraAdapters_FOUND)
  set(RGADI_HAVE_STRATIMIKOS ON)
endif()

find_package(ZLIB)
set(RGADI_HAVE_ZLIB ${ZLIB_FOUND})
find_library(RGADI_MATIO_LIBRARY matio)
find_library(RGADI_DMUMPS_LIBRARY dmumps)
find_library(RGADI_MUMPS_COMMON_LIBRARY mumps_common)
set(RGADI_OPTIONAL_LIBRARIES ${ZLIB_LIBRARIES})
if(RGADI_MATIO_LIBRARY)
  set(RGADI_HAVE_MATIO ON)
  list(APPEND RGADI_OPTIONAL_LIBRARIES ${RGADI_MATIO_LIBRARY})
endif()
if(RGADI_DMUMPS_LIBRARY AND RGADI_MUMPS_COMMON_LIBRARY)
  set(RGADI_HAVE_MUMPS ON)
  list(APPEND RGADI_OPTIONAL_LIBRARIES ${RGADI_DMUMPS_LIBRARY} ${RGADI_MUMPS_COMMON_LIBRARY})
endif()

function(rgadi_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra
    $<$<BOOL:${RGADI_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# rgadi_add_library(name [TESTONLY] SOURCES ... HEADERS ... INCLUDE_DIRECTORIES ...)
function(rgadi_add_library name)
  cmake_parse_arguments(ARG TESTONLY "" "SOURCES;HEADERS;INCLUDE_DIRECTORIES" ${ARGN})
  if(ARG_TESTONLY)
    add_library(${name} STATIC ${ARG_SOURCES})
    target_link_libraries(${name} PUBLIC rgadi)
  else()
    add_library(${name} SHARED ${ARG_SOURCES})
    add_library(RGADI::all_libs ALIAS ${name})
    target_compile_features(${name} PUBLIC cxx_std_17)
    target_include_directories(${name} SYSTEM PUBLIC ${Trilinos_INCLUDE_DIRS})
    target_link_libraries(${name} PUBLIC ${Trilinos_LIBRARIES} MPI::MPI_CXX
      PRIVATE ${RGADI_OPTIONAL_LIBRARIES})
  endif()
  target_include_directories(${name} PUBLIC ${ARG_INCLUDE_DIRECTORIES})
  rgadi_set_warnings(${name})
endfunction()

# rgadi_add_executable(name SOURCES ... [TESTONLY_LIBRARIES ...] [INSTALL_AS program])
function(rgadi_add_executable name)
  cmake_parse_arguments(ARG "" INSTALL_AS "SOURCES;TESTONLY_LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE ${ARG_TESTONLY_LIBRARIES} rgadi)
  if(ARG_INSTALL_AS)
    set_target_properties(${name} PROPERTIES OUTPUT_NAME ${ARG_INSTALL_AS}
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  endif()
  rgadi_set_warnings(${name})
endfunction()

# rgadi_add_test(name EXECUTABLE target RANKS 1 2 ... [ARGS ...])
function(rgadi_add_test name)
  cmake_parse_arguments(ARG "" EXECUTABLE "RANKS;ARGS" ${ARGN})
  foreach(ranks IN LISTS ARG_RANKS)
    add_test(NAME RGADI_${name}_MPI_${ranks}
      COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
        $<TARGET_FILE:${ARG_EXECUTABLE}> ${ARG_ARGS})
    set_tests_properties(RGADI_${name}_MPI_${ranks} PROPERTIES LABELS RGADI PROCESSORS ${ranks}
      TIMEOUT 600 ENVIRONMENT
      "OMPI_MCA_rmaps_base_oversubscribe=1;OMPI_MCA_hwloc_base_binding_policy=none;OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OPENBLAS_NUM_THREADS=1")
  endforeach()
endfunction()
