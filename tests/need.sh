#!/bin/sh
# usage: need.sh TOOL...
#        need.sh --packages PACKAGE[:ARCHITECTURE]...
# Installs, from Debian's packages, those of the named tools or packages that are missing.
# With MAINTOPT_NO_INSTALL set, it only names them, and fails.
set -eu

has_tool() {
    case $1 in
    check | gsl) pkg-config --exists "$1" 2>/dev/null ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

has_package() {
    dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

packages_of() {
    case $1 in
    abidiff) echo abigail-tools ;;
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
if [ "${1-}" = --packages ]; then
    shift
    for package; do
        has_package "$package" || packages="$packages $package"
    done
else
    for tool; do
        has_tool "$tool" || packages="$packages $(packages_of "$tool")"
    done
fi
[ -n "$packages" ] || exit 0

if [ -n "${MAINTOPT_NO_INSTALL-}" ] || ! has_tool apt-get; then
    echo "Please install the equivalent of these Debian packages:$packages" >&2
    exit 1
fi

echo "Installing$packages"
# Under make -j several of these run at once, and apt-get update does not queue.
exec 9<"$0"
flock 9
for package in $packages; do
    case $package in *:*) as_root dpkg --add-architecture "${package#*:}" ;; esac
done
as_root apt-get update -qq || echo "Going on with the package lists at hand" >&2
# shellcheck disable=SC2086 # one word a package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
    --no-remove -o DPkg::Lock::Timeout=600 $packages
