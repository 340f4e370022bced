# Imports Trilinos, for the stand-alone build and for the installed config.
#
# It loads the packages' own configs and not Trilinos's, which in 13.2 does nothing the second time.
# It does so in functions, so that an application's find_package(Trilinos), before or after, sees
# only its own components.

# rgadi_import_trilinos(target package...) makes one imported target of the packages.
function(rgadi_import_trilinos target)
  if(TARGET ${target})
    return()
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)  # Kokkos warns otherwise.
  set(CMAKE_MESSAGE_LOG_LEVEL NOTICE)
  add_library(${target} INTERFACE IMPORTED)
  foreach(package IN LISTS ARGN)
    set(${package}_DIR "${Trilinos_DIR}/../${package}")
    find_package(${package} CONFIG REQUIRED NO_DEFAULT_PATH)
    if(TARGET ${package}::all_libs)
      target_link_libraries(${target} INTERFACE ${package}::all_libs)
    else()
      # Before 14.0 the targets carry neither include paths nor OpenMP.
      foreach(directory IN LISTS ${package}_INCLUDE_DIRS ${package}_TPL_INCLUDE_DIRS)
        get_filename_component(directory ${directory} ABSOLUTE)
        if(EXISTS ${directory})
          target_include_directories(${target} INTERFACE ${directory})
        endif()
      endforeach()
      string(REGEX MATCH "-[fq]openmp[^ ]*" openmp "${${package}_CXX_FLAGS}")
      target_compile_options(${target} INTERFACE ${openmp})
      target_link_libraries(${target} INTERFACE ${${package}_LIBRARIES} ${openmp})
    endif()
  endforeach()
endfunction()

# RGADI::trilinos is what the public headers need: the required packages, and MPI.
function(rgadi_import_required_packages)
  if(NOT TARGET RGADI::trilinos)
    find_package(MPI REQUIRED COMPONENTS CXX)
    rgadi_import_trilinos(RGADI::trilinos Ifpack2 Amesos2 Belos Tpetra)
    target_link_libraries(RGADI::trilinos INTERFACE MPI::MPI_CXX)
  endif()
endfunction()
