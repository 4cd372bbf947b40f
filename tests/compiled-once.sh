#!/bin/sh
# Fails if a Rust host has compiled the library's loops for itself: compiled-once.sh API_TEST_BINARY
#
# Generic code is compiled in the crate that calls it, with that crate's options. The host would then build slowly,
# and the tests would not run the code that C and Fortran hosts link. A v0 symbol ends with the crate that compiled it.
set -eu

own=$(nm "$1" | grep -o '_R.*_3api$') || { echo "$1 has no v0 symbols" >&2; exit 1; }
if printf '%s\n' "$own" | grep -E '5remap.*(7Workers9each_with|4avx2|5fused)' | c++filt | cut -c1-300 | grep -m 20 .; then
    echo 'A public generic call reaches these loops. On the way, it must pass through a function that is not' >&2
    echo 'generic, or one that is #[inline(never)] and takes no closure. See "Compile time" in docs/development.md.' >&2
    exit 1
fi
