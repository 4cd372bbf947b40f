/* ale-remap: conservative, bounded, second-order remapping for ALE hydrocodes. C99 and C++11.
 * Generated from src/ffi by `make header`; do not edit.
 *
 *     remap_t *r;
 *     remap_create(nx, ny, &r);                          once
 *     remap_set_grids(r, x_old, y_old, x_new, y_new);    every cycle
 *     remap_tracers(r, rho, rho, n, q, q);               every cycle
 *     remap_destroy(r);
 *
 * Status. A function returns REMAP_OK or a REMAP_ERROR_ code, unless shown otherwise. A failed call leaves
 * its outputs untouched and its handle usable, and remap_last_error() names the argument, place and cause.
 *
 * Arrays. They belong to the host, and no pointer is kept after a call. A structured grid has nx x ny cells
 * and (nx+1) x (ny+1) nodes, packed with i fastest unless remap_set_strides says otherwise. A pointer is
 * that of the first element, ghosts included. An output may be its own input, but may share no element
 * with any other array of the call.
 *
 * Threads. One thread at a time may use a handle; separate handles may be used at once.
 *
 * The library never aborts or prints, starts no thread unless asked, runs with the host's floating-point
 * traps on, and gives the floating-point environment back as it was. */

#ifndef REMAP_H
#define REMAP_H

#include <stdint.h>

/**
 * The call succeeded.
 */
#define REMAP_OK 0

/**
 * A required pointer is NULL or misaligned.
 */
#define REMAP_ERROR_NULL_POINTER 1

/**
 * A count, shape or stride is out of range or does not fit the mesh.
 */
#define REMAP_ERROR_BAD_SIZE 2

/**
 * An option has a value that it cannot take, such as an unknown constant.
 */
#define REMAP_ERROR_BAD_OPTION 3

/**
 * An input is NaN, infinite, or so large that arithmetic on it would overflow.
 */
#define REMAP_ERROR_NOT_FINITE 4

/**
 * A density or mass is below zero.
 */
#define REMAP_ERROR_NEGATIVE_DENSITY 5

/**
 * A cell is inverted or crosses itself.
 */
#define REMAP_ERROR_TANGLED_CELL 6

/**
 * An output shares memory with another array, other than by being its own input.
 */
#define REMAP_ERROR_OVERLAPPING_ARRAYS 7

/**
 * The call needs data that has not been set, or that a failure or a changed option withdrew.
 */
#define REMAP_ERROR_OUT_OF_ORDER 8

/**
 * A face of a closed boundary swept too much of its cell.
 */
#define REMAP_ERROR_BOUNDARY_MOVED 9

/**
 * Periodic sides are unpaired, or are not translates of each other.
 */
#define REMAP_ERROR_NOT_PERIODIC 10

/**
 * The stencil or the motion reaches past the ghost cells.
 */
#define REMAP_ERROR_TOO_FEW_GHOSTS 11

/**
 * A node has a negative radius in r-z geometry.
 */
#define REMAP_ERROR_NEGATIVE_RADIUS 12

/**
 * The cells' node lists do not form a mesh.
 */
#define REMAP_ERROR_BAD_CONNECTIVITY 13

/**
 * An input is finite but breaks the call's rules, such as a monitor that is not positive.
 */
#define REMAP_ERROR_BAD_VALUE 14

/**
 * The options are each valid but do not work together, or on this mesh or processor.
 */
#define REMAP_ERROR_UNSUPPORTED 15

/**
 * Memory could not be had.
 */
#define REMAP_ERROR_OUT_OF_MEMORY 16

/**
 * A thread could not be started.
 */
#define REMAP_ERROR_NO_THREAD 17

/**
 * A fault in the library. Please report it.
 */
#define REMAP_ERROR_INTERNAL 18

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * This thread's last failure in words, or "" if it has had none. Never NULL.
 *
 * A call that succeeds leaves the text alone; the thread's next failure overwrites it.
 */
const char *remap_last_error(void);

/**
 * The library's version, as "major.minor.patch".
 */
const char *remap_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* REMAP_H */
