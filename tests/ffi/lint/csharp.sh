#!/bin/sh
set -eu
tests/need.sh --packages mono-mcs mono-runtime gendarme
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mcs -warn:4 -warnaserror -target:library -out:"$work/tests.dll" man/examples/Hazard.cs \
    tests/ffi/support/*.cs
mcs -warn:4 -warnaserror -debug -out:"$work/Hazard.exe" man/examples/Hazard.cs
gendarme --config tests/ffi/lint/gendarme.xml --severity all --confidence all "$work/Hazard.exe"
