#!/bin/sh
# The figures were computed without the library, those of block grouping from the power series of
# the Weibull renewal function. The first two rows agree with the paper.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'age, separate      0.1171     0%  28.0  56.0  84.1 112.1 140.1'
expect 'age, greedy        0.0733    37%  28.0  28.0  84.1  84.1  84.1'
expect 'age, best          0.0538    54%  26.7  26.7  26.7  26.7  26.7'
expect 'block, best        0.0538    54%  26.7  26.7  26.7  26.7  26.7'
expect 'block, multiples   0.0538    54%  26.7  26.7  26.7  26.7  26.7'
expect 'on a calendar      0.0801    26%  13.0  13.0  13.0  13.0  13.0'

shown=$(sed -n '/^plan  *cost rate /,/^\.Ed/p' man/mopt_group_optimize.3 | sed '$d')
[ "$shown" = "$output" ] || fail "mopt_group_optimize(3) shows another table"
