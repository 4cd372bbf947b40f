/* The swept methods: exact cases, a staggered state in sub-steps, a folded cell, and what they refuse.
 * swept.f90 is its twin. */

#define NX 10
#define NY 8
#include "support/problem.h"

typedef struct {
    double density[CELLS], energy[CELLS], u[NODES], v[NODES];
} gas;

static double x[NODES], y[NODES];

static int node_of(int cell, int corner) {
    static const int to_node[4] = {0, 1, NX + 2, NX + 1};
    return cell + cell / NX + to_node[corner];
}

/* The mean of 3 x - 2 y over a cell, from its first moments. */
static double linear_mean(const double *xs, const double *ys, int cell) {
    double area = 0, moment = 0;
    for (int k = 0; k < 4; k++) {
        int a = node_of(cell, k), b = node_of(cell, (k + 1) % 4);
        double cross = xs[a] * ys[b] - xs[b] * ys[a];
        area += cross;
        moment += cross * (3 * (xs[a] + xs[b]) - 2 * (ys[a] + ys[b]));
    }
    return moment / (3 * area);
}

static void linear_field_is_exact(remap_t *r) {
    double x_old[NODES], y_old[NODES], q[CELLS];
    shaken_grid(NX, NY, 1, x_old, y_old);
    for (int k = 0; k < CELLS; k++) q[k] = linear_mean(x_old, y_old, k);
    OK(remap_set_limiter(r, REMAP_LIMITER_NONE));
    OK(remap_set_grids(r, x_old, y_old, x, y));
    OK(remap_field(r, q, q));
    for (int k = 0; k < CELLS; k++) CHECK_NEAR(q[k], linear_mean(x, y, k), 1e-12);
    OK(remap_set_limiter(r, REMAP_LIMITER_DEFAULT));
}

/* A line of nodes moves a quarter of a cell, past a jump. */
static void jump_is_exact(remap_t *r) {
    double x_new[NODES], q[CELLS];
    for (int k = 0; k < NODES; k++) x_new[k] = x[k] + (k % (NX + 1) == 5 ? 0.25 / NX : 0);
    for (int k = 0; k < CELLS; k++) q[k] = k % NX < 5;
    OK(remap_set_grids(r, x, y, x_new, y));
    OK(remap_field(r, q, q));
    for (int k = 0; k < CELLS; k++) CHECK_NEAR(q[k], k % NX == 4 ? 0.8 : k % NX < 5, 1e-15);
}

static double total_energy(const gas *g, const double *volume) {
    double sum = 0;
    for (int k = 0; k < 4 * CELLS; k++) {
        int cell = k / 4, node = node_of(cell, k % 4);
        double kinetic = (g->u[node] * g->u[node] + g->v[node] * g->v[node]) / 2;
        sum += g->density[cell] * volume[cell] / 4 * (g->energy[cell] + kinetic);
    }
    return sum;
}

/* From the given nodes to the even ones. Returns the number of sub-steps. */
static int64_t state_is_conserved(remap_t *r, const double *x_old) {
    gas before, after;
    double old_volume[CELLS], new_volume[CELLS];
    int64_t substeps;
    for (int k = 0; k < CELLS; k++) before.density[k] = 1 + noise(k);
    for (int k = 0; k < CELLS; k++) before.energy[k] = noise(1000 + k);
    for (int k = 0; k < NODES; k++) before.u[k] = k % (NX + 1) % NX ? noise(2000 + k) : 0;
    for (int k = 0; k < NODES; k++) before.v[k] = k / (NX + 1) % NY ? noise(3000 + k) : 0;
    after = before;
    OK(remap_set_grids(r, x_old, y, x, y));
    OK(remap_get_volumes(r, old_volume, new_volume));
    OK(remap_get_substeps(r, &substeps));
    OK(remap_staggered(r, after.density, after.energy, after.u, after.v, 0, NULL));
    CHECK_NEAR(total(CELLS, new_volume, after.density, NULL), total(CELLS, old_volume, before.density, NULL), 1e-14);
    CHECK_NEAR(total_energy(&after, new_volume), total_energy(&before, old_volume), 1e-14);
    for (int k = 0; k < CELLS; k++) CHECK(after.density[k] >= 1 && after.density[k] <= 2 && after.energy[k] >= 0);
    for (int k = 0; k < NODES; k++) CHECK(after.u[k] >= 0 && after.u[k] <= 1);
    return substeps;
}

static void long_move(remap_t *r) {
    double x_old[NODES];
    for (int k = 0; k < NODES; k++) x_old[k] = x[k] + 0.8 * x[k] * (1 - x[k]);
    CHECK(state_is_conserved(r, x_old) >= 3);
}

/* A node has passed its neighbour, so that two cells cross themselves. It leaves the method OVERLAP. */
static void folded_cells(remap_t *r) {
    double x_old[NODES];
    memcpy(x_old, x, sizeof x);
    x_old[4 * (NX + 1) + 4] += 1.2 / NX;
    state_is_conserved(r, x_old);
    OK(remap_set_method(r, REMAP_METHOD_OVERLAP));
    REFUSED(remap_set_grids(r, x_old, y, x, y), REMAP_ERROR_TANGLED_CELL, "cell");
}

static void ghost_depths(remap_t *r) {
    int32_t layers, staggered_layers;
    OK(remap_get_ghost_depth(r, &layers, &staggered_layers));
    CHECK(layers == 2 && staggered_layers == 3);
    OK(remap_set_min_substeps(r, 2));
    OK(remap_get_ghost_depth(r, &layers, &staggered_layers));
    CHECK(layers == 4 && staggered_layers == 6);
    OK(remap_set_min_substeps(r, 1));
}

static void refusals(remap_t *grid, remap_t *polygons) {
    double x_flat[NODES];
    remap_t *transfer;
    REFUSED(remap_set_method(polygons, REMAP_METHOD_SWEPT_LOGICAL), REMAP_ERROR_UNSUPPORTED, "SWEPT or OVERLAP");
    OK(remap_create_transfer(grid, polygons, &transfer));
    REFUSED(remap_set_method(transfer, REMAP_METHOD_SWEPT), REMAP_ERROR_UNSUPPORTED, "OVERLAP");
    remap_destroy(transfer);

    for (int k = 0; k < NODES; k++) x_flat[k] = x[k % (NX + 1) == 5 ? k - 1 : k];
    OK(remap_set_method(grid, REMAP_METHOD_SWEPT));
    REFUSED(remap_set_grids(grid, x_flat, y, x, y), REMAP_ERROR_UNSUPPORTED, "no volume");
}

static void check_method(remap_t *r, int32_t method) {
    OK(remap_set_method(r, method));
    if (method == REMAP_METHOD_SWEPT) linear_field_is_exact(r);
    jump_is_exact(r);
    long_move(r);
    ghost_depths(r);
    folded_cells(r);
}

int main(void) {
    remap_t *grid, *polygons = as_polygons(0);
    for (int k = 0; k < NODES; k++) x[k] = (double)(k % (NX + 1)) / NX;
    for (int k = 0; k < NODES; k++) y[k] = (double)(k / (NX + 1)) / NY;
    OK(remap_create(NX, NY, &grid));
    check_method(grid, REMAP_METHOD_SWEPT);
    check_method(grid, REMAP_METHOD_SWEPT_LOGICAL);
    check_method(polygons, REMAP_METHOD_SWEPT);
    refusals(grid, polygons);
    remap_destroy(grid);
    remap_destroy(polygons);
    return 0;
}
