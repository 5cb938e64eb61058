#!/bin/sh
set -eu
. tests/expect.sh

run 0 "$1"
expect 'sell at age 6.0, which is in 2.0 years'
expect 'that costs 29828 a year; any age from 4.8 to 8.3 is within 2%'
