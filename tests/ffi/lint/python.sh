#!/bin/sh
# Ruff on all Python, and mypy on the package and the examples. The tools come from PyPI, into a
# temporary folder.
set -eu
tests/need.sh --packages python3 python3-venv

tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
/usr/bin/python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0 \
    numpy==2.4.6 hatchling==1.33.0

"$tools/bin/ruff" check --no-cache lib man tests
"$tools/bin/ruff" format --no-cache --diff lib man tests
export MYPY_CACHE_DIR="$tools/cache"
# The examples' maintopt.py has the package's name, so it is checked alone.
"$tools/bin/mypy" --strict man/examples/maintopt.py
find lib/bindings/python man/examples -name '*.py' ! -path man/examples/maintopt.py \
    -exec "$tools/bin/mypy" --strict {} +
