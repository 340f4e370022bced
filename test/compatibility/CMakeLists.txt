# Each folder holds what was written against one release, or by it. Never edit those files: if one
# of them fails, the package has broken a promise. The second release kept the version number of
# the first, so its folder has the name of its commit.
foreach(release IN ITEMS 0.1.0 a462765)
  set(folder ${CMAKE_CURRENT_SOURCE_DIR}/${release})
  rgadi_add_executable(test_release_${release} SOURCES ${release}/program.cpp)
  rgadi_add_test(release_${release} EXECUTABLE test_release_${release} RANKS 1 2 ARGS ${folder})

  file(GLOB_RECURSE files RELATIVE ${folder} ${folder}/*.xml ${folder}/*.yaml)
  foreach(file IN LISTS files)
    string(MAKE_C_IDENTIFIER ${file} name)
    rgadi_add_test(release_${release}_${name} EXECUTABLE rgadi_driver RANKS 1
      ARGS --xml=${folder}/${file}
        --set Output/Directory=${CMAKE_CURRENT_BINARY_DIR}/result-${release}-${name})
  endforeach()
endforeach()

rgadi_add_suites(NAMES stored_results RANKS 1 2)
set_source_files_properties(stored_results.cpp PROPERTIES COMPILE_DEFINITIONS
  RGADI_RELEASES="${CMAKE_CURRENT_SOURCE_DIR}/")
