#!/bin/sh
# What only a process of its own can show: how the program starts, and how limits and signals end it.
#
#     process.sh DRIVER WORK
set -eu
driver=$1 work=$2
rm -rf "$work"
mkdir -p "$work"
cd "$work"

solve() { "$driver" --set Problem/Gallery/Name=heat2d --set Problem/Gallery/Size=20; }

# expect STATUS TEXT COMMAND...
expect() {
  wanted=$1 text=$2 status=0
  shift 2
  ("$@") >log 2>&1 || status=$?
  [ "$status" = "$wanted" ] && grep -q -- "$text" log && return
  echo "FAILED: $* ended with $status, and not with $wanted and \"$text\":"
  cat log
  exit 1
}

# Runs that shared a session folder of Open MPI would remove it under each other.
without_session_folder() {
  touch no-folder
  TMPDIR=$work/no-folder OMPI_MCA_orte_tmpdir_base=$work/no-folder solve
}
expect 0 converged without_session_folder

with_small_files() {
  ulimit -f 32
  solve
}
before=$(cksum result/*)
expect 2 'ulimit -f' with_small_files
[ "$(cksum result/*)" = "$before" ]

stopped_on_a_pipe() {
  mkfifo pipe
  "$driver" --set Problem/A=pipe --set Problem/C=pipe --set Output/Directory=waiting &
  # The program takes over the signals before it creates the directory.
  while [ ! -d waiting ]; do sleep 0.1; done
  kill -TERM $!
  wait $!
}
expect 1 'interrupted before there was a result' stopped_on_a_pipe

# with_memory KILOBYTES COMMAND...
with_memory() {
  ulimit -v "$1"
  shift
  "$@"
}
# A sanitizer needs terabytes of addresses, and another BLAS has no buffer to wait for.
if ! (with_memory 4000000 "$driver" --version) >log 2>&1 || ! ldd "$driver" | grep -q openblas; then
  echo "Left out the limits on memory."
  exit 0
fi
# Lowers the limit until the program refuses. No run on the way may hang.
limit=1200000
while (with_memory $limit solve) >log 2>&1; do limit=$((limit - 50000)); done
expect 2 'out of memory.*ulimit -v' with_memory $limit solve
