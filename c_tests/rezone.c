/* Rezoning, monitors and boxes. For the monitor 1 + x, the node that starts at x = a ends at sqrt(1 + 3 a) - 1. */

#include "support/check.h"

enum { NX = 48, NY = 6, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1) };

static double x[NODES], y[NODES], centres[CELLS], monitor[CELLS];

static double exact(int i) { return sqrt(1 + 3.0 * i / NX) - 1; }

static void follows_a_monitor(remap_t *r) {
    double x_out[NODES], y_out[NODES], error, move;
    int32_t outcome;
    int64_t passes;
    REFUSED(remap_get_rezone_report(r, &outcome, NULL, NULL, NULL), REMAP_ERROR_OUT_OF_ORDER, "rezone");
    OK(remap_monitor_from_field(r, x, y, centres, 1, 0, 0, 0, monitor));
    OK(remap_rezone(r, x, y, monitor, x_out, y_out));
    for (int k = 0; k < NODES; k++) CHECK_NEAR(x_out[k], exact(k % (NX + 1)), 2e-4);
    OK(remap_get_rezone_report(r, &outcome, &passes, &error, &move));
    CHECK(outcome == REMAP_OUTCOME_CONVERGED && passes == 1 && error < 0.002);
    CHECK_NEAR(move, NX / 12.0, 0.01);

    /* In place, on interleaved coordinates. */
    double xy[NODES][2];
    for (int k = 0; k < NODES; k++) xy[k][0] = x[k], xy[k][1] = y[k];
    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, 2, 2 * (NX + 1)));
    OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, 2, 2 * (NX + 1)));
    OK(remap_rezone(r, xy[0], xy[0] + 1, monitor, xy[0], xy[0] + 1));
    for (int k = 0; k < NODES; k++) CHECK(xy[k][0] == x_out[k] && xy[k][1] == y_out[k]);
}

static void obeys_its_options(remap_t *r) {
    double x_out[NODES], y_out[NODES], move;
    int32_t outcome;
    OK(remap_set_rezone_passes(r, 2));
    OK(remap_set_rezone_tolerance(r, 0));
    OK(remap_set_rezone_smoothing(r, 0.5));
    OK(remap_set_rezone_max_move(r, 0.25));
    OK(remap_set_rezone_boundary(r, REMAP_SIDE_J_LOW, REMAP_NODES_FIXED));
    OK(remap_rezone(r, x, y, monitor, x_out, y_out));
    OK(remap_get_rezone_report(r, &outcome, NULL, NULL, &move));
    CHECK(outcome == REMAP_OUTCOME_CAPPED && move > 0.2 && move <= 0.25);
    CHECK_SAME(x_out, x, NX + 1);

    double ones[CELLS];
    fill(ones, CELLS, 1);
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    OK(remap_set_rezone_volumes(r, 0));
    OK(remap_rezone(r, x, y, ones, x_out, y_out));
    CHECK_SAME(x_out, x, NODES);
}

static void smooths_without_a_monitor(remap_t *r) {
    double rough_x[NODES], rough_y[NODES];
    shaken_grid(NX, NY, 1, rough_x, rough_y);
    OK(remap_rezone(r, rough_x, rough_y, NULL, rough_x, rough_y));
    for (int k = 0; k < NODES; k++) CHECK_NEAR(rough_x[k], x[k], 0.07 / NX);
}

static void refuses_bad_input(remap_t *r) {
    double out[2 * NODES], untouched[2 * NODES], bad[CELLS];
    fill(out, 2 * NODES, -7);
    fill(untouched, 2 * NODES, -7);
    fill(bad, CELLS, 1);
    bad[2 * NX + 5] = 0;
    REFUSED(remap_rezone(r, x, y, bad, out, out + NODES), REMAP_ERROR_BAD_VALUE, "monitor is 0 in cell (5, 2)");
    REFUSED(remap_rezone(r, x, y, NULL, out, NULL), REMAP_ERROR_NULL_POINTER, "y_out");
    REFUSED(remap_rezone(r, x, y, NULL, out, out + 1), REMAP_ERROR_OVERLAPPING_ARRAYS, "x_out overlaps y_out");
    REFUSED(remap_set_rezone_passes(r, -3), REMAP_ERROR_BAD_OPTION, "passes is -3");
    REFUSED(remap_set_rezone_boundary(r, REMAP_SIDE_ALL, 9), REMAP_ERROR_BAD_OPTION, "REMAP_NODES_");
    REFUSED(remap_monitor_from_distance(9, out, 1, 2, out + 1), REMAP_ERROR_OVERLAPPING_ARRAYS, "distance");
    CHECK_SAME(out, untouched, 2 * NODES);
}

static void moves_a_box(void) {
    const int64_t cells[3] = {NX, 2, NY / 2};
    const double lower[3] = {0, 0, 0}, upper[3] = {1, 1, 1};
    enum { BOX_NODES = (NX + 1) * 3 * (NY / 2 + 1) };
    double nodes[BOX_NODES], velocities[BOX_NODES], far[CELLS];
    int32_t outcome;
    remap_box_t *b;
    REFUSED(remap_box_create(4, cells, lower, upper, &b), REMAP_ERROR_BAD_SIZE, "dimensions is 4");
    OK(remap_box_create(3, cells, lower, upper, &b));
    OK(remap_box_set_threads(b, 2));
    OK(remap_box_adapt(b, monitor, &outcome));
    OK(remap_box_get_nodes(b, nodes, NULL, NULL));
    CHECK(outcome == REMAP_OUTCOME_FINISHED);
    for (int k = 0; k < BOX_NODES; k++) CHECK_NEAR(nodes[k], exact(k % (NX + 1)), 2e-4);

    /* Far from any interface the monitor is constant, so the nodes go back. */
    fill(far, CELLS, -3);
    OK(remap_monitor_from_distance(CELLS, far, 0.1, 5, far));
    OK(remap_box_advance(b, far, 0.5, NULL));
    OK(remap_box_get_velocities(b, velocities, NULL, NULL));
    for (int i = 0; i <= NX; i++) CHECK_NEAR(velocities[i], (x[i] - exact(i)) / 0.5, 4e-4);
    REFUSED(remap_box_get_nodes(b, nodes, nodes, NULL), REMAP_ERROR_OVERLAPPING_ARRAYS, "y overlaps x");
    REFUSED(remap_box_adapt(b, NULL, NULL), REMAP_ERROR_NULL_POINTER, "monitor");
    remap_box_destroy(b);
}

int main(void) {
    void (*const tests[])(remap_t *) = {follows_a_monitor, obeys_its_options, smooths_without_a_monitor,
                                        refuses_bad_input};
    for (int k = 0; k < NODES; k++) x[k] = (double)(k % (NX + 1)) / NX, y[k] = (double)(k / (NX + 1)) / NY;
    for (int k = 0; k < CELLS; k++) centres[k] = (k % NX + 0.5) / NX;
    for (int k = 0; k < COUNT(tests); k++) {
        remap_t *r;
        OK(remap_create(NX, NY, &r));
        tests[k](r);
        remap_destroy(r);
    }
    moves_a_box();
    return 0;
}
