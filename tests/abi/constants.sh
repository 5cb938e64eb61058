#!/bin/sh
# usage: constants.sh [--write]
# Other languages copy the constants' numbers, which abidiff does not see. So the header must have
# exactly those in constants.txt, and no number twice.
set -eu
. tests/expect.sh
export LC_ALL=C
list=tests/abi/constants.txt
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

${CC:-cc} -E -P include/maintopt.h | grep -o 'MOPT_[A-Z0-9_]*' | sort -u | awk '
    BEGIN { print "#include <maintopt.h>\n#include <stdio.h>\nint main(void) {" }
    { printf "printf(\"%s %%d\\n\", %s);\n", $1, $1 }
    END { print "}" }' >"$work/print.c"
${CC:-cc} -Iinclude "$work/print.c" -o "$work/print"
"$work/print" | sort -k2n >"$work/constants"

shared=$(cut -d' ' -f2 "$work/constants" | uniq -d)
[ -z "$shared" ] || fail "constants share the number $shared"

if [ "${1-}" = --write ]; then
    cp "$work/constants" $list
else
    diff -U0 $list "$work/constants" ||
        fail "the header differs from $list; if constants were only added, run make abi-baseline"
    echo "constants: all $(wc -l <$list) have their listed numbers"
fi
