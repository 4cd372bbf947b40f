/* Blocks with enough ghost layers give the bits of the whole grid, and their ghosts are never written. */

enum { NX = 21, NY = 16 };
#include "support/problem.h"

static grids nodes;
static state start, whole, part;

/* The block of cells from (i0, j0) up to (i1, j1), used where it lies in the whole grid's arrays. */
static void check_block(int i0, int j0, int i1, int j1, int layers, int32_t order, int32_t limiter) {
    int left = i0 ? layers : 0, right = i1 < NX ? layers : 0;
    int below = j0 ? layers : 0, above = j1 < NY ? layers : 0;
    remap_t *r;
    OK(remap_create(left + i1 - i0 + right, below + j1 - j0 + above, &r));
    OK(remap_set_order(r, order));
    OK(remap_set_limiter(r, limiter));
    OK(remap_set_ghosts(r, REMAP_SIDE_I_LOW, left));
    OK(remap_set_ghosts(r, REMAP_SIDE_I_HIGH, right));
    OK(remap_set_ghosts(r, REMAP_SIDE_J_LOW, below));
    OK(remap_set_ghosts(r, REMAP_SIDE_J_HIGH, above));
    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, 1, NX + 1));
    OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, 1, NX + 1));
    OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, 1, NX));
    OK(remap_set_strides(r, REMAP_ARRAY_TRACER, 1, NX));

    int node = (j0 - below) * (NX + 1) + i0 - left, cell = (j0 - below) * NX + i0 - left;
    part = start;
    OK(remap_set_grids(r, nodes.at[0] + node, nodes.at[1] + node, nodes.at[2] + node, nodes.at[3] + node));
    carry(r, (double *)&part + cell, CELLS);
    for (int k = 0; k < CELLS; k++) {
        int owned = k % NX >= i0 && k % NX < i1 && k / NX >= j0 && k / NX < j1;
        for (int a = 0; a <= TRACERS; a++) CHECK(part.of[a][k] == (owned ? whole : start).of[a][k]);
    }
    remap_destroy(r);
}

static void check_split(int layers, int32_t order, int32_t limiter) {
    remap_t *r;
    OK(remap_create(NX, NY, &r));
    OK(remap_set_order(r, order));
    OK(remap_set_limiter(r, limiter));
    whole = start;
    solve(r, &nodes, &whole);
    remap_destroy(r);

    const int i[] = {0, 5, 14, NX}, j[] = {0, 6, 7, NY};
    for (int k = 0; k < 9; k++) {
        check_block(i[k % 3], j[k / 3], i[k % 3 + 1], j[k / 3 + 1], layers, order, limiter);
    }
}

static void too_few_layers(void) {
    remap_t *r;
    OK(remap_create(NX, NY, &r));
    OK(remap_set_ghosts(r, REMAP_SIDE_ALL, 1));
    double *x = nodes.at[0], *y = nodes.at[1], *x_new = nodes.at[2];
    REFUSED(remap_set_grids(r, x, y, x, y), REMAP_ERROR_TOO_FEW_GHOSTS, "these options need 2");
    OK(remap_set_ghosts(r, REMAP_SIDE_ALL, 2));
    for (int k = 0; k < NODES; k++) x_new[k] = x[k] + 3.0 / NX;
    REFUSED(remap_set_grids(r, x, y, x_new, y), REMAP_ERROR_TOO_FEW_GHOSTS, "pass more layers");
    remap_destroy(r);
}

int main(void) {
    pose(&nodes, &start);
    check_split(1, 1, REMAP_LIMITER_DEFAULT);
    check_split(2, 2, REMAP_LIMITER_NONE);
    check_split(2, 2, REMAP_LIMITER_BARTH_JESPERSEN);
    check_split(3, 2, REMAP_LIMITER_PIECEWISE);
    check_split(3, 2, REMAP_LIMITER_STEEPENING);
    too_few_layers();
}
