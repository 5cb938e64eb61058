#!/bin/sh
# usage: csharp.sh PREFIX
set -eu
tests/need.sh --packages mono-mcs mono-runtime gcc libc6-dev
. tests/ffi/support/hazard.sh

mcs -out:"$work/Hazard.exe" "$examples/Hazard.cs"
check_example mono "$work/Hazard.exe"

mcs -out:"$work/CallbackTest.exe" -main:Maintopt.CallbackTest "$examples/Hazard.cs" \
    tests/ffi/support/CallbackTest.cs
# A crash would leave its dump in the current folder.
run 0 env -C "$work" mono CallbackTest.exe
