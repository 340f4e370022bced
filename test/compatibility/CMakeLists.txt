# Each folder holds what was written against one release, or by it. Never edit those files: if one
# of them fails, the package has broken a promise.
set(release ${CMAKE_CURRENT_SOURCE_DIR}/0.1.0)

rgadi_add_executable(test_release_0.1.0 SOURCES 0.1.0/program.cpp)
rgadi_add_test(release_0.1.0 EXECUTABLE test_release_0.1.0 RANKS 1 2 ARGS ${release})

file(GLOB_RECURSE files ${release}/*.xml)
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME_WLE)
  rgadi_add_test(release_0.1.0_${name} EXECUTABLE rgadi_driver RANKS 1
    ARGS --xml=${file} --set Output/Directory=${CMAKE_CURRENT_BINARY_DIR}/result-${name})
endforeach()
