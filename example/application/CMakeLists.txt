# A project of its own that uses RGADI. With an installed RGADI:
#
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<its prefix>
#
# Or to download RGADI and build it with the application:
#
#   cmake -S . -B build -DRGADI_GIT_URL=<its repository>
cmake_minimum_required(VERSION 3.21)
project(Application LANGUAGES C CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

# Not needed for RGADI, which finds its own packages whichever components are named here.
find_package(Trilinos REQUIRED COMPONENTS Tpetra)

set(RGADI_GIT_URL "" CACHE STRING "The repository to fetch RGADI from")
set(RGADI_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
if(RGADI_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(RGADI GIT_REPOSITORY ${RGADI_GIT_URL} GIT_TAG ${RGADI_GIT_TAG})
  FetchContent_MakeAvailable(RGADI)
else()
  find_package(RGADI REQUIRED)
endif()

add_executable(application application.cpp)
target_link_libraries(application PRIVATE RGADI::all_libs)
