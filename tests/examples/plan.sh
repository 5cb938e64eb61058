#!/bin/sh
# The figures were computed without the library: the fit from the Weibull's likelihood equation, the
# plans from Simpson's rule inside a ternary search, and the budgets by stepping through the year.
# The class's figures are nested integrals over each unit's first two replacements.
set -eu
. tests/expect.sh

run 0 "$1"
expect 'shape 1.7208, scale 606.53 hours (standard errors 0.502, 125)'
expect 'replace at the age of 208.05 hours'
expect '1.1808 per hour, 36.1% less than running to failure (1.8493)'
expect 'every 196.49 hours, 14.7% of them after a failure'
expect 'in 58 hours, being 150 old; 6.6% chance of failing first'
expect '2387 for the next year: 8.93 planned replacements, 1.49 failures'
expect 'replace at the age of 633.24 hours'
expect '1.1617 per hour, 61.9% less than running to failure (3.0455)'
expect 'in 233 hours, being 400 old; 6.1% chance of failing first'
expect '2303 for the next year: 2.86 planned replacements, 0.53 failures'
expect 'run to failure: '
expect '0.042768 per hour'
expect '93 for the next year: 0.00 planned replacements, 0.10 failures'
expect 'The first replacement is due in 58 hours.'
expect 'Budget 4783 for the next year'
expect 'replace each at the age of 53.8 years'
expect "10305 for the next 10 years, or 9430 in today's money"
expect '5 are enough for that time, with a chance of 98.8%'
expect '66 years old: putting it off for 1 year costs 79'

run 0 "$1" 1.7208 606.53 100 1000
expect 'replace at the age of 208.05 time units'

run 1 "$1" -2 1000 1 5
expect 'shape'
run 2 "$1" 2 1000h 1 5
expect 'SCALE must be a number, not "1000h"'
run 2 "$1" 2 1000
expect 'usage: '
