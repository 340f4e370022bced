# In the order of the layers: a folder includes only those before it.
set(folders core dense lowrank shifted shifted/multifrontal shifted/tpetra shifts solvers
  solvers/engine solvers/stability solvers/methods solvers/tpetra reduction io gallery driver)

configure_file(core/RGADI_config.h.in RGADI_config.h)
set(directories ${CMAKE_CURRENT_BINARY_DIR})
set(headers ${CMAKE_CURRENT_BINARY_DIR}/RGADI_config.h)
set(sources)
foreach(folder IN ITEMS . ${folders})
  file(GLOB folder_sources CONFIGURE_DEPENDS ${folder}/RGADI_*.cpp)
  file(GLOB folder_headers CONFIGURE_DEPENDS ${folder}/RGADI*.hpp)
  list(APPEND sources ${folder_sources})
  list(APPEND headers ${folder_headers})
  list(APPEND directories ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
endforeach()

# GCC 12 miscompiles KLU2 without this; the file says more.
set_source_files_properties(shifted/tpetra/RGADI_Amesos2Backend.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-ivopts>)

rgadi_add_library(rgadi SOURCES ${sources} HEADERS ${headers} INCLUDE_DIRECTORIES ${directories})
rgadi_add_executable(rgadi_driver SOURCES driver/main.cpp INSTALL_AS rgadi)
