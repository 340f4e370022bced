file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
rgadi_add_library(rgadi_test_support TESTONLY SOURCES ${support_sources}
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/support)

# One program for each file NAME.cpp of the calling folder, run on each number of ranks.
function(rgadi_add_suites)
  cmake_parse_arguments(ARG "" "" "NAMES;RANKS" ${ARGN})
  foreach(name IN LISTS ARG_NAMES)
    rgadi_add_executable(test_${name} SOURCES ${name}.cpp TESTONLY_LIBRARIES rgadi_test_support)
    rgadi_add_test(${name} EXECUTABLE test_${name} RANKS ${ARG_RANKS})
  endforeach()
endfunction()

add_subdirectory(unit)
add_subdirectory(integration)
add_subdirectory(compatibility)
# The commands of the manual and its benchmarks are those of a build on its own.
if(PROJECT_NAME STREQUAL "RGADI")
  add_subdirectory(manual)
  add_subdirectory(performance)
endif()
