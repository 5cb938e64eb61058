#!/bin/sh
# The figures were computed without the library, on a grid of 19,360 Weibull lives. There the range
# of the saving is 19.6% to 71.4%; a few hundred lives place it to a point or two.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'replace at 3349 hours and save 55%'
expect 'chance of a loss: 2%'
expect 'acting is worth 0.64 an hour, and knowing the life 0.03 more'
expect 'act now'
echo "$output" | grep -Eq 'saving: (1[89]|2[01])% to 7[0-2]%' || fail "another range: $output"

shown=$(sed -n '/^replace at /,/^\.Ed/p' man/mopt_fit_posterior.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_fit_posterior(3) shows other figures"
