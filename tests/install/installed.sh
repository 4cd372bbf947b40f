#!/bin/bash
# Hosts use what `make install` leaves, after it has been moved: installed.sh [MAKE_VARIABLE=VALUE...]
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

settings=("$@")
prefix=$work/moved
libdir=lib/triplet
lib=$prefix/$libdir
export PKG_CONFIG_PATH=$lib/pkgconfig

install_and_move() {
    make -C "$root" install DESTDIR="$work/staged here" PREFIX=/opt/remap LIBDIR=$libdir "${settings[@]}" >said
    grep 'cases give the right results' said
    mv "staged here/opt/remap" "$prefix"
    [ -z "$(find "staged here" -type f)" ]
    [ "$(pkg-config --modversion remap)" = "$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")" ]
}

the_self_check_can_be_run_again() {
    "$lib/remap/self-check" "$lib/remap/fingerprints.txt" grid/ring
}

every_version_number_agrees() {
    local version
    version=$(pkg-config --modversion remap)
    [ "$("$lib/remap/self-check" --version)" = "$version" ]
    [ "$(echo REMAP_VERSION_MAJOR . REMAP_VERSION_MINOR . REMAP_VERSION_PATCH |
        cc -E -P -imacros "$prefix/include/remap.h" - | tr -d ' \n')" = "$version" ]
    echo 'use ale_remap; print "(2(i0, a), i0)", REMAP_VERSION_MAJOR, ".", REMAP_VERSION_MINOR, ".", &
        REMAP_VERSION_PATCH; end' >version.f90
    gfortran -I"$prefix/include" version.f90 -o host -L"$lib" -lremap_fortran -lremap -Wl,-rpath,"$lib"
    [ "$(./host)" = "$version" ]
}

# The CMake hosts ask for 0.1 too.
what_asked_for_the_first_release_is_served() {
    pkg-config --exists 'remap >= 0.1.0' 'remap-fortran >= 0.1.0'
    readelf -d "$lib/libremap.so.0" | grep -F 'soname: [libremap.so.0]'
}

only_the_header_is_visible() {
    cc -E -P "$prefix/include/remap.h" | grep -o '\bremap_[a-z0-9_]* *(' | tr -d ' (' | sort >declared
    grep -qx remap_set_grids declared
    nm -g --defined-only "$lib/libremap.a" | awk 'NF == 3 { print $3 }' | sort | diff declared -
    nm -D --defined-only "$lib/libremap.so" | awk '{ print $3 }' | sort | diff declared -
}

# shellcheck disable=SC2046
through_pkg_config() {
    local linkage=$1 compiler=$2 source=$3 package=$4
    if [ "$linkage" = shared ]; then
        $compiler "hosts/$source" $(pkg-config --cflags --libs "$package") -lm -o host
    else
        $compiler -static "hosts/$source" $(pkg-config --static --cflags --libs "$package") -o host
    fi
    check_linkage host "$linkage"
    LD_LIBRARY_PATH=$lib ./host
}

through_find_package() {
    cmake_hosts package "$1" -DFROM=package -Dremap_DIR="$lib/cmake/remap"
}

a_later_version_is_not_found() {
    mkdir later
    printf '%s\n' 'cmake_minimum_required(VERSION 3.18)' 'project(later NONE)' 'find_package(remap 99)' \
        >later/CMakeLists.txt
    cmake -S later -B later -Dremap_DIR="$lib/cmake/remap" >said 2>&1
    grep 'considered but not accepted' said
}

beside_another_rust_library() {
    rustc --crate-type staticlib -C lto "$root/tests/install/neighbour.rs"
    local build=(cc "$root/tests/install/neighbour.c" -I"$prefix/include" -o host)
    "${build[@]}" "$lib/libremap.a" libneighbour.a -lpthread -ldl -lm
    ./host
    "${build[@]}" libneighbour.a "$lib/libremap.a" -lpthread -ldl -lm
    ./host
}

try install_and_move
try the_self_check_can_be_run_again
try every_version_number_agrees
try what_asked_for_the_first_release_is_served
try only_the_header_is_visible
for linkage in shared static; do
    try through_pkg_config $linkage cc main.c remap
    try through_pkg_config $linkage c++ main.cpp remap
    try through_pkg_config $linkage gfortran main.f90 remap-fortran
    try through_find_package $linkage
done
try a_later_version_is_not_found
try beside_another_rust_library
finish
