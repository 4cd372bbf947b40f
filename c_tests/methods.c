/* The methods, their options, and transport on a fixed grid. */

#include "support/check.h"

enum { NX = 12, NY = 6, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1) };

static const int32_t METHODS[] = {REMAP_METHOD_OVERLAP, REMAP_METHOD_DCU, REMAP_METHOD_CTU,
                                  REMAP_METHOD_MULTIPOINT_DCU, REMAP_METHOD_MULTIPOINT_CTU};

static double x[NODES], y[NODES];

/* Shen and Lv's Case 1: the edges on a jump turn about their middles, and only the multi-point forms notice. */
static void turning_edges(remap_t *r) {
    const double wanted[] = {0.875, 1, 1, 0.75, 0.75};
    double x_new[NODES], q[CELLS];
    for (int k = 0; k < NODES; k++) x_new[k] = x[k] + (k % (NX + 1) != NX / 2 ? 0 : k / (NX + 1) % 2 ? 0.5 : -0.5);
    OK(remap_set_order(r, 1));
    for (int m = 0; m < COUNT(METHODS); m++) {
        for (int k = 0; k < CELLS; k++) q[k] = k % NX < NX / 2;
        OK(remap_set_method(r, METHODS[m]));
        OK(remap_set_grids(r, x, y, x_new, y));
        OK(remap_field(r, q, q));
        CHECK_NEAR(q[2 * NX + NX / 2 - 1], wanted[m], 1e-15);
    }
    OK(remap_set_order(r, 2));
}

/* A flow of three cells a step, around a periodic grid, with the two velocities interleaved. */
static void uniform_flow(remap_t *r) {
    double velocity[NODES][2], density[CELLS], tracer[CELLS], *tracers[] = {tracer};
    int64_t substeps;
    for (int k = 0; k < NODES; k++) velocity[k][0] = 6, velocity[k][1] = 0;
    OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_PERIODIC));
    OK(remap_set_strides(r, REMAP_ARRAY_NODE_FIELD, 2, 2 * (NX + 1)));
    for (int m = 0; m < COUNT(METHODS); m++) {
        for (int k = 0; k < CELLS; k++) density[k] = 1 + noise(k), tracer[k] = noise(CELLS + k);
        OK(remap_set_method(r, METHODS[m]));
        OK(remap_set_transport(r, x, y, &velocity[0][0], &velocity[0][1], 0.5));
        OK(remap_get_substeps(r, &substeps));
        CHECK(substeps == (METHODS[m] == REMAP_METHOD_OVERLAP ? 1 : 3));
        OK(remap_tracers(r, density, density, 1, (const double *const *)tracers, tracers));
        for (int k = 0; k < CELLS; k++) {
            int from = k - k % NX + (k + NX - 3) % NX;
            CHECK_NEAR(density[k], 1 + noise(from), 1e-14);
            CHECK_NEAR(tracer[k], noise(CELLS + from), 1e-14);
        }
    }
    OK(remap_set_min_substeps(r, 5));
    OK(remap_get_substeps(r, &substeps));
    CHECK(substeps == 5);
    REFUSED(remap_set_transport(r, x, y, NULL, &velocity[0][1], 0.5), REMAP_ERROR_NULL_POINTER, "u is NULL");
    REFUSED(remap_get_substeps(r, &substeps), REMAP_ERROR_OUT_OF_ORDER, "no grids");
}

static void refusals(remap_t *r) {
    double q[CELLS];
    fill(q, CELLS, 1);
    REFUSED(remap_set_method(r, 5), REMAP_ERROR_BAD_OPTION, "REMAP_METHOD_");
    REFUSED(remap_set_flux_correction(r, 2), REMAP_ERROR_BAD_OPTION, "corrected is 2");
    REFUSED(remap_set_min_substeps(r, -1), REMAP_ERROR_BAD_OPTION, "count is -1");
    REFUSED(remap_get_substeps(r, NULL), REMAP_ERROR_NULL_POINTER, "count");

    OK(remap_set_flux_correction(r, 0));
    OK(remap_set_grids(r, x, y, x, y));
    REFUSED(remap_tracers(r, q, q, 0, NULL, NULL), REMAP_ERROR_UNSUPPORTED, "flux correction");
    OK(remap_set_limiter(r, REMAP_LIMITER_PIECEWISE));
    REFUSED(remap_field(r, q, q), REMAP_ERROR_UNSUPPORTED, "MINMOD, MC or SUPERBEE");
    OK(remap_set_limiter(r, REMAP_LIMITER_SUPERBEE));
    OK(remap_field(r, q, q));
    OK(remap_set_method(r, REMAP_METHOD_OVERLAP));
    REFUSED(remap_set_grids(r, x, y, x, y), REMAP_ERROR_UNSUPPORTED, "BARTH_JESPERSEN");
}

int main(void) {
    remap_t *r;
    for (int k = 0; k < NODES; k++) x[k] = k % (NX + 1), y[k] = k / (NX + 1);
    OK(remap_create(NX, NY, &r));
    turning_edges(r);
    uniform_flow(r);
    refusals(r);
    remap_destroy(r);
    return 0;
}
