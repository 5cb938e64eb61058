#!/bin/sh
# usage: macos.sh BUILD
# Builds and installs the dylib with Zig's compiler, from PyPI, and links a program. Nothing is run.
set -eu
. tests/expect.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
build=$1
prefix="$work/prefix"

# Zig is large, so it is kept between runs, with its cache.
version=0.17.0
mkdir -p "$build"
tools="$(cd "$build" && pwd)/zig-$version"
if [ ! -d "$tools/ziglang" ]; then
    /usr/bin/python3 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet --disable-pip-version-check --no-compile \
        --target "$tools" ziglang==$version
fi
export ZIG_GLOBAL_CACHE_DIR="$tools/cache" ZIG_LOCAL_CACHE_DIR="$tools/cache"
zig="$tools/ziglang/zig"
compiler="$zig cc -target aarch64-macos"

macos_make() {
    run 0 "${MAKE:-make}" -s BUILD="$build" CC="$compiler" AR="$zig ar" PREFIX="$prefix" \
        CFLAGS="-O0 -fno-sanitize=undefined" "$@"
}

macos_make install
llvm-nm --extern-only --defined-only --just-symbol-name "$prefix/lib/libmaintopt.dylib" |
    sed -n 's/^_\(mo\)/\1/p' | sort >"$work/exports"
grep -o 'mopt_[a-z0-9_]*(' include/maintopt.h | tr -d '(' | sort |
    diff -U0 - "$work/exports" || fail "the dylib and the header differ"

$compiler -std=c11 -fno-sanitize=undefined -I"$prefix/include" tests/abi/consumer.c \
    -L"$prefix/lib" -lmaintopt -o "$work/consumer"
run 0 llvm-objdump --macho --dylibs-used "$work/consumer"
expect "$prefix/lib/libmaintopt.1.dylib"

macos_make uninstall
left=$(find "$prefix" ! -type d)
[ -z "$left" ] || fail "uninstall left $left"
echo "macos: the dylib links, exports the API and installs"
