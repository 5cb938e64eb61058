#!/bin/sh
# usage: interface.sh SHARED_LIBRARY
# The library's exports, the header and the manual must describe the same interface.
set -eu
. tests/expect.sh
export LC_ALL=C
library=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

agree() {
    [ -s "$work/$1" ] || fail "found no $1"
    (cd "$work" && diff -U0 "$1" "$2") || fail "$1 and $2 differ"
}

${CC:-cc} -E -P include/maintopt.h >"$work/header"
grep -o 'mopt_[a-z0-9_]*(' "$work/header" | tr -d '(' | sort >"$work/declared-functions"
grep '^#define MOPT_VERSION' include/maintopt.h | cat - "$work/header" |
    grep -o 'MOPT_[A-Z0-9_]*' | sort -u >"$work/declared-constants"

# A symbol without a version keeps a mark, and so differs from its declaration.
readelf --dyn-syms --wide "$library" |
    awk '$1 ~ /^[0-9]+:$/ && $7 != "UND" && $7 != "ABS" && $5 != "LOCAL" { print $8 }' |
    sed '/@@MAINTOPT_/!s/$/ (no version)/; s/@@MAINTOPT_.*//' | sort >"$work/exports"
agree declared-functions exports

# A program that needs a later function must be refused by the loader of a 1.0 library.
sed -n "s/.*<elf-symbol name='\([^']*\)' version='MAINTOPT_1\.0'.*/\1/p" tests/abi/maintopt.abi |
    sort >"$work/released-in-1.0"
readelf --dyn-syms --wide "$library" | sed -n 's/.* \(mopt_.*\)@@MAINTOPT_1\.0$/\1/p' |
    sort >"$work/node-1.0"
agree released-in-1.0 node-1.0

sed -n '/^\.Sh NAME/,/^\.Nd/s/^\.Nm \([^ ]*\).*/\1/p' man/*.3 | sort >"$work/page-names"
agree declared-functions page-names

# The compiler rejects a SYNOPSIS whose types conflict with the header's.
sed -n '/^\.Sh SYNOPSIS/,/^\.Sh DESCRIPTION/p' man/*.3 | awk '
    BEGIN { print "#include <maintopt.h>" }
    { rest = substr($0, 5); gsub(/" "/, ", ", rest); gsub(/"/, "", rest) }
    $1 == ".Ft" { type = rest }
    $1 == ".Fo" { printf "%s %s(", type, rest; comma = "" }
    $1 == ".Fa" { printf "%s%s", comma, rest; comma = ", " }
    $1 == ".Fc" { print ");" }' >"$work/synopsis.c"
${CC:-cc} -std=c11 -Iinclude -fsyntax-only "$work/synopsis.c"
grep -o 'mopt_[a-z0-9_]*(' "$work/synopsis.c" | tr -d '(' | sort >"$work/page-prototypes"
agree declared-functions page-prototypes

grep -hv '^\.Dt' man/*.[37] | grep -o 'MOPT_[A-Z0-9_]*[A-Z0-9]' | sort -u >"$work/page-constants"
agree declared-constants page-constants

sed -n 's/^\.Xr \(m[aintop]*[_-][^ ]*\) .*/\1/p' man/*.[37] | sort -u | while read -r name; do
    [ -e "man/$name.7" ] || grep -qx "$name" "$work/page-names" || fail "no page for $name"
done

echo "interface: $(wc -l <"$work/exports") functions agree in the library, header and manual"
