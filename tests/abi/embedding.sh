#!/bin/sh
# usage: embedding.sh AMALGAMATION
# Compiles the amalgamation as hosts would, with their compilers and flags.
set -eu
. tests/expect.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
source=$1
grep -o 'mopt_[a-z0-9_]*(' include/maintopt.h | tr -d '(' | sort >"$work/api"

for flag in -ffast-math -Ofast -ffinite-math-only; do
    for compiler in gcc clang; do
        run 1 $compiler -std=c11 $flag -E "$source" -o "$work/ignored"
        expect 'without fast math'
    done
done
run 1 clang --target=i686-linux-gnu -mno-sse2 -std=c11 -E "$source" -o "$work/ignored"
expect '-msse2 -mfpmath=sse'

# use COMPILER FLAG...: the object must define the API and no more, and work.
use() {
    "$@" -std=c11 -pedantic-errors -Werror -Wall -c "$source" -o "$work/maintopt.o"
    nm --extern-only --defined-only --just-symbols "$work/maintopt.o" | grep -v '^__x86\.' | sort |
        diff -U0 "$work/api" - || fail "with $*, the exports are not the API"
    "$1" -std=c11 -msse2 -mfpmath=sse -static -Iinclude tests/abi/consumer.c "$work/maintopt.o" \
        -lm -o "$work/consumer"
    run 0 "$work/consumer"
}

use gcc
use musl-gcc -U__GNUC__ -Wno-overflow

# GCC's default here is the x87 unit, which may only carry values and convert integers.
use i686-linux-gnu-gcc
if objdump -d "$work/maintopt.o" | grep -E '\sf(sub|mul|div)'; then
    fail "32-bit x86 computes on the x87 unit"
fi

# GCC takes its reserved words even when it is pedantic, so look for them. The system's headers,
# which may use them, are left out.
for flags in -undef '-undef -D__GNUC__ -D__x86_64__ -D__SSE2__ -DMOPT_PORTABLE'; do
    # shellcheck disable=SC2086 # one word a flag
    grep -v '^#include' "$source" | gcc -std=c11 $flags -E -P - >"$work/plain.c"
    if grep -E '\b__[a-z]|\b_mm|#pragma' "$work/plain.c"; then
        fail "extensions are left with $flags"
    fi
done

# MinGW's headers stand in for Microsoft's, once their branches for other compilers are mended.
cat >"$work/first.h" <<'END'
#include <_mingw.h>
#undef __attribute__
#undef __MINGW_ATTRIB_DEPRECATED
#define __MINGW_ATTRIB_DEPRECATED
#undef __MINGW_ATTRIB_NORETURN
#define __MINGW_ATTRIB_NORETURN
#define _INC_SETJMP
typedef int jmp_buf[64];
#include <math.h>
#undef INFINITY
#undef NAN
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
END
clang_cl() {
    clang --driver-mode=cl --target=x86_64-pc-windows-msvc /std:c11 /W3 /WX /c "/FI$work/first.h" \
        /imsvc /usr/x86_64-w64-mingw32/include "/Fo$work/maintopt.obj" "$@" -- "$source"
}
run 0 clang_cl
run 1 clang_cl /fp:fast /Zs
expect 'without fast math'

echo "embedding: only the API is exported; ISO C, 32-bit x86 and clang-cl work; fast math is refused"
