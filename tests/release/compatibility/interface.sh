#!/bin/bash
# Checks that a tree has every constant, type and signature of a release: interface.sh RELEASE_DIR TREE
#
# Arguments' names count too, since Fortran can pass arguments by name.
set -euo pipefail
export LC_ALL=C

# One to a line, whatever their layout in the header.
c_declarations() {
    ${CC:-cc} -std=c99 -E -dM "$1/include/remap.h" | grep '^#define REMAP_'
    ${CC:-cc} -std=c99 -E -P "$1/include/remap.h" | tr -s ' \n' ' ' | tr ';' '\n' | sed 's/^ //' | grep remap_
}

fortran_constants() {
    grep -o '\bREMAP_[A-Z0-9_]* = .*' "$1/fortran/parts/raw.inc"
}

declarations() {
    { c_declarations "$1" && fortran_constants "$1"; } | grep -Ev 'REMAP_VERSION_(MAJOR|MINOR|PATCH)' | sort
}

released=$(declarations "$1")
present=$(declarations "$2")
lost=$(comm -23 <(echo "$released") <(echo "$present"))
if [ -n "$lost" ]; then
    printf '%s\n' "These were released, and have been changed or removed:" "$lost" >&2
    exit 1
fi
echo "interface: all $(wc -l <<<"$released") released declarations stand"
