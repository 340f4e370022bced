#!/bin/sh
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
. "$root/cmake/common.sh"

usage="Usage: cmake/quickstart.sh run [FILE.xml] [OPTION]...   build the driver and solve a problem
       cmake/quickstart.sh test [OPTION]...             build everything and run ctest

Both install what is missing, and build into build/. Options go to rgadi or to ctest. In the
environment, Trilinos_DIR names a Trilinos of your own, and CMAKE_ARGS has options for CMake."

needs="RGADI needs a C++17 compiler, CMake 3.21, MPI, and Trilinos 13.2 or later with Tpetra, Belos,
Amesos2 and Ifpack2. Set Trilinos_DIR to its folder lib/cmake/Trilinos if CMake does not find it."

set_up() {
  if [ -n "${Trilinos_DIR:-}" ]; then
    # That Trilinos has its own compiler and MPI, which Debian's must not displace.
    [ -f "$Trilinos_DIR/TrilinosConfig.cmake" ] ||
      fail "Trilinos_DIR is $Trilinos_DIR, which has no TrilinosConfig.cmake."
    set -- "-DTrilinos_DIR:PATH=$(cd "$Trilinos_DIR" && pwd)"
  elif has apt-get; then
    install_missing $tool_packages $mpi_packages $trilinos_packages
  fi
  has cmake && configure "$root" "$root/build" "$@" ${CMAKE_ARGS:-} || fail "$needs"
}

action=${1:-}
[ $# = 0 ] || shift
case $action in
  run)
    case ${1:--} in
      -*) set -- "$root/example/heat2d.xml" "$@" ;;
      *) [ -e "$1" ] || fail "There is no file $1." ;;
    esac
    set_up
    cmake --build "$root/build" --target rgadi_driver
    exec "$root/build/bin/rgadi" "$@"
    ;;
  test)
    set_up
    cmake --build "$root/build"
    run_tests "$root/build" "$@"
    ;;
  -h | --help) echo "$usage" ;;
  *) fail "$usage" ;;
esac
