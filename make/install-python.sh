#!/bin/sh
# Makes a virtual environment in the folder named first, with the PyPI packages named after it.
set -eu

venv=$1
shift
[ "$(cat "$venv/packages" 2>/dev/null)" != "installed: $*" ] || exit 0

# Debian packages the means to make an environment apart from Python itself.
python3 -c 'import ensurepip' 2>/dev/null || sh "$(dirname "$0")/install-tools.sh" ensurepip:python3-venv
echo "Installing into $venv from PyPI: $*"
python3 -m venv "$venv"
[ $# -eq 0 ] || "$venv/bin/python" -m pip install --quiet "$@"
echo "installed: $*" >"$venv/packages"
