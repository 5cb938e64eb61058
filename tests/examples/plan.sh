#!/bin/sh
# The figures are from Simpson's rule inside a ternary search, without the library.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'replace at the age of 208.05 hours'
expect '1.1808 per hour, 36.1% less than running to failure (1.8493)'
expect 'every 196.49 hours, 14.7% of them after a failure'
expect 'replace at the age of 633.24 hours'
expect '1.1617 per hour, 61.9% less than running to failure (3.0455)'
expect 'run to failure: '
expect '0.042768 per hour'

run 0 "$1" 1.7208 606.53 100 1000
expect 'replace at the age of 208.05 time units'

run 1 "$1" -2 1000 1 5
expect 'shape'
run 2 "$1" 2 1000h 1 5
expect 'SCALE must be a number, not "1000h"'
run 2 "$1" 2 1000
expect 'usage: '
