#!/bin/sh
# The figures were computed without the library, by summing over the wait from a defect's start to
# the next check, at every half day. At 30 days a defect meets two checks, so 1 - 0.2^2 are caught.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'running to failure costs 5102 a year'
expect 'cheapest: check every 30 days
  costs 1084 a year, and catches 96.0% '
expect 'rounds: check every 28 days
  costs 1098 a year, and catches 96.5% '

shown=$(sed -n '/^running to failure costs /,/^\.Ed/p' man/mopt_monitor_optimize.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_monitor_optimize(3) shows other figures"
