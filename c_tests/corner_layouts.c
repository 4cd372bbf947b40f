/* However a host orders a grid's corner masses, it gets the bits of the default order, and nothing between
 * them is touched. corner_layouts.f90 is its twin. */

#include "support/check.h"

enum { NX = 7, NY = 5, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1), STORE = 16 * CELLS };

static const double PADDING = -7;
static double energy[CELLS], u[NODES], v[NODES], store[STORE];
static double wanted[4 * CELLS], wanted_u[NODES], wanted_energy[CELLS];

typedef struct {
    int64_t first, offsets[4], strides[2];
} layout;

static double *corner(const layout *at, int k) {
    int cell = k / 4;
    return store + at->first + at->offsets[k % 4] + cell % NX * at->strides[0] + cell / NX * at->strides[1];
}

static void start(const layout *at) {
    fill(store, STORE, PADDING);
    for (int k = 0; k < 4 * CELLS; k++) *corner(at, k) = 0.5 + noise(k);
    for (int k = 0; k < CELLS; k++) energy[k] = 2 + noise(1000 + k);
    for (int k = 0; k < NODES; k++) u[k] = noise(2000 + k);
    for (int k = 0; k < NODES; k++) v[k] = noise(3000 + k);
}

static double momentum(const layout *at) {
    static const int to_node[4] = {0, 1, NX + 2, NX + 1};
    double sum = 0;
    for (int k = 0; k < 4 * CELLS; k++) sum += *corner(at, k) * u[k / 4 + k / 4 / NX + to_node[k % 4]];
    return sum;
}

static void expect_the_same(remap_t *r, const layout *at) {
    start(at);
    double before = momentum(at);
    OK(remap_staggered_corners(r, store + at->first, energy, u, v, 0, NULL));
    CHECK_NEAR(momentum(at), before, 1e-13 * before);
    CHECK_SAME(u, wanted_u, NODES);
    CHECK_SAME(energy, wanted_energy, CELLS);
    for (int k = 0; k < 4 * CELLS; k++) CHECK_SAME(corner(at, k), wanted + k, 1);
    int written = 0;
    for (int k = 0; k < STORE; k++) written += store[k] != PADDING;
    CHECK(written == 4 * CELLS);
}

static void aliasing(remap_t *r) {
    /* The fifth of each cell's six numbers is free for its energy, and the fourth is not. */
    const layout records = {0, {0, 3, 2, 1}, {6, 6 * NX}};
    start(&records);
    for (int k = 0; k < CELLS; k++) store[6 * k + 4] = energy[k];
    OK(remap_set_corner_layout(r, records.offsets, records.strides));
    OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, 6, 6 * NX));
    REFUSED(remap_staggered_corners(r, store, store + 3, u, v, 0, NULL), REMAP_ERROR_OVERLAPPING_ARRAYS,
            "corner_masses[1]");
    OK(remap_staggered_corners(r, store, store + 4, u, v, 0, NULL));
    for (int k = 0; k < CELLS; k++) CHECK_SAME(store + 6 * k + 4, wanted_energy + k, 1);
    OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, 1, NX));

    const layout overlapping[] = {
        {0, {0, 1, 2, 2}, {4, 4 * NX}},
        {0, {0, 1, 2, 4}, {4, 4 * NX}},
        {0, {0, 1, 2, 3}, {4, 4}},
        {0, {0, CELLS, 2 * CELLS, 3 * CELLS - 1}, {1, NX}},
    };
    for (int k = 0; k < COUNT(overlapping); k++) {
        fill(store, STORE, 1);
        OK(remap_set_corner_layout(r, overlapping[k].offsets, overlapping[k].strides));
        REFUSED(remap_staggered_corners(r, store, energy, u, v, 0, NULL), REMAP_ERROR_OVERLAPPING_ARRAYS,
                "corner_masses[");
        for (int at = 0; at < STORE; at++) CHECK(store[at] == 1);
    }
}

static void refusals(remap_t *r, const layout *at) {
    const int64_t far[4] = {0, 1, 2, INT64_MIN};
    OK(remap_set_corner_layout(r, at->offsets, at->strides));
    REFUSED(remap_set_corner_layout(r, NULL, at->strides), REMAP_ERROR_NULL_POINTER, "offsets");
    REFUSED(remap_set_corner_layout(r, at->offsets, NULL), REMAP_ERROR_NULL_POINTER, "strides");
    REFUSED(remap_set_corner_layout(r, far, at->strides), REMAP_ERROR_BAD_SIZE, "no array is so large");
    REFUSED(remap_set_corner_layout(r, at->offsets, far + 2), REMAP_ERROR_BAD_SIZE, "no array is so large");
    REFUSED(remap_staggered_corners(r, NULL, energy, u, v, 0, NULL), REMAP_ERROR_NULL_POINTER, "corner_masses");
    start(at);
    *corner(at, 4 * (2 * NX + 3) + 1) = NAN;
    REFUSED(remap_staggered_corners(r, store + at->first, energy, u, v, 0, NULL), REMAP_ERROR_NOT_FINITE,
            "corner_masses is NaN in the corner of cell (3, 2) at node (4, 2)");
    expect_the_same(r, at);

    const int32_t three = 3, nodes[3] = {0, 1, 2};
    remap_t *triangle;
    OK(remap_create_polygons(3, 1, &three, nodes, 0, &triangle));
    REFUSED(remap_set_corner_layout(triangle, at->offsets, at->strides), REMAP_ERROR_UNSUPPORTED, "cell_nodes");
    remap_destroy(triangle);
}

int main(void) {
    const layout layouts[] = {
        {0, {0, 1, 2, 3}, {4, 4 * NX}},                 /* the default */
        {0, {0, 3, 2, 1}, {4, 4 * NX}},                 /* clockwise */
        {0, {0, CELLS, 2 * CELLS, 3 * CELLS}, {1, NX}}, /* m[4][NY][NX] */
        {0, {0, NX, 3 * NX, 2 * NX}, {1, 4 * NX}},      /* m[NY][2][2][NX] */
        {0, {0, 1, 2 * NX + 1, 2 * NX}, {2, 4 * NX}},   /* m[2 NY][2 NX] */
        {9, {2, 1, 0, 3}, {5 * NY + 3, 5}},             /* j fastest, within a larger array */
        {STORE - 1, {0, -1, -2, -3}, {-4, -8 * NX}},    /* backwards */
    };
    double x_old[NODES], y_old[NODES], x_new[NODES], y_new[NODES];
    remap_t *r;
    shaken_grid(NX, NY, 1, x_old, y_old);
    shaken_grid(NX, NY, 2, x_new, y_new);
    OK(remap_create(NX, NY, &r));
    OK(remap_set_grids(r, x_old, y_old, x_new, y_new));

    start(&layouts[0]);
    OK(remap_staggered_corners(r, store, energy, u, v, 0, NULL));
    CHECK(store[0] != 0.5 + noise(0));
    memcpy(wanted, store, sizeof wanted);
    memcpy(wanted_u, u, sizeof u);
    memcpy(wanted_energy, energy, sizeof energy);

    for (int k = 0; k < COUNT(layouts); k++) {
        OK(remap_set_threads(r, 1 + k % 2));
        OK(remap_set_corner_layout(r, layouts[k].offsets, layouts[k].strides));
        expect_the_same(r, &layouts[k]);
    }
    aliasing(r);
    refusals(r, &layouts[5]);

    OK(remap_set_strides(r, REMAP_ARRAY_CORNER_FIELD, 1, 4 * NX));
    expect_the_same(r, &layouts[0]);
    remap_destroy(r);
    return 0;
}
