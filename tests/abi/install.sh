#!/bin/sh
# Installs as a packager would, uses the result as a programmer would, and uninstalls.
set -eu
. tests/expect.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
stage="$work/stage"
prefix=/opt/maintopt
libdir=$prefix/lib64

staged_make() {
    run 0 "${MAKE:-make}" DESTDIR="$stage" PREFIX=$prefix LIBDIR=$libdir "$@"
}

flags() {
    PKG_CONFIG_LIBDIR="$stage$libdir/pkgconfig" PKG_CONFIG_SYSROOT_DIR="$stage" \
        pkg-config --cflags --libs "$@" maintopt
}

staged_make install
if grep -q "$stage" "$stage$libdir/pkgconfig/maintopt.pc"; then
    fail "maintopt.pc names DESTDIR"
fi
example="$stage$prefix/share/doc/maintopt/examples/minimal.c"

# shellcheck disable=SC2046 # one word a flag
${CC:-cc} "$example" $(flags) -o "$work/shared"
run 0 readelf -d "$work/shared"
expect '[libmaintopt.so.1]'
LD_LIBRARY_PATH="$stage$libdir" tests/examples/minimal.sh "$work/shared"

# shellcheck disable=SC2046 # one word a flag
${CC:-cc} -static "$example" $(flags --static) -o "$work/static"
tests/examples/minimal.sh "$work/static"

others=$(readelf -d "$stage$libdir/libmaintopt.so" | grep NEEDED | grep -v '\[lib[cm]\.so' || true)
[ -z "$others" ] || fail "the library needs more than libc and libm: $others"

functions=$(grep -o 'mopt_[a-z0-9_]*(' include/maintopt.h | tr -d '(')
for name in maintopt $functions; do
    run 0 man -M "$stage$prefix/share/man" -w "$name"
    expect "$stage"
done

staged_make uninstall
left=$(find "$stage" ! -type d)
[ -z "$left" ] || fail "uninstall left $left"
echo "install: shared and static links, the manual and uninstall work"
