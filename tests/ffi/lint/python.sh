#!/bin/sh
# Ruff on all Python, and mypy on the examples. Both come from PyPI, into a temporary folder.
set -eu
tests/need.sh --packages python3 python3-venv

tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
/usr/bin/python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0

"$tools/bin/ruff" check --no-cache man tests
"$tools/bin/ruff" format --no-cache --diff man tests
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" man/examples/*.py
