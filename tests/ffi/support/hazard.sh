# shellcheck shell=sh
# Sourced by the scripts that test the Hazard examples, whose argument is the installed prefix.
. tests/expect.sh

prefix=$1
# shellcheck disable=SC2034 # for the scripts
examples=$prefix/share/doc/maintopt/examples
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export LD_LIBRARY_PATH="$prefix/lib"

# expect_plan WEAR PLANNED_COST FAILURE_COST
expect_plan() {
    plan=$(LC_ALL=C awk -v wear="$1" -v planned="$2" -v failure="$3" -f tests/ffi/support/pump.awk)
    expect "$plan"
}

build_counting_library() {
    soname=$(objdump -p "$prefix/lib/libmaintopt.so" | awk '$1 == "SONAME" { print $2 }')
    cc -shared -fPIC tests/ffi/support/count_blocks.c -Wl,--wrap=malloc,--wrap=free \
        -Wl,--whole-archive "$prefix/lib/libmaintopt.a" -Wl,--no-whole-archive -lm \
        -Wl,--version-script=lib/maintopt.map -o "$work/$soname"
    ln -s "$soname" "$work/libmaintopt.so"
}

# expect_no_leak STATUS COMMAND...
expect_no_leak() {
    exit_status=$1
    shift
    run "$exit_status" env LD_LIBRARY_PATH="$work" "$@"
    expect 'blocks left: 0'
}

# check_example COMMAND...: the example's answers and errors, and that it frees what it makes.
check_example() {
    run 0 "$@" heavy 1000 5000
    expect_plan 8e-9 1000 5000
    run 0 "$@" light 250.5 9000
    expect_plan 1e-9 250.5 9000
    run 0 "$@" heavy 5000 4000
    expect_plan 8e-9 5000 4000
    expect 'never replace'

    run 1 "$@" heavy -1000 5000
    expect 'maintopt status 1: '
    expect 'planned_cost'
    run 2 "$@" idle 1000 5000
    expect 'no wear data for duty idle' # thrown inside the callback
    run 2 "$@"
    expect 'usage:'

    build_counting_library
    expect_no_leak 0 "$@" heavy 1000 5000
    expect_no_leak 1 "$@" heavy -1000 5000
    expect_no_leak 2 "$@" idle 1000 5000
}
