#!/bin/sh
# usage: need.sh TOOL...
# Installs, from Debian's packages, those of the named tools and libraries that are missing.
set -eu

present() {
    case $1 in
    check | gsl) pkg-config --exists "$1" 2>/dev/null ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

packages_of() {
    case $1 in
    check) echo check pkg-config ;;
    gsl) echo libgsl-dev pkg-config ;;
    gcc) echo gcc libc6-dev ;;
    man) echo man-db ;;
    *) echo "$1" ;;
    esac
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

packages=
for tool; do
    present "$tool" || packages="$packages $(packages_of "$tool")"
done
[ -n "$packages" ] || exit 0

if ! present apt-get; then
    echo "Please install the equivalent of these Debian packages:$packages" >&2
    exit 1
fi

echo "Installing$packages"
# Under make -j several of these run at once, and apt-get does not queue.
exec 9<"$0"
flock 9
as_root apt-get update -qq || echo "Going on with the package lists at hand" >&2
# shellcheck disable=SC2086 # one word a package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $packages
