#!/bin/bash
# Hosts build the library from each form of its source.
#
# These tests are about what each form holds, so the builds are unoptimised and share one target folder. The
# crate is built from the offline archive, and checked from the package that Cargo would publish. What comes
# through git is compared with the archive, file by file, and is then served by its build.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

export CARGO_TARGET_DIR=$work/target CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
# A host does not build the tests' dependencies.
unset WITH_TESTS
# Even unoptimised, most of the time would go to inlining the vector kernels.
export RUSTFLAGS="${RUSTFLAGS:-} -C no-prepopulate-passes"
# Unoptimised vector kernels are too slow for the self-check, and these cases have none.
export CASES=soroban/one-line
url=file://$work/repository

# The working tree as it stands, committed or not.
publish() {
    git init -q -b main repository
    git -C repository --work-tree="$root" add -A -- :/ :/!vendor :/!.cargo
    git -C repository -c user.name=test -c user.email= -c commit.gpgsign=false commit -q -m Snapshot
    git -C repository reset -q --hard
    make -C repository dist
    mkdir archive crate
    tar -xzf repository/build/ale-remap-*.tar.gz -C archive --strip-components=1
    (cd repository && cargo package --no-verify)
    tar -xzf target/package/ale-remap-*.crate -C crate --strip-components=1
}

has_what_the_archive_has() {
    diff -r -x .git -x vendor -x .cargo -x .cargo-ok -x build archive "$1"
}

# This comes before any build, so that Cargo finds nothing in the clone that is newer than what it has built.
fetch_content_clones() {
    cmake -S hosts -B fetched -DFROM=git -DREMAP_URL="$url" -DREMAP_CARGO_TARGET_DIR="$CARGO_TARGET_DIR"
    has_what_the_archive_has fetched/_deps/remap-src
}

archive_installs_offline_without_fortran_or_cmake() {
    mkdir bare
    (IFS=:; for folder in $PATH; do cp -sn "$folder"/* bare 2>/dev/null || true; done)
    rm -f bare/{*fortran*,f77,f95,cmake,mpi*,git,python*,pkg-config,c++,g++}
    PATH=$work/bare CARGO_NET_OFFLINE=true make -C archive install PREFIX="$work/prefix" EMULATOR="$few_cases"
    [ ! -e prefix/include/ale_remap.mod ]
    # A Fortran compiler that comes later can still use it.
    cmake_hosts package static -DFROM=package -DCMAKE_PREFIX_PATH="$work/prefix"
}

through_fetch_content() {
    cmake_hosts fetched "$1"
}

cmake_installs_what_make_does() {
    cmake -S fetched/_deps/remap-src -B alone -DCMAKE_INSTALL_LIBDIR=lib -DREMAP_CARGO_TARGET_DIR="$CARGO_TARGET_DIR" \
        -DCMAKE_Fortran_COMPILER=NOTFOUND -DCMAKE_CROSSCOMPILING_EMULATOR="$few_cases"
    cmake --build alone
    cmake --install alone --prefix "$work/by-cmake"
    diff <(cd prefix && find . | sort) <(cd by-cmake && find . | sort)
}

write_rust_host() {
    mkdir -p "$1/src"
    cp hosts/main.rs "$1/src"
    printf '[package]\nname = "host"\nedition = "2024"\n[dependencies]\nale-remap = { %s }\n' "$2" >"$1/Cargo.toml"
}

rust_host_compiles_with_the_crate() {
    write_rust_host from-crate 'path = "../crate"'
    (cd from-crate && cargo check --release)
}

rust_host_finds_the_library_in_git() {
    write_rust_host from-git "git = \"$url\""
    (cd from-git && cargo tree --depth 1 --format '{lib}') | grep ' remap$'
    has_what_the_archive_has cargo-home/git/checkouts/*/*
}

try publish
try fetch_content_clones
# From here on Cargo has no downloads to fall back on.
export CARGO_HOME=$work/cargo-home
mkdir cargo-home
try archive_installs_offline_without_fortran_or_cmake
sed "s|\"vendor\"|\"$work/archive/vendor\"|" archive/.cargo/config.toml >cargo-home/config.toml
try through_fetch_content static
try through_fetch_content shared
try cmake_installs_what_make_does
try rust_host_compiles_with_the_crate
try rust_host_finds_the_library_in_git
finish
