#!/bin/sh
# usage: pip.sh PREFIX
# Installs the Python package with pip, into fresh environments outside the checkout, and solves
# there: from a wheel that is built from the sdist, and from a git URL.
set -eu
. tests/expect.sh
tests/need.sh --packages python3 python3-venv git
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAINTOPT_LIBRARY LD_LIBRARY_PATH PYTHONPATH CFLAGS GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE
export MAINTOPT_HEADER="$1/include/maintopt.h" PYTHONDONTWRITEBYTECODE=1
export PIP_DISABLE_PIP_VERSION_CHECK=1

# A repository of the files as they are now, committed or not.
mkdir "$work/clone"
cp -R .gitignore Makefile include lib "$work/clone"
cd "$work"
git -C clone init --quiet
git -C clone add .
git -C clone -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
    commit --quiet --message test

/usr/bin/python3 -m venv tools
run 0 tools/bin/pip install hatchling==1.33.0

# install_and_solve ENVIRONMENT SOURCE
install_and_solve() {
    /usr/bin/python3 -m venv --without-pip "$1"
    run 0 tools/bin/pip --python "$1/bin/python" install "$2"
    run 0 "$1/bin/python" "$checkout/tests/ffi/package/installed.py"
    expect 'replace at 493.0470'
}

# Unoptimised and without wide vectors, only to save time.
export CFLAGS='-O0 -DMOPT_PORTABLE'
install_and_solve from-git "git+file://$work/clone#subdirectory=lib/bindings/python"
unset CFLAGS
run 1 from-git/bin/python -c 'import maintopt.arrays'
expect 'needs numpy'

# pip makes the wheel as it would to install the sdist, and has nothing else to make it from.
(cd clone/lib/bindings/python && run 0 "$work/tools/bin/hatchling" build -t sdist -d "$work/dist")
rm -rf clone
run 0 tools/bin/pip wheel --no-build-isolation --wheel-dir dist dist/maintopt-*.tar.gz
install_and_solve from-wheel dist/maintopt-*.whl

which_library='import maintopt; print(maintopt._loader.library._name)'
run 0 env MAINTOPT_LIBRARY="$1/lib/libmaintopt.so" from-wheel/bin/python -c "$which_library"
expect "$1/lib/libmaintopt.so"
run 0 env PYTHONPATH="$checkout/man/examples" from-wheel/bin/python -c "$which_library"

run 0 tools/bin/pip --python from-wheel/bin/python install --no-compile numpy==2.4.6 pandas==3.1.2
PYTHONPATH="$checkout/tests/ffi/python:$checkout/tests/ffi/package" from-wheel/bin/python -X dev \
    -W error -m unittest test_arrays test_answers test_boundary test_header test_interrupt
echo "pip: the package installs and solves from an sdist, its wheel and a git URL"
