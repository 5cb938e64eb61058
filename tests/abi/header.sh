#!/bin/sh
# usage: header.sh SHARED_LIBRARY
# The header must compile alone and twice over, as C99 and later and as C++, with C linkage.
set -eu
. tests/expect.sh
library=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cat >"$work/caller" <<'END'
#include <maintopt.h>
#include <maintopt.h>
#if MOPT_VERSION < 10000
#error "MOPT_VERSION does not work in #if"
#endif
int main(void) { return mopt_version() != MOPT_VERSION; }
END

# compile LANGUAGE STANDARD COMPILER...
compile() {
    language=$1
    standard=$2
    shift 2
    for compiler; do
        "$compiler" -std="$standard" -Werror -Wall -Wextra -pedantic-errors -Wundef -Iinclude \
            -x "$language" "$work/caller" -x none "$library" -o "$work/program" ||
            fail "$compiler cannot use the header as $standard"
    done
}

compile c c99 gcc clang
compile c c17 gcc clang
compile c++ c++11 g++ clang++
compile c++ c++20 g++ clang++
echo "header: compiles and links as C99, C17, C++11 and C++20"
