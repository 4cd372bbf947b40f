#!/bin/bash
# The guard must fail when a signature, a constant or a result is broken: sabotage.sh RELEASE_DIR ARCHIVE
release=$(realpath "$1") archive=$(realpath "$2")
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/../install/common.sh"
guard=$root/tests/release
table=$guard/fingerprints.txt

# Checks the interface of a copy of this tree, in which sed has changed one file.
interface_after() {
    rm -rf copy
    mkdir copy
    cp -r "$root/include" "$root/fortran" copy
    sed -i "$2" "copy/$1"
    bash "$guard/compatibility/interface.sh" "$release" copy
}

an_addition_passes() {
    interface_after include/remap.h 's/^void remap_destroy/int32_t remap_novelty(remap_t *r);\n&/'
}

a_change_is_named() {
    fails_saying "$1" interface_after "$2" "$3"
}

a_missing_release_is_named() {
    cd "$root"
    fails_saying 'is not in this checkout' sh "$guard/compatibility/unpack.sh" 0123456789abcdef "$work/missing"
}

a_changed_result_is_named() {
    fails_saying "$3" env FAULT="$1" ./faulty "$table" "$2"
}

another_system_passes() {
    FAULT=other-sine ./faulty "$table" rezone
    FAULT=other-sine ./faulty --exact "$table" box | grep 'another kind of system'
}

an_old_processor_is_called_slow() {
    FAULT=old-processor ./faulty "$table" grid/ring/ctu | grep '12 times slower'
}

a_table_without_the_case_fails() {
    grep -v '^grid/ring/ctu ' "$table" >short
    fails_saying 'no line in the table' ./faulty short grid/ring/ctu
}

try an_addition_passes
try a_change_is_named remap_set_order include/remap.h '/remap_set_order(/s/int32_t order/int64_t order/'
try a_change_is_named remap_field include/remap.h '/^int32_t remap_field(/d'
try a_change_is_named REMAP_BOUNDARY_OPEN include/remap.h 's/\(define REMAP_BOUNDARY_OPEN\) 2/\1 7/'
try a_change_is_named REMAP_SIDE_I_LOW fortran/parts/raw.inc 's/REMAP_SIDE_I_LOW = 1/REMAP_SIDE_I_LOW = 2/'
try a_missing_release_is_named

sh "$root/packaging/build-self-check.sh" faulty "$guard/faults.c" "$archive" \
    -Wl,--wrap=remap_field,--wrap=remap_set_threads,--wrap=remap_rezone,--wrap=remap_get_simd,--wrap=sin
try ./faulty "$table" grid/ring
try a_changed_result_is_named last-bit grid/ring 'found  grid/ring/ctu'
try a_changed_result_is_named last-bit-with-threads grid/ring 'on 3 thread'
try a_changed_result_is_named moved-node rezone/fixed 'found  rezone/fixed'
try another_system_passes
[ "$(uname -m)" != x86_64 ] || try an_old_processor_is_called_slow
try a_table_without_the_case_fails
finish
