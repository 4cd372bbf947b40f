#!/bin/sh
# Installs the Debian package of each missing tool. An argument is COMMAND:PACKAGE or /FILE:PACKAGE.
set -eu

packages=
for need in "$@"; do
    case $need in
        /*:*) [ -e "${need%:*}" ] ;;
        *:*) command -v "${need%:*}" >/dev/null ;;
    esac || packages="$packages ${need##*:}"
done
[ -n "$packages" ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here. Please install this system's counterparts of:$packages" >&2
    exit 1
fi
sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
echo "Installing missing tools with ${sudo:+sudo }apt-get:$packages"
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
