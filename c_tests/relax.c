/* Local relaxation. One node of a grid of unit squares has been pushed past its neighbour. */

#include "support/check.h"

enum { N = 8, CELLS = N * N, ROW = N + 1, NODES = ROW * ROW, MIDDLE = NODES / 2 };

static double x[NODES], y[NODES], folded[NODES];

static int32_t outcome_of(remap_t *r) {
    int32_t outcome;
    OK(remap_get_rezone_report(r, &outcome, NULL, NULL, NULL));
    return outcome;
}

static void undoes_a_fold(remap_t *r) {
    double x_out[NODES], y_out[NODES];
    OK(remap_relax(r, x, y, NULL, NULL, x_out, y_out, NULL));
    CHECK_SAME(x_out, x, NODES);
    CHECK(outcome_of(r) == REMAP_OUTCOME_CONVERGED);
    OK(remap_relax(r, folded, y, NULL, NULL, x_out, y_out, NULL));
    CHECK(x_out[MIDDLE + 1] - x_out[MIDDLE] > 0.4 && y_out[MIDDLE] == y[MIDDLE]);
    CHECK_SAME(x_out, x, 2 * ROW);
    OK(remap_set_grids(r, x, y, x_out, y_out));

    /* A pass at a time, in place, on interleaved coordinates. */
    double xy[NODES][2];
    for (int k = 0; k < NODES; k++) xy[k][0] = folded[k], xy[k][1] = y[k];
    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, 2, 2 * ROW));
    OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, 2, 2 * ROW));
    OK(remap_set_rezone_passes(r, 1));
    OK(remap_relax(r, xy[0], xy[0] + 1, NULL, NULL, xy[0], xy[0] + 1, NULL));
    for (int pass = 1; pass < 10; pass++) OK(remap_relax_more(r, xy[0], xy[0] + 1, NULL));
    for (int k = 0; k < NODES; k++) CHECK(xy[k][0] == x_out[k] && xy[k][1] == y_out[k]);
}

static void obeys_its_options(remap_t *r) {
    double x_out[NODES], y_out[NODES], squeezed[NODES], monitor[CELLS];
    const int32_t pinned[] = {MIDDLE, MIDDLE + 1};
    OK(remap_set_rezone_pinned(r, COUNT(pinned), pinned));
    OK(remap_relax(r, folded, y, NULL, NULL, x_out, y_out, NULL));
    CHECK(x_out[MIDDLE] == folded[MIDDLE] && outcome_of(r) == REMAP_OUTCOME_TANGLED);
    OK(remap_set_rezone_pinned(r, 0, NULL));

    /* Compression by 4 has the quality 8 / 17. */
    for (int k = 0; k < NODES; k++) squeezed[k] = x[k] < 4 ? 3 + x[k] / 4 : x[k];
    OK(remap_set_rezone_threshold(r, 0.47));
    OK(remap_relax(r, squeezed, y, NULL, NULL, x_out, y_out, NULL));
    CHECK_SAME(x_out, squeezed, NODES);
    OK(remap_set_rezone_threshold(r, 0.48));
    OK(remap_relax(r, squeezed, y, NULL, NULL, x_out, y_out, NULL));
    CHECK(x_out[MIDDLE] > squeezed[MIDDLE]);
    OK(remap_set_rezone_compression(r, 4));
    OK(remap_relax(r, squeezed, y, NULL, NULL, x_out, y_out, NULL));
    CHECK_SAME(x_out, squeezed, NODES);

    for (int k = 0; k < CELLS; k++) monitor[k] = k % N < N / 2 ? 2 : 1;
    OK(remap_set_rezone_reference(r, NULL, NULL, NULL));
    OK(remap_relax(r, x, y, NULL, monitor, x_out, y_out, NULL));
    CHECK(x_out[MIDDLE] < x[MIDDLE] - 0.5);
}

static void refuses_bad_input(remap_t *r) {
    double out[2 * NODES], untouched[2 * NODES], bad[CELLS];
    const int32_t beyond[] = {0, NODES};
    fill(out, 2 * NODES, -7);
    fill(untouched, 2 * NODES, -7);
    fill(bad, CELLS, 1);
    bad[2 * N + 5] = 0;
    REFUSED(remap_relax_more(r, out, out + NODES, NULL), REMAP_ERROR_OUT_OF_ORDER, "call relax first");
    REFUSED(remap_relax(r, x, y, NULL, bad, out, out + NODES, NULL), REMAP_ERROR_BAD_VALUE, "0 in cell (5, 2)");
    REFUSED(remap_relax(r, x, y, y, NULL, out, out + NODES, NULL), REMAP_ERROR_BAD_VALUE, "z is not NULL");
    REFUSED(remap_relax(r, x, y, NULL, NULL, out, NULL, NULL), REMAP_ERROR_NULL_POINTER, "y_out");
    REFUSED(remap_relax(r, x, y, NULL, NULL, out, out + 1, NULL), REMAP_ERROR_OVERLAPPING_ARRAYS, "overlaps");
    REFUSED(remap_set_rezone_reference(r, x, x, NULL), REMAP_ERROR_TANGLED_CELL, "reference mesh has no volume");
    REFUSED(remap_set_rezone_reference(r, x, NULL, NULL), REMAP_ERROR_NULL_POINTER, "y is NULL");
    REFUSED(remap_set_rezone_pinned(r, 2, beyond), REMAP_ERROR_BAD_VALUE, "element 1 is 81");
    REFUSED(remap_set_rezone_pinned(r, -1, beyond), REMAP_ERROR_BAD_SIZE, "n_nodes is -1");
    CHECK_SAME(out, untouched, 2 * NODES);
}

int main(void) {
    void (*const tests[])(remap_t *) = {undoes_a_fold, obeys_its_options, refuses_bad_input};
    for (int k = 0; k < NODES; k++) x[k] = folded[k] = k % ROW, y[k] = k / ROW;
    folded[MIDDLE] += 1.25;
    for (int k = 0; k < COUNT(tests); k++) {
        remap_t *r;
        OK(remap_create(N, N, &r));
        OK(remap_set_rezone_reference(r, x, y, NULL));
        tests[k](r);
        remap_destroy(r);
    }
    return 0;
}
