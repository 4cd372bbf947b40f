/* A rough remap problem in packed arrays. Define NX and NY first. */

#ifndef PROBLEM_H
#define PROBLEM_H

#include "check.h"

enum { CELLS = NX * NY, NODES = (NX + 1) * (NY + 1), TRACERS = 11 };

/* Arrays 0 and 1 are the old x and y, and 2 and 3 the new. */
typedef struct {
    double at[4][NODES];
} grids;

/* Array 0 is the density, and the rest are tracers. */
typedef struct {
    double of[1 + TRACERS][CELLS];
} state;

static inline void pose(grids *nodes, state *cells) {
    shaken_grid(NX, NY, 1, nodes->at[0], nodes->at[1]);
    shaken_grid(NX, NY, 2, nodes->at[2], nodes->at[3]);
    for (int k = 0; k < (1 + TRACERS) * CELLS; k++) cells->of[k / CELLS][k % CELLS] = 0.01 + noise(k);
}

/* Remaps in place a density at `first`, and tracers that follow it at intervals of `gap`. */
static inline void carry(remap_t *r, double *first, int gap) {
    double *tracers[TRACERS];
    for (int t = 0; t < TRACERS; t++) tracers[t] = first + (1 + t) * gap;
    OK(remap_tracers(r, first, first, TRACERS, (const double *const *)tracers, tracers));
}

static inline void solve(remap_t *r, const grids *nodes, state *cells) {
    OK(remap_set_grids(r, nodes->at[0], nodes->at[1], nodes->at[2], nodes->at[3]));
    carry(r, (double *)cells, CELLS);
}

static inline remap_t *as_polygons(int32_t base) { return grid_as_polygons(NX, NY, base); }

#endif
