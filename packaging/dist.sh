#!/bin/sh
# Packs the last commit with the source of every dependency, and prints the archive's path: dist.sh OUT_DIR
set -eu
# shellcheck source=packaging/names.sh
. "$(dirname "$0")/names.sh"
mkdir -p "$1"
name=ale-remap-$version out=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git -C "$root" diff --quiet HEAD || echo "dist: uncommitted changes are left out" >&2
git -C "$root" archive --prefix="$name/" HEAD | tar -x -C "$scratch"
cd "$scratch/$name"
mkdir -p .cargo
"${CARGO:-cargo}" vendor --locked --quiet --respect-source-config vendor
cat >>.cargo/config.toml <<CONFIG
[source.crates-io]
replace-with = "vendored"

[source.vendored]
directory = "vendor"
CONFIG

# The same commit gives the same bytes.
tar -C "$scratch" --sort=name --owner=0 --group=0 --numeric-owner --mode=go=rX \
    --mtime="@$(git -C "$root" log -1 --format=%ct)" -czf "$out/$name.tar.gz" "$name"
echo "$out/$name.tar.gz"
