/* What every C test shares. A failed check prints its place and ends the program. */

#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "remap.h"

#define PI 3.14159265358979323846
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define CHECK(condition) check_true(condition, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(value, wanted, tolerance) check_near(value, wanted, tolerance, #value, __FILE__, __LINE__)
/* The first n doubles of two arrays have the same bits. */
#define CHECK_SAME(a, b, n) CHECK(memcmp(a, b, (size_t)(n) * sizeof(double)) == 0)
#define OK(call) check_status(call, REMAP_OK, "", #call, __FILE__, __LINE__)
/* The call fails with this status, and with these words in its message. */
#define REFUSED(call, status, words) check_status(call, status, words, #call, __FILE__, __LINE__)

static inline void check_true(int holds, const char *text, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s is false\n", file, line, text);
    exit(EXIT_FAILURE);
}

static inline void check_near(double value, double wanted, double tolerance, const char *text,
                              const char *file, int line) {
    if (fabs(value - wanted) <= tolerance) return;
    fprintf(stderr, "%s:%d: %s is %.17g, not %.17g within %g\n", file, line, text, value, wanted, tolerance);
    exit(EXIT_FAILURE);
}

static inline void check_status(int32_t status, int32_t wanted, const char *words, const char *text,
                                const char *file, int line) {
    if (status == wanted && strstr(remap_last_error(), words)) return;
    fprintf(stderr, "%s:%d: %s\n  gave %d \"%s\"\n  not  %d \"%s\"\n", file, line, text, (int)status,
            status == REMAP_OK ? "" : remap_last_error(), (int)wanted, words);
    exit(EXIT_FAILURE);
}

static inline void fill(double *values, int n, double value) {
    for (int k = 0; k < n; k++) values[k] = value;
}

/* A repeatable number in [0, 1) for each k. */
static inline double noise(int k) {
    uint64_t bits = ((uint64_t)k + 1) * 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9u;
    return (double)(bits >> 11) / 9007199254740992.0;
}

/* Nodes on the unit square, each moved by up to a fifth of a cell; those on a wall slide along it. */
static inline void shaken_grid(int nx, int ny, int seed, double *x, double *y) {
    int nodes = (nx + 1) * (ny + 1);
    for (int k = 0; k < nodes; k++) {
        int i = k % (nx + 1), j = k / (nx + 1), draw = 2 * (seed * nodes + k);
        x[k] = (i + (i % nx ? 0.4 * noise(draw) - 0.2 : 0)) / nx;
        y[k] = (j + (j % ny ? 0.4 * noise(draw + 1) - 0.2 : 0)) / ny;
    }
}

/* A grid's cells as a list of quadrilaterals. */
static inline remap_t *grid_as_polygons(int nx, int ny, int32_t base) {
    int cells = nx * ny;
    int32_t *counts = (int32_t *)malloc(5 * cells * sizeof *counts);
    CHECK(counts != NULL);
    int32_t *corners = counts + cells;
    for (int k = 0; k < cells; k++) {
        int32_t first = k + k / nx + base, *quad = corners + 4 * k;
        counts[k] = 4;
        quad[0] = first, quad[1] = first + 1, quad[2] = first + nx + 2, quad[3] = first + nx + 1;
    }
    remap_t *r;
    OK(remap_create_polygons((nx + 1) * (ny + 1), cells, counts, corners, base, &r));
    free(counts);
    return r;
}

/* The sum of volume * density * tracer; the last may be NULL. */
static inline double total(int n, const double *volume, const double *density, const double *tracer) {
    long double sum = 0;
    for (int k = 0; k < n; k++) sum += (long double)volume[k] * density[k] * (tracer ? tracer[k] : 1);
    return (double)sum;
}

#endif
