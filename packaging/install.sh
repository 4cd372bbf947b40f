#!/bin/sh
# Checks what libraries.sh built, and installs it: install.sh BUILT_DIR PREFIX [LIBDIR [INCLUDEDIR]]
#
# LIBDIR and INCLUDEDIR are absolute, or relative to PREFIX. If both lie within it, no installed file names
# PREFIX, so the tree can be moved. From the environment:
#
#   DESTDIR    a staging folder
#   FC         the Fortran compiler, or "none"; by default gfortran, if there is one and CROSS is empty
#   CROSS      not empty if the library may be for another machine
#   EMULATOR   a command that runs that machine's programs
#   MANIFEST   a file in which to list what was installed
set -eu
# shellcheck source=packaging/names.sh
. "$(dirname "$0")/names.sh"
built=$(cd "$1" && pwd)
case $2 in
    /* | '') prefix=${2%/} ;;
    *) prefix=$PWD/${2%/} ;;
esac
umask 022
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

refuse() {
    echo "install: $*" >&2
    exit 1
}

# A folder, relative to the prefix if it lies within it: simplest_name VARIABLE FOLDER
simplest_name() {
    case /$2/ in */../*) refuse "$1 is $2; give a folder within the prefix, as lib64 is, or an absolute one" ;; esac
    printf '%s\n' "${2#"$prefix"/}" | sed -e 's|//*|/|g' -e 's|^\./||' -e 's|/$||'
}

# A folder as it is reached from a name for the prefix: from_prefix NAME FOLDER
from_prefix() {
    case $2 in
        /*) printf '%s\n' "$2" ;;
        *) printf '%s\n' "$1/$2" ;;
    esac
}

libdir=$(simplest_name LIBDIR "${3:-lib}")
includedir=$(simplest_name INCLUDEDIR "${4:-include}")
lib=$(from_prefix "$prefix" "$libdir")
include=$(from_prefix "$prefix" "$includedir")

# The prefix as it is reached from a name for the libraries' folder.
prefix_from() {
    case $libdir in
        /*) printf '%s\n' "$prefix" ;;
        *) printf '%s\n' "$1/$(echo "$libdir" | sed 's|[^/][^/]*|..|g')" ;;
    esac
}

# Both libraries are made from one object, so a check of the archive serves for both.
# shellcheck disable=SC2086
check_results() {
    sh "$root/packaging/build-self-check.sh" "$scratch/self-check" "$built/libremap.a"
    if [ -n "${CROSS:-}" ] && [ -z "${EMULATOR:-}" ] && ! "$scratch/self-check" --version >/dev/null 2>&1; then
        echo "install: this machine cannot run the library, so its results are NOT CHECKED. On the target, run" >&2
        echo "    $lib/remap/self-check $lib/remap/fingerprints.txt" >&2
    elif ! ${EMULATOR:-} "$scratch/self-check" "$root/tests/release/fingerprints.txt"; then
        refuse "the library failed its self-check, so nothing was installed. Try another version of Rust," \
            "without RUSTFLAGS. If the source was changed on purpose, run \`make fingerprints\`."
    fi
}

compile_fortran() {
    # One file, with its parts in place, so that a host can copy it into its own build.
    (cd "$root/fortran" && awk -F "'" '/^ *include / { while ((getline line <$2) > 0) print line; next } 1' \
        ale_remap.f90) >"$scratch/ale_remap.f90"

    fortran=${FC:-gfortran}
    if [ -z "${FC:-}" ] && { [ -n "${CROSS:-}" ] || ! command -v gfortran >/dev/null; }; then fortran=none; fi
    if [ "$fortran" = none ]; then
        echo "There is no Fortran compiler for this build, so the module is installed as source only."
        return
    fi
    command -v "${fortran%% *}" >/dev/null || refuse "FC is $FC, which is not a command"
    # shellcheck disable=SC2086
    (cd "$scratch" && $fortran ${FFLAGS:--O2} -fPIC -c ale_remap.f90)
    ${AR:-ar} crs "$scratch/libremap_fortran.a" "$scratch/ale_remap.o"
}

# put MODE FOLDER FILE...
put() {
    mode=$1 folder=$2
    shift 2
    mkdir -p "${DESTDIR:-}$folder"
    for file in "$@"; do
        install -m "$mode" "$file" "${DESTDIR:-}$folder"
        printf '%s\n' "$folder/${file##*/}" >>"$scratch/manifest"
    done
}

# put_link TARGET NAME
put_link() {
    ln -sf "$1" "${DESTDIR:-}$lib/$2"
    printf '%s\n' "$lib/$2" >>"$scratch/manifest"
}

# put_template FOLDER NAME
# shellcheck disable=SC2016
put_template() {
    sed -e "s|@VERSION@|$version|" -e "s|@SONAME@|$soname|" -e "s|@SYSTEM_LIBRARIES@|$system_libraries|" \
        -e "s|@PC_PREFIX@|$(prefix_from '${pcfiledir}/..')|" \
        -e "s|@PC_LIBDIR@|$(from_prefix '${prefix}' "$libdir")|" \
        -e "s|@PC_INCLUDEDIR@|$(from_prefix '${prefix}' "$includedir")|" \
        -e "s|@CMAKE_INCLUDEDIR@|$(from_prefix "$(prefix_from '${_remap_lib}')" "$includedir")|" \
        "$root/packaging/$2.in" >"$scratch/$2"
    put 644 "$1" "$scratch/$2"
}

# Whatever can refuse comes before the first file is written.
compile_fortran
check_results

put 644 "$include" "$root/include/remap.h" "$scratch/ale_remap.f90"
put 644 "$prefix/share/doc/remap" "$root"/LICENSE-*
put 644 "$lib" "$built/libremap.a"
put 755 "$lib" "$built/libremap.so.$version"
put_link "libremap.so.$version" "$soname"
put_link "$soname" libremap.so
put 755 "$lib/remap" "$scratch/self-check"
put 644 "$lib/remap" "$root/tests/release/fingerprints.txt"
put 644 "$lib/cmake/remap" "$root/packaging/remap-targets.cmake"
put_template "$lib/cmake/remap" remap-config.cmake
put_template "$lib/cmake/remap" remap-config-version.cmake
put_template "$lib/pkgconfig" remap.pc
if [ "$fortran" != none ]; then
    put 644 "$lib" "$scratch/libremap_fortran.a"
    put 644 "$include" "$scratch"/*.mod
    put_template "$lib/pkgconfig" remap-fortran.pc
fi
[ -z "${MANIFEST:-}" ] || cp "$scratch/manifest" "$MANIFEST"
echo "Installed remap $version in ${DESTDIR:-}$prefix"
