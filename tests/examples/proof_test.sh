#!/bin/sh
# The figures are from closed forms. With x the interval over the mean life, and
# a(x) = (1 - exp(-x)) / x, one valve fails 1 - a(x) of demands, and a pair 1 - 2 a(x) + a(2 x).
set -eu
. tests/expect.sh

run 0 "$1"
expect 'one valve, tested yearly, fails 0.871% of demands
  for 0.5%, test at least every 5016 hours'
expect 'a pair, tested yearly, fails 0.0101% of demands
  for 0.5%, test at least every 64222 hours'

shown=$(sed -n '/^one valve, /,/^\.Ed/p' man/mopt_monitor_optimize.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_monitor_optimize(3) shows other figures"
