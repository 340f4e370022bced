foreach(page IN ITEMS README docs/tutorial)
  get_filename_component(name ${page} NAME)
  rgadi_add_mpi_test(RGADI_manual_${name} 2 sh ${CMAKE_CURRENT_SOURCE_DIR}/run.sh
    ${PROJECT_SOURCE_DIR}/${page}.md ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/${name}
    $<TARGET_FILE:rgadi_driver> ${MPIEXEC_EXECUTABLE})
endforeach()
