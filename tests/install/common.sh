# What the installation tests share. They work outside the checkout, with the smallest examples as hosts.
# shellcheck shell=bash
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# The make that started this must not steer those that it starts.
unset MAKEFLAGS MFLAGS MAKELEVEL
mkdir hosts
cp "$root"/examples/minimal/main.* "$root/tests/install/cmake_host/CMakeLists.txt" hosts

passed=0
# Runs a function as a test, and shows its commands and their output if it fails.
try() {
    set +e
    (set -ex; "$@") >"$work/log" 2>&1
    local status=$?
    set -e
    if [ $status -ne 0 ]; then
        cat "$work/log"
        echo "FAILED  $*"
        exit 1
    fi
    passed=$((passed + 1))
    echo "ok      $*"
}

finish() {
    echo "$(basename "$0" .sh): $passed passed, 0 failed"
}

# Whether a command fails with these words: fails_saying WORDS COMMAND...
fails_saying() {
    if (set +x; "${@:2}") >"$work/said" 2>&1; then return 1; fi
    cat "$work/said"
    grep -qF -- "$1" "$work/said"
}

# Makes tools/NAME of a script on standard input. Its calls are listed in the file `calls`.
tool() {
    mkdir -p "$work/tools"
    { printf '#!/bin/sh\necho "%s $*" >>"%s"\n' "$1" "$work/calls"; cat; } >"$work/tools/$1"
    chmod +x "$work/tools/$1"
}

# As an emulator, this keeps an installation's self-check to a few cases.
tool few-cases <<<'exec "$@" "${CASES:-grid/ring}"'
few_cases=$work/tools/few-cases

# Whether a program is linked with the library in this way: shared or static.
check_linkage() {
    local found=static
    case $(readelf -d "$1") in *'[libremap.so.0]'*) found=shared ;; esac
    [ "$found" = "$2" ]
}

# Builds and runs the CMake hosts in a folder, with a linkage and further options.
cmake_hosts() {
    local folder=$1 linkage=$2 is_shared=OFF host
    [ "$linkage" = static ] || is_shared=ON
    cmake -S hosts -B "$folder" -Werror=dev -DBUILD_SHARED_LIBS=$is_shared "${@:3}"
    cmake --build "$folder"
    for host in "$folder"/{c,cpp,fortran}_host; do
        check_linkage "$host" "$linkage"
        "$host"
    done
}
