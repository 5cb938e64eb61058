#!/bin/sh
# The figures are from Gauss-Legendre quadrature of the gamma densities, with every count up to 19
# tried in turn, without the library.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'at time              493     -     3.4620           -'
expect 'at count               -     6     3.4565       903.0'
expect 'overtime             424     -     3.3972       985.7'
expect 'time or count        537     7     3.4199           -'
expect 'overtime or count    427     9     3.3968           -'

shown=$(sed -n '/^rule  /,/^\.Ed/p' man/mopt_age_set_cycles.3 | sed '$d; s/\\-/-/g')
[ "$shown" = "$output" ] || fail "mopt_age_set_cycles(3) shows another table"
