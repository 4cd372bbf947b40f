#!/bin/bash
# Builds one of a release's Rust tests as an outside crate, and runs it: rust.sh RELEASE_DIR SOURCE ARTIFACTS
#
# ARTIFACTS is Cargo's JSON report of a build. Its libraries are used as they are, so none is compiled again.
set -euo pipefail
release=$1 source=$2 artifacts=$3

library_of() {
    grep "\"kind\":\[\"r\?lib\".*\"name\":\"$1\"" "$artifacts" | grep -o '"[^"]*\.rlib"' | tr -d '"' | tail -n 1
}

options=(-L "dependency=$(dirname "$(library_of ndarray)")")
for crate in remap ndarray fastrand dashu_int png; do
    options+=(--extern "$crate=$(library_of $crate)")
done
case $source in tests/*) options+=(--test) ;; esac

cd "$release"
program=build/rust/${source//\//-}.exe
mkdir -p build/rust
# Optimising pays only for the tests that have exact arithmetic of their own.
case $source in tests/overlap/*) level=1 ;; *) level=0 ;; esac
CARGO_MANIFEST_DIR=$PWD ${RUSTC:-rustc} --edition 2024 --crate-name released --cap-lints allow \
    -C opt-level=$level -C debug-assertions=off "${options[@]}" "$source" -o "$program"

# Today's tests repeat these long studies of convergence. STUDIES=yes runs the release's copies too.
skipped=(--skip accuracy:: --skip experiments:: --skip figures:: --skip papers::)
[ "${STUDIES:-no}" = no ] || skipped=()
"$program" --quiet "${skipped[@]}"
