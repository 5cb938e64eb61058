#!/bin/sh
# The figures were computed without the library, from the closed form that an exponential delay
# allows, inside a constrained minimiser.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'periodic      39  48.0     6.11    2.8930  16.4%  125 250 375'
expect 'free          38  48.0     5.98    2.8593  17.4%  512 742 934'
expect 'risk limit    53  39.9     5.00    2.8956  16.4%  382 562 714'

shown=$(sed -n '/^plan  *count /,/^\.Ed/p' man/mopt_inspect_optimize.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_inspect_optimize(3) shows another table"
