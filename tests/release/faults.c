/* Wraps some of the library's calls, to spoil a result in the way that the variable FAULT names. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "remap.h"

int32_t __real_remap_field(remap_t *, const double *, double *);
int32_t __real_remap_set_threads(remap_t *, int32_t);
int32_t __real_remap_rezone(remap_t *, const double *, const double *, const double *, double *, double *);
int32_t __real_remap_get_simd(remap_t *, int32_t *);
double __real_sin(double);

static int has_threads;

static int is_fault(const char *name) { return getenv("FAULT") && strcmp(getenv("FAULT"), name) == 0; }

int32_t __wrap_remap_set_threads(remap_t *r, int32_t threads) {
    has_threads = threads > 1;
    return __real_remap_set_threads(r, threads);
}

int32_t __wrap_remap_field(remap_t *r, const double *in, double *out) {
    int32_t status = __real_remap_field(r, in, out);
    if (is_fault("last-bit") || (is_fault("last-bit-with-threads") && has_threads)) {
        out[7] = nextafter(out[7], INFINITY);
    }
    return status;
}

int32_t __wrap_remap_rezone(remap_t *r, const double *x, const double *y, const double *monitor, double *x_out,
                            double *y_out) {
    int32_t status = __real_remap_rezone(r, x, y, monitor, x_out, y_out);
    if (is_fault("moved-node")) x_out[50] += 1e-4;
    return status;
}

int32_t __wrap_remap_get_simd(remap_t *r, int32_t *simd) {
    int32_t status = __real_remap_get_simd(r, simd);
    if (is_fault("old-processor")) *simd = REMAP_SIMD_PORTABLE;
    return status;
}

/* No fault of the library's: another C library, whose sine rounds differently. */
double __wrap_sin(double x) { return is_fault("other-sine") ? nextafter(__real_sin(x), 0) : __real_sin(x); }
