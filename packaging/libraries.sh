#!/bin/sh
# Makes the libraries that are installed: libraries.sh CARGO_ARCHIVE OUT_DIR
#
# Cargo's own archive shows every symbol of Rust's runtime. Its sqrt, cbrt or fmod can replace the host's, and
# the rest clashes with any other Rust library. So the archive is linked into one object in which only the C
# interface is global, and both libraries are made from that. Cargo's own shared library is left without a
# soname, so that it can be linked and run where it is.
set -eu
# shellcheck source=packaging/names.sh
. "$(dirname "$0")/names.sh"
archive=$1 out=$2

mkdir -p "$out"
inputs=$(cat "$archive" "$0" "$root/packaging/names.sh" | cksum)
if [ -e "$out/libremap.so" ] && [ "$inputs" = "$(cat "$out/inputs")" ]; then exit 0; fi

rm -f "$out"/libremap.*
echo "$inputs" >"$out/inputs"
grep -v '^ *\(/\?\*\)' "$root/include/remap.h" | grep -o 'remap_[a-z0-9_]*(' | tr -d '(' >"$out/exports"

# Section groups are dissolved, or the host's linker would merge ours with those of another Rust library.
# shellcheck disable=SC2046
${LD:-ld} -r --gc-sections --force-group-allocation $(sed 's/^/--require-defined=/' "$out/exports") \
    "$archive" -o "$out/remap.o"

# What the discarded code imported is dropped. Rust's mangled names stay as locals, for debuggers and profilers.
${OBJCOPY:-objcopy} --keep-global-symbols="$out/exports" --remove-section=.llvmbc --remove-section=.llvmcmd \
    --strip-unneeded --wildcard --keep-symbol='_[ZR]*N*' "$out/remap.o"
${AR:-ar} crsD "$out/libremap.a" "$out/remap.o"

# It is never unloaded, because a thread that has started others runs some of Rust's code when it ends.
# shellcheck disable=SC2086
${CC:-cc} -shared ${LDFLAGS:-} -Wl,-soname,"$soname",-z,defs,-z,nodelete,-z,relro,-z,now,--as-needed \
    "$out/remap.o" $system_libraries -o "$out/libremap.so.$version"
ln -s "libremap.so.$version" "$out/$soname"
ln -s "$soname" "$out/libremap.so"
