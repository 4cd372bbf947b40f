#!/bin/sh
# Installs what libraries.sh built: install.sh BUILT_DIR PREFIX [LIBDIR]
#
# LIBDIR is relative to PREFIX. DESTDIR is honoured. No installed file names PREFIX, so the tree can be moved.
set -eu
# shellcheck source=packaging/names.sh
. "$(dirname "$0")/names.sh"
built=$(cd "$1" && pwd) prefix=${DESTDIR:-}$2 libdir=${3:-lib}
lib=$prefix/$libdir
umask 022

case $libdir in /* | *..*)
    echo "install: LIBDIR is $libdir; it must lie within the prefix and be relative to it, as lib64 is" >&2
    exit 1
esac
lib_to_prefix=$(echo "${libdir%/}" | sed 's|[^/][^/]*|..|g')

fill_in() {
    sed -e "s|@VERSION@|$version|" -e "s|@SONAME@|$soname|" -e "s|@SYSTEM_LIBRARIES@|$system_libraries|" \
        -e "s|@LIBDIR@|$libdir|" -e "s|@LIB_TO_PREFIX@|$lib_to_prefix|" "$root/packaging/$1.in" >"$lib/$2/$1"
}

mkdir -p "$prefix/include" "$prefix/share/doc/remap" "$lib/pkgconfig" "$lib/cmake/remap"
install -m 644 "$root/include/remap.h" "$prefix/include"
install -m 644 "$root"/LICENSE-* "$prefix/share/doc/remap"
install -m 644 "$built/libremap.a" "$lib"
install -m 755 "$built/libremap.so.$version" "$lib"
ln -sf "libremap.so.$version" "$lib/$soname"
ln -sf "$soname" "$lib/libremap.so"
install -m 644 "$root/packaging/remap-targets.cmake" "$lib/cmake/remap"
fill_in remap-config.cmake cmake/remap
fill_in remap-config-version.cmake cmake/remap
fill_in remap.pc pkgconfig

# One file, with its parts in place, so that a host can copy it into its own build.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(cd "$root/fortran" && awk -F "'" '/^ *include / { while ((getline line <$2) > 0) print line; next } 1' \
    ale_remap.f90) >"$scratch/ale_remap.f90"
install -m 644 "$scratch/ale_remap.f90" "$prefix/include"

fortran=${FC:-gfortran}
if command -v "${fortran%% *}" >/dev/null; then
    # shellcheck disable=SC2086
    (cd "$scratch" && $fortran ${FFLAGS:--O2} -fPIC -c ale_remap.f90)
    ${AR:-ar} crs "$scratch/libremap_fortran.a" "$scratch/ale_remap.o"
    install -m 644 "$scratch/libremap_fortran.a" "$lib"
    install -m 644 "$scratch"/*.mod "$prefix/include"
    fill_in remap-fortran.pc pkgconfig
elif [ -n "${FC:-}" ]; then
    echo "install: FC is $FC, which is not a command" >&2
    exit 1
else
    echo "There is no gfortran and FC is not set, so the Fortran module is installed as source only."
fi
echo "Installed remap $version in $prefix"
