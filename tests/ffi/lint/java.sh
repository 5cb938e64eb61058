#!/bin/sh
set -eu
tests/need.sh --packages default-jdk-headless libjna-java checkstyle
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

set -- man/examples/*.java tests/ffi/support/*.java
javac --release 11 -Xlint:all -Werror -cp /usr/share/java/jna.jar -d "$work" "$@"
checkstyle -c tests/ffi/lint/checkstyle.xml "$@"
