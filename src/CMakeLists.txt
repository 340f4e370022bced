# In the order of the layers: a top-level folder includes only those before it.
set(folders core dense lowrank shifted shifted/multifrontal shifted/tpetra shifts solvers
  solvers/engine solvers/stability solvers/methods solvers/tpetra reduction io gallery driver)

# These few include Tpetra or Kokkos, and so stay out of their folders' groups.
set(tpetra_users RGADI_Instantiations.cpp core/RGADI_HostThreads.cpp io/RGADI_MatrixFiles.cpp
  gallery/RGADI_Gallery.cpp driver/RGADI_Solve.cpp)
set(amesos2 shifted/tpetra/RGADI_Amesos2Backend.cpp)

configure_file(core/RGADI_config.h.in RGADI_config.h)
set(directories ${CMAKE_CURRENT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/.)
set(headers ${CMAKE_CURRENT_BINARY_DIR}/RGADI_config.h ${CMAKE_CURRENT_SOURCE_DIR}/RGADI.hpp)
foreach(folder IN LISTS folders)
  file(GLOB in_${folder} CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
    ${folder}/RGADI_*.cpp)
  list(REMOVE_ITEM in_${folder} ${tpetra_users} ${amesos2})
  file(GLOB folder_headers CONFIGURE_DEPENDS ${folder}/RGADI_*.hpp)
  list(APPEND headers ${folder_headers})
  list(APPEND directories ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
endforeach()

# The linker keeps the first copy of a template, so the fully optimized files come first.
set(sources)
foreach(folder IN LISTS folders)
  if(in_${folder} AND NOT folder MATCHES "^(shifted/tpetra|driver)$")
    rgadi_add_group(${folder} FILES ${in_${folder}})
  endif()
endforeach()
rgadi_add_group(tpetra_users FILES ${tpetra_users})
# GCC 12 miscompiles KLU2 without -fno-ivopts; the file says more.
rgadi_add_group(amesos2 FILES ${amesos2} OPTIONS ${RGADI_O2} $<$<CXX_COMPILER_ID:GNU>:-fno-ivopts>)
# The iterative back ends spend their time in Trilinos's compiled kernels.
rgadi_add_group(iterative FILES ${in_shifted/tpetra} OPTIONS ${RGADI_O1})
rgadi_add_group(driver FILES ${in_driver} OPTIONS ${RGADI_O1})

rgadi_add_library(rgadi SOURCES ${sources} HEADERS ${headers} INCLUDE_DIRECTORIES ${directories})
rgadi_add_executable(rgadi_driver SOURCES driver/main.cpp INSTALL_AS rgadi)
