#!/bin/sh
# The figures are from adaptive quadrature of the formulas inside a simplex search, without the
# library.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'exact           1     5.27      0.00    11.825    11.825     33%'
expect 'exact           2     5.27      0.00    11.825    11.825     33%'
expect 'published       1     5.23      0.00    11.855    11.826     32%'
expect 'published       2     7.97      3.45     8.345    13.255     93%'

shown=$(sed -n '/^accounting policy /,/^\.Ed/p' man/mopt_repair_optimize.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_repair_optimize(3) shows another table"
