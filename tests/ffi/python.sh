#!/bin/sh
# usage: python.sh PREFIX
# Tests the Python package and the CMMS example as installed, on the installed library.
set -eu
tests/need.sh --packages python3

unset MAINTOPT_LIBRARY
export LD_LIBRARY_PATH="$1/lib" PYTHONPATH="$1/share/doc/maintopt/examples"
export MAINTOPT_HEADER="$1/include/maintopt.h" PYTHONDONTWRITEBYTECODE=1
/usr/bin/python3 -X dev -W error -m unittest discover -s tests/ffi/python
