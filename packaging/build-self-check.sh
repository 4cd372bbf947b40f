#!/bin/sh
# Compiles the program that checks a library's results: build-self-check.sh PROGRAM LINKER_INPUT...
set -eu
# shellcheck source=packaging/names.sh
. "$(dirname "$0")/names.sh"
program=$1
shift

# Its inputs must be the same bits everywhere, so the last flags overrule any that change arithmetic.
# shellcheck disable=SC2086
${CC:-cc} ${CFLAGS:-} -std=c99 -O1 -fno-fast-math -ffp-contract=off -I"$root/include" \
    "$root"/tests/release/fingerprints/*.c "$@" ${LDFLAGS:-} $system_libraries -o "$program"
