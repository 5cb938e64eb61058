#!/bin/sh
set -eu
. tests/expect.sh

run 0 "$1"
expect 'replace at age 493 and save 39%'

shown=$(awk '/^```$/ { inside = 0 } inside; /^```c$/ { inside = 1 }' README.md)
[ "$shown" = "$(cat man/examples/minimal.c)" ] || fail "README.md shows another program"
