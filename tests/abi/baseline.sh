#!/bin/sh
# usage: baseline.sh SHARED_LIBRARY [--write]
# The library, built with -g, may add to the interface in maintopt.abi but not change it.
set -eu
. tests/expect.sh
library=$1
baseline=tests/abi/maintopt.abi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

abidw --headers-dir include --drop-private-types --exported-interfaces-only \
    --drop-undefined-syms --no-architecture --no-corpus-path --no-comp-dir-path --no-elf-needed \
    --no-show-locs --no-parameter-names --type-id-style hash "$library" >"$work/built.abi"

# abidiff says nothing of the types of a function that has no debugging information.
symbols=$(grep -c '<elf-symbol ' "$work/built.abi" || true)
typed=$(grep -c '<function-decl .* elf-symbol-id=' "$work/built.abi" || true)
[ "$typed" -eq "$symbols" ] || fail "only $typed of $symbols exports have debugging information"

if [ "${2-}" = --write ]; then
    cp "$work/built.abi" $baseline
else
    abidiff --no-default-suppression --no-added-syms $baseline "$work/built.abi" ||
        fail "the library breaks $baseline"
    echo "baseline: the library keeps the interface in $baseline"
fi
