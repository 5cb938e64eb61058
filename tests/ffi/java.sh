#!/bin/sh
# usage: java.sh PREFIX
set -eu
tests/need.sh --packages default-jdk-headless libjna-java gcc libc6-dev
. tests/ffi/support/hazard.sh

classes=/usr/share/java/jna.jar:$work
javac -cp "$classes" -d "$work" "$examples/Hazard.java" tests/ffi/support/CallbackTest.java
check_example java -cp "$classes" Hazard
run 0 java -cp "$classes" CallbackTest

# The command in the example's first lines.
run 0 java -cp /usr/share/java/jna.jar "$examples/Hazard.java" heavy 1000 5000
expect_plan 8e-9 1000 5000
