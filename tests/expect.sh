# shellcheck shell=sh
# Sourced by the test scripts.

fail() {
    printf '%s: %s\n' "$0" "$*" >&2
    exit 1
}

# run STATUS COMMAND...: the command must exit with STATUS. What it prints is kept for `expect`.
run() {
    wanted=$1
    shift
    status=0
    output=$("$@" 2>&1) || status=$?
    [ "$status" -eq "$wanted" ] || fail "$* exited with $status, not $wanted: $output"
}

# expect TEXT: the latest `run` must have printed TEXT.
expect() {
    case $output in
    *"$1"*) ;;
    *) fail "no \"$1\" in: $output" ;;
    esac
}
