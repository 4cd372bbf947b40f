#!/bin/bash
# CMake builds and installs with the toolchain and the folders that it is given: cmake.sh CARGO_ARCHIVE
#
# Only the packaging is under test, so a stand-in for Cargo hands over a library that is already built.
archive=$(realpath "$1")
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

tool cargo <<TOOL
env | grep -E '^(CC|AR|CFLAGS)_' >>"$work/calls"
while [ \$# -gt 0 ]; do
    case \$1 in --target) target=\$2 ;; --target-dir) folder=\$2 ;; esac
    shift
done
mkdir -p "\$folder/\$target/release"
cp "\${ARCHIVE:-$archive}" "\$folder/\$target/release/libremap.a"
TOOL
tool host-fortran <<<'exec gfortran "$@" -O0'
for name in ar ld objcopy; do tool target-$name <<<"exec $name \"\$@\""; done
# It claims to build for another processor, and its self-check runs only under the emulator.
tool target-cc <<'TOOL'
[ "$1" != -dumpmachine ] || exec echo "${MACHINE:-aarch64-linux-gnu}"
cc "$@" || exit
for last; do :; done
case $last in */self-check) mv "$last" "$last.native" && echo 'exit 126' >"$last" ;; esac
TOOL
tool emulator <<<'exec "$1.native" "$2" grid/ring'

configure() {
    cmake -S "$1" -B "$2" -Werror=dev -DREMAP_CARGO="$work/tools/cargo" "${@:3}"
}

build_and_install() {
    : >calls
    cmake --build "$1"
    cmake --install "$@"
}

# Whether a build's manifest lists just the files under a folder, once a staging folder is put before each.
manifest_is_complete() {
    diff <(find "$work/$2" ! -type d | sort) <(sed "s|^|${3:-}|" "$1/install_manifest.txt" | sort)
}

host_runs_through_pkg_config() {
    export PKG_CONFIG_PATH=$1/pkgconfig
    # shellcheck disable=SC2046
    gfortran hosts/main.f90 $(pkg-config --cflags --libs remap-fortran) -Wl,-rpath,"$1" -o host
    ./host
}

the_fortran_compiler_of_the_build_compiles_the_module() {
    FC=$work/tools/host-fortran configure "$root" alone -DCMAKE_Fortran_FLAGS=-fno-range-check \
        -DCMAKE_INSTALL_PREFIX="$work/apart/prefix" -DCMAKE_INSTALL_LIBDIR="$work/apart/libraries" \
        -DCMAKE_INSTALL_INCLUDEDIR=headers/remap -DCMAKE_CROSSCOMPILING_EMULATOR="$few_cases"
    build_and_install alone
    grep '^host-fortran .*-fno-range-check .*ale_remap.f90' calls
}

the_folders_are_those_that_were_asked_for() {
    ls apart/libraries/libremap.so apart/prefix/headers/remap/{remap.h,ale_remap.mod}
    [ ! -e apart/prefix/include ]
    [ ! -e apart/prefix/lib ]
    manifest_is_complete alone apart
    host_runs_through_pkg_config "$work/apart/libraries"
    cmake_hosts package shared -DFROM=package -Dremap_DIR="$work/apart/libraries/cmake/remap"
}

absolute_folders_within_the_prefix_can_be_moved() {
    configure "$root" alone -DCMAKE_INSTALL_PREFIX=/opt/remap -DCMAKE_INSTALL_LIBDIR=/opt/remap/lib64 \
        -DCMAKE_INSTALL_INCLUDEDIR=/opt/remap/include/ale
    DESTDIR=$work/staged build_and_install alone
    manifest_is_complete alone staged "$work/staged"
    mv staged/opt/remap moved
    host_runs_through_pkg_config "$work/moved/lib64"
}

# find_components LANGUAGES ARGUMENTS [LINE]
find_components() {
    mkdir -p finder
    printf '%s\n' 'cmake_minimum_required(VERSION 3.18)' "project(finder $1)" \
        "find_package(remap 0.1 REQUIRED $2)" "${3:-}" >finder/CMakeLists.txt
    cmake -S finder -B "finder/$1" -Dremap_DIR="$work/moved/lib64/cmake/remap"
}

only_known_components_are_found() {
    find_components Fortran 'COMPONENTS C CXX Fortran fortran'
    fails_saying 'Missing components: python' find_components NONE 'COMPONENTS C python'
    fails_saying 'Missing components: Fortran' find_components NONE 'COMPONENTS Fortran'
    find_components NONE 'COMPONENTS C OPTIONAL_COMPONENTS python' \
        'message("C ${remap_C_FOUND}, python ${remap_python_FOUND}")' 2>&1 | grep 'C TRUE, python FALSE'
}

a_host_may_enable_fortran_later() {
    mkdir late
    printf '%s\n' 'cmake_minimum_required(VERSION 3.18)' 'project(late C)' "add_subdirectory(\"$root\" remap)" \
        'enable_language(Fortran)' 'install(FILES CMakeLists.txt DESTINATION share)' >late/CMakeLists.txt
    FC=$work/tools/host-fortran configure late late/build -DBUILD_SHARED_LIBS=ON \
        -DCMAKE_CROSSCOMPILING_EMULATOR="$few_cases"
    build_and_install late/build --prefix "$work/by-host"
    grep '^host-fortran .*ale_remap.f90' calls
    manifest_is_complete late/build by-host
}

a_cross_build_uses_the_toolchain() {
    printf 'set(%s)\n' 'CMAKE_SYSTEM_NAME Linux' 'CMAKE_SYSTEM_PROCESSOR aarch64' 'CMAKE_C_FLAGS_INIT -DON_TARGET' \
        "CMAKE_C_COMPILER $work/tools/target-cc" "CMAKE_AR $work/tools/target-ar" \
        "CMAKE_LINKER $work/tools/target-ld" "CMAKE_OBJCOPY $work/tools/target-objcopy" >toolchain.cmake
    configure "$root" cross -DCMAKE_TOOLCHAIN_FILE="$work/toolchain.cmake"
    build_and_install cross --prefix "$work/unchecked" 2>said
    grep '^cargo .*--target aarch64-unknown-linux-gnu' calls
    grep "^CC_aarch64_unknown_linux_gnu=$work/tools/target-cc" calls
    grep '^CFLAGS_aarch64_unknown_linux_gnu=-DON_TARGET' calls
    for call in 'cc -shared' 'ld -r' objcopy 'ar crs'; do grep "^target-$call" calls; done
    grep 'NOT CHECKED' said
    ls unchecked/lib*/remap/{self-check,fingerprints.txt}
    # This machine's gfortran is not the target's.
    [ ! -e unchecked/include/ale_remap.mod ]
}

a_cross_build_is_checked_under_its_emulator() {
    configure "$root" cross -DCMAKE_CROSSCOMPILING_EMULATOR="$work/tools/emulator"
    build_and_install cross --prefix "$work/emulated" >said
    grep 'cases give the right results' said
}

an_unknown_target_must_be_named() {
    MACHINE=mystery-elf fails_saying REMAP_RUST_TARGET configure "$root" cross
    MACHINE=mystery-elf configure "$root" cross -DREMAP_RUST_TARGET=mystery-unknown-linux-gnu
}

# The library's remap_field gives way to one that is wrong in one bit.
a_wrong_library_is_not_installed() {
    objcopy --redefine-sym remap_field=true_field alone/lib/remap.o true.o
    cc -c -fPIC -I"$root/include" "$root/tests/install/wrong_field.c"
    ar crs wrong.a true.o wrong_field.o
    ARCHIVE=$work/wrong.a DESTDIR=$work/refused fails_saying 'failed its self-check' build_and_install alone
    fails_saying 'failed its self-check' make -C "$root" -o installable install INSTALLABLE="$work/alone/lib" \
        DESTDIR="$work/refused" FC=none EMULATOR="$few_cases"
    [ ! -e refused ]
}

try the_fortran_compiler_of_the_build_compiles_the_module
try the_folders_are_those_that_were_asked_for
try absolute_folders_within_the_prefix_can_be_moved
try only_known_components_are_found
try a_host_may_enable_fortran_later
try a_cross_build_uses_the_toolchain
try a_cross_build_is_checked_under_its_emulator
try an_unknown_target_must_be_named
try a_wrong_library_is_not_installed
finish
