# Facts that the scripts beside this file share.
# shellcheck shell=sh disable=SC2034

root=$(cd "$(dirname "$0")/.." && pwd)
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml" | head -n 1)

# Exported names and their meanings never change, so the number stays whatever the version.
soname=libremap.so.0

# What Rust's runtime needs. The compiler driver adds the C library and the unwinder.
system_libraries="-lpthread -ldl -lm"
