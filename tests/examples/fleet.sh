#!/bin/sh
# The figures were computed without the library, by minimising the cost rate written with the
# incomplete gamma function.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'asset 4711 has no plan: status 1'
expect 'replace 857142 by plan, at 3106.9 hours on average'
expect 'leave 142857 to fail'
expect 'the fleet costs 93346.85 an hour'

shown=$(sed -n '/^asset 4711 /,/^\.Ed/p' man/mopt_fleet_age_weibull.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_fleet_age_weibull(3) shows other figures"

for threads in 1 7 64; do
    run 0 "$1" "$threads"
    [ "$shown" = "$output" ] || fail "$threads threads give other figures: $output"
done

for threads in 0 65 2x; do
    run 2 "$1" "$threads"
    expect 'usage'
done
