#!/bin/sh
# Shows that the interface checks can fail: breaks a copy of the project in one way at a time.
set -eu
. tests/expect.sh
project=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R Makefile include lib man tests "$work"
cd "$work"
header=include/maintopt.h
about=lib/core/about.c
map=lib/maintopt.map
edited=

# edit FILE SED_SCRIPT
edit() {
    cp "$1" before
    sed -i "$2" "$1"
    if cmp -s before "$1"; then fail "$2 changes nothing in $1"; fi
    edited="$edited $1"
}

# Where a check reads only the header, or an edited source, the other objects need no rebuilding.
spare_objects() {
    touch -r "$project/$header" $header
}

# check STATUS TARGET...: without optimisation, as the library is built many times.
check() {
    make_status=$1
    shift
    run "$make_status" "${MAKE:-make}" -s BUILD=build CFLAGS=-O0 "$@"
}

undo_edits() {
    for file in $edited; do cp "$project/$file" "$file"; done
    edited=
}

# caught WHAT TARGET TEXT...: after the edits, the target must fail and print each text.
caught() {
    what=$1
    target=$2
    shift 2
    check 2 "$target"
    for text; do expect "$text"; done
    echo "breaks: $target catches $what"
    undo_edits
}

check 0 test-baseline test-constants test-header test-interface

edit man/mopt_version.3 '/^\.Nm mopt_status_text/d'
caught "a function without a page" test-interface 'page-names differ' -mopt_status_text

edit man/mopt_version.3 's/^\.Ft int32_t/.Ft double/'
caught "a wrong type in a page" test-interface 'conflicting types' mopt_version

edit man/mopt_version.3 's/MOPT_VERSION_PATCH/MOPT_VERSION_MICRO/'
caught "a wrong constant in a page" test-interface 'page-constants differ' +MOPT_VERSION_MICRO

edit $about '/^int32_t mopt_version/i MOPT_API void mopt_secret(void) {}'
edit $map '/mopt_version;/a mopt_secret;'
caught "an undeclared export" test-interface 'exports differ' +mopt_secret

edit $map '/mopt_life_ask;/d; /mopt_version;/a mopt_life_ask;'
edit $map '/^MAINTOPT_1\.1/,/global:/s/global:/& mopt_none;/'
caught "a new function in a released node" test-interface 'node-1.0 differ' +mopt_life_ask

edit $about '/^int32_t mopt_version/,/^}/d'
caught "a declaration without code" test-interface 'exports differ' -mopt_version

edit $about '/^int32_t mopt_version/,/^}/d'
caught "a removed function" test-baseline '1 Removed' mopt_version

edit $map 's/MAINTOPT_1\.0/MAINTOPT_0.9/'
caught "a changed symbol version" test-baseline Removed @@MAINTOPT_1.0

edit $header '/^typedef int32_t mopt_status/a struct mopt_either { union { int a, b; }; };'
spare_objects
caught "C11 in the header" test-header 'as c99'

edit $header 's/mopt_result_free(mopt_result \*r)/mopt_result_free(mopt_result *this)/'
spare_objects
caught "a C++ keyword in the header" test-header 'as c++11'

edit $header 's/^#ifdef __cplusplus/#if 0/'
spare_objects
caught "C++ linkage" test-header 'undefined reference' 'as c++11'

edit $header 's/MOPT_RULE_OVERTIME = 202/MOPT_RULE_OVERTIME = 205/'
caught "a renumbered constant" test-constants '-MOPT_RULE_OVERTIME 202' '+MOPT_RULE_OVERTIME 205'

edit $header '/MOPT_KEY_RISK =/d'
caught "a removed constant" test-constants -MOPT_KEY_RISK

edit $header 's/MOPT_KEY_RISK = /MOPT_KEY_NEW = 1000, &/'
caught "a number used twice" test-constants 'share the number 1000'

edit $header 's/mopt_status_text(mopt_status /mopt_status_text(int64_t /'
edit $about 's/mopt_status_text(mopt_status /mopt_status_text(int64_t /'
spare_objects
caught "a wider argument" test-baseline 'library breaks' mopt_status_text int64_t

edit $header 's/char message\[252\]/char message[508]/'
caught "a larger mopt_error" test-baseline 'library breaks' 'size changed from 2048 to 4096'

edit $header 's/(\*mopt_progress_fn)(void \*user, double /(*mopt_progress_fn)(void *user, float /'
caught "a changed callback" test-baseline 'library breaks' mopt_progress_fn float

edit $header '/^MOPT_API int32_t mopt_version/a MOPT_API void mopt_added(void);'
edit $about '/^int32_t mopt_version/i void mopt_added(void) {}'
edit lib/core/result.h '/^struct mopt_result {/a double added;'
edit $map '/^MAINTOPT_1\.0/i MAINTOPT_9.9 { global: mopt_added; };'
check 0 test-baseline
run 0 nm -D build/abi/libmaintopt.so
expect mopt_added
echo "breaks: test-baseline allows a new function, and a change inside a handle"
