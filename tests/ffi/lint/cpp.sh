#!/bin/sh
set -eu
tests/need.sh --packages g++ clang-format clang-tidy

clang-format --dry-run --Werror man/examples/*.cpp
g++ -std=c++17 -Iinclude -fsyntax-only -Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow \
    -Wold-style-cast man/examples/*.cpp
# The C header is linted as C, so only the examples are held to modern C++.
clang-tidy --quiet --header-filter= --checks='modernize-*,-modernize-use-trailing-return-type' \
    man/examples/*.cpp -- -std=c++17 -Iinclude -fno-caret-diagnostics
