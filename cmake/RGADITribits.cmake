# The helpers that RGADICommon.cmake describes, for the build in a Trilinos tree. Targets and tests
# have the same names as in the stand-alone build.
include(${CMAKE_CURRENT_LIST_DIR}/RGADICommon.cmake)

function(rgadi_add_library name)
  cmake_parse_arguments(ARG TESTONLY "" "SOURCES;HEADERS;INCLUDE_DIRECTORIES" ${ARGN})
  # The top of the build tree has Trilinos_version.h.
  tribits_include_directories(${ARG_INCLUDE_DIRECTORIES} ${PROJECT_BINARY_DIR})
  if(ARG_TESTONLY)
    tribits_add_library(${name} TESTONLY STATIC SOURCES ${ARG_SOURCES} DEPLIBS rgadi
      ADDED_LIB_TARGET_NAME_OUT target)
    target_compile_options(${target} PRIVATE ${RGADI_O1})
  else()
    tribits_add_library(${name} SOURCES ${ARG_SOURCES} HEADERS ${ARG_HEADERS}
      ADDED_LIB_TARGET_NAME_OUT target)
    target_compile_features(${target} PUBLIC cxx_std_17)
    rgadi_hide_klu2(${target})
  endif()
endfunction()

function(rgadi_add_executable name)
  cmake_parse_arguments(ARG "" INSTALL_AS "SOURCES;TESTONLY_LIBRARIES" ${ARGN})
  set(arguments NOEXEPREFIX NOEXESUFFIX SOURCES ${ARG_SOURCES})
  if(ARG_TESTONLY_LIBRARIES)
    list(APPEND arguments TESTONLYLIBS ${ARG_TESTONLY_LIBRARIES})
  endif()
  if(ARG_INSTALL_AS)
    list(APPEND arguments INSTALLABLE)
  endif()
  tribits_add_executable(${name} ${arguments})
  target_link_libraries(${name} PUBLIC ${CMAKE_DL_LIBS})
  target_compile_options(${name} PRIVATE ${RGADI_O1})
  if(ARG_INSTALL_AS)
    rgadi_name_program(${name} ${ARG_INSTALL_AS})
  endif()
endfunction()

# Not tribits_add_test, which splits an argument at its blanks, and drops a test with too many ranks
# in silence. ctest lists a disabled one.
function(rgadi_add_test name)
  cmake_parse_arguments(ARG "" EXECUTABLE "RANKS;ARGS" ${ARGN})
  foreach(ranks IN LISTS ARG_RANKS)
    set(test RGADI_${name}_MPI_${ranks})
    rgadi_add_mpi_test(${test} ${ranks}
      ${MPI_EXEC} ${MPI_EXEC_PRE_NUMPROCS_FLAGS} ${MPI_EXEC_NUMPROCS_FLAG} ${ranks}
      ${MPI_EXEC_POST_NUMPROCS_FLAGS} $<TARGET_FILE:${ARG_EXECUTABLE}> ${ARG_ARGS})
    if(ranks GREATER MPI_EXEC_MAX_NUMPROCS)
      message(WARNING "${test} is disabled: MPI_EXEC_MAX_NUMPROCS is ${MPI_EXEC_MAX_NUMPROCS}.")
      set_tests_properties(${test} PROPERTIES DISABLED ON)
    endif()
  endforeach()
endfunction()
