#!/bin/sh
# The Makefile must not delete or install what it was not asked to.
set -eu
. tests/expect.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/project" "$work/precious" "$work/bin"
cp -R Makefile include lib man pkgconfig tests "$work/project"
cd "$work/project"
unset MAKEFLAGS
make=${MAKE:-make}

mkdir build
run 0 env BUILD="$work/precious" "$make" clean
[ -d "$work/precious" ] || fail "clean deleted what the environment's BUILD names"
[ ! -d build ] || fail "clean left build"

for folder in 'a b' 'a&b' 'a|b' "a'b" 'a#b'; do
    for name in PREFIX LIBDIR INCLUDEDIR; do
        run 2 "$make" install DESTDIR="$work/stage" "$name=/opt/$folder"
        expect "$name must hold no space"
    done
done
[ ! -e "$work/stage" ] || fail "a refused install wrote files"

# Check seems to be missing, and the tools that would install it only leave a mark.
for tool in apt-get sudo; do
    printf '#!/bin/sh\ntouch "%s"\n' "$work/installed" >"$work/bin/$tool"
    chmod +x "$work/bin/$tool"
done
run 2 env PATH="$work/bin:$PATH" PKG_CONFIG_LIBDIR="$work" PKG_CONFIG_PATH= "$make" check
expect 'Please install'
[ ! -e "$work/installed" ] || fail "check installs packages"

echo "makefile: clean, install and check keep to what they are asked"
