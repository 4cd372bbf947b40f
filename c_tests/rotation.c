/* A bell in vacuum and a dense disc, each carried once round the grid. */

#include "../examples/bell/rotation.h"
#include "support/check.h"

static double x[NODES], y[NODES], x_from[NODES], y_from[NODES], density[CELLS], tracer[CELLS];

static double peak(const double *values) {
    double most = 0;
    for (int k = 0; k < CELLS; k++) most = values[k] > most ? values[k] : most;
    return most;
}

static void revolve(remap_t *r, double least_density) {
    const double *in[] = {tracer};
    double *out[] = {tracer};
    for (int step = 0; step < STEPS; step++) {
        OK(remap_tracers(r, density, density, 1, in, out));
        for (int k = 0; k < CELLS; k++) {
            CHECK(density[k] >= least_density && density[k] <= 1);
            CHECK(tracer[k] >= 0 && tracer[k] <= 1);
        }
    }
}

int main(void) {
    remap_t *r;
    turned_grid(0, x, y);
    turned_grid(-STEP_ANGLE, x_from, y_from);
    OK(remap_create(N, N, &r));
    OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_OPEN));
    OK(remap_set_grids(r, x, y, x_from, y_from));

    for (int k = 0; k < CELLS; k++) density[k] = tracer[k] = bell(distance(k, 0));
    revolve(r, 0);
    printf("bell: peaks %.5f, %.5f\n", peak(density), peak(tracer));
    CHECK_NEAR(peak(density), 0.909, 0.004);
    CHECK_NEAR(peak(tracer), 0.910, 0.004);
    /* The right height in the wrong place would not do. */
    for (int k = 0; k < CELLS; k++) CHECK_NEAR(density[k], bell(distance(k, STEPS)), 0.1);

    for (int k = 0; k < CELLS; k++) {
        tracer[k] = distance(k, 0) < 10;
        density[k] = tracer[k] ? 1 : 0.1;
    }
    revolve(r, 0.1);
    printf("disc: peaks %.5f, %.5f\n", peak(density), peak(tracer));
    CHECK_NEAR(peak(density), 0.9996, 0.004);
    CHECK_NEAR(peak(tracer), 0.99998, 0.004);
    remap_destroy(r);
}
