#!/bin/sh
# usage: toolchain.sh BUILD COMPILER [EMULATOR]
# Builds and installs the library with the compiler, and runs programs against what was installed:
# consumer.c, linked both ways, and the examples.
set -eu
. tests/expect.sh
build=$1
compiler=$2
emulator=${3-}
work=$(mktemp -d)
prefix="$work/prefix"
examples="$prefix/share/doc/maintopt/examples"

clean_up() {
    # Ends only the server of the Wine prefix below, which would outlive its folder.
    [ ! -d "$work/wine" ] || wineserver --kill || true
    rm -rf "$work"
}
trap clean_up EXIT

toolchain_make() {
    run 0 "${MAKE:-make}" -s BUILD="$build" CC="$compiler" PREFIX="$prefix" "$@" \
        AR="$("$compiler" -print-prog-name=ar)"
}

# link SOURCE [--static]: "$work/program" then runs it, with Unix line ends.
link() {
    # shellcheck disable=SC2046,SC2086 # one word a flag
    "$compiler" -std=c11 -pthread ${2:+-static} "$1" -o "$work/program.exe" \
        $(PKG_CONFIG_LIBDIR="$prefix/lib/pkgconfig" pkg-config --cflags --libs ${2-} maintopt) -lm
}
cat >"$work/program" <<END
#!/bin/sh
LD_LIBRARY_PATH="$prefix/lib" $emulator "$work/program.exe" "\$@" >"$work/printed" 2>&1
status=\$?
tr -d '\r' <"$work/printed"
exit \$status
END
chmod +x "$work/program"

check_dll() {
    "$("$compiler" -print-prog-name=objdump)" -p "$prefix/bin/$shared_name" >"$work/tables"
    sed -n '/Ordinal\/Name Pointer/,/^$/s/^\t\[.*\] //p' "$work/tables" | sort >"$work/exports"
    grep -o 'mopt_[a-z0-9_]*(' include/maintopt.h | tr -d '(' | sort |
        diff -U0 - "$work/exports" || fail "the DLL and the header differ"
    others=$(grep 'DLL Name' "$work/tables" | grep -iv 'kernel32\|msvcrt' || true)
    [ -z "$others" ] || fail "the DLL needs more than Windows has: $others"
    cmp "$prefix/bin/$shared_name" "$prefix/bin/maintopt.dll" ||
        fail "C#, Java and Python would not find the DLL"
}

start_wine() {
    export WINEPREFIX="$work/wine" WINEPATH="$prefix/bin" WINEDEBUG=-all
    export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
    mkdir "$WINEPREFIX"
    wineserver --persistent=60 >"$work/wine.log" 2>&1 </dev/null
    wine wineboot --init >>"$work/wine.log" 2>&1 || fail "Wine cannot run: $(cat "$work/wine.log")"
}

toolchain_make install
shared_name=libmaintopt.so.1
if [ "$emulator" = wine ]; then
    shared_name=libmaintopt-1.dll
    check_dll
    start_wine
    # It counts processors with POSIX's sysconf.
    rm "$examples/fleet.c"
fi

link tests/abi/consumer.c --static
run 0 "$work/program"
expect 'consumer: ok'

link tests/abi/consumer.c
grep -qF $shared_name "$work/program.exe" || fail "the consumer does not load $shared_name"
run 0 "$work/program"
expect 'consumer: ok'

passed=
for example in "$examples"/*.c; do
    name=$(basename "$example" .c)
    link "$example"
    "tests/examples/$name.sh" "$work/program"
    passed="$passed $name"
done

toolchain_make uninstall
left=$(find "$prefix" ! -type d)
[ -z "$left" ] || fail "uninstall left $left"
echo "$compiler: the consumer and the examples run against the installed library:$passed"
