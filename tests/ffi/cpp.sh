#!/bin/sh
# usage: cpp.sh PREFIX
set -eu
tests/need.sh --packages cmake g++ make pkg-config
. tests/ffi/support/hazard.sh

run 0 cmake -S "$examples" -B "$work/build" -DCMAKE_PREFIX_PATH="$prefix"
run 0 cmake --build "$work/build"
check_example "$work/build/hazard"
