/* An area-weighted r-z host keeps its own momentum and energy, in any layout of its corner weights.
 * corner_weights.f90 is its twin. */

#define NX 7
#define NY 5
#include "support/problem.h"

enum { CORNERS = 4 * CELLS };

typedef struct {
    double mass[CELLS], energy[CELLS], u[NODES], v[NODES];
} gas;

static grids nodes;
static double old_shares[CORNERS], new_shares[CORNERS];

static int node_of(int corner) {
    static const int to_node[4] = {0, 1, NX + 2, NX + 1};
    return corner / 4 + corner / 4 / NX + to_node[corner % 4];
}

static void share_by_radius(const double *radius, double *shares) {
    for (int k = 0; k < CORNERS; k++) {
        double sum = 0;
        for (int other = k - k % 4; other < k - k % 4 + 4; other++) sum += radius[node_of(other)];
        shares[k] = radius[node_of(k)] / sum;
    }
}

static gas start(void) {
    gas g;
    for (int k = 0; k < CELLS; k++) g.mass[k] = 0.5 + noise(k);
    for (int k = 0; k < CELLS; k++) g.energy[k] = 2 + noise(1000 + k);
    for (int k = 0; k < NODES; k++) g.u[k] = noise(2000 + k);
    for (int k = 0; k < NODES; k++) g.v[k] = noise(3000 + k);
    return g;
}

static gas remapped(remap_t *r) {
    gas g = start();
    OK(remap_staggered(r, g.mass, g.energy, g.u, g.v, 0, NULL));
    return g;
}

static int gives(remap_t *r, const gas *wanted) {
    gas g = remapped(r);
    return memcmp(&g, wanted, sizeof g) == 0;
}

static double axial_momentum(const gas *g, const double *shares) {
    double sum = 0;
    for (int k = 0; k < CORNERS; k++) sum += shares[k] * g->mass[k / 4] * g->v[node_of(k)];
    return sum;
}

static double total_energy(const gas *g, const double *shares) {
    double sum = 0;
    for (int k = 0; k < CORNERS; k++) {
        double u = g->u[node_of(k)], v = g->v[node_of(k)];
        sum += shares[k] * g->mass[k / 4] * (g->energy[k / 4] + (u * u + v * v) / 2);
    }
    return sum;
}

static void set_grids(remap_t *r) { OK(remap_set_grids(r, nodes.at[0], nodes.at[1], nodes.at[2], nodes.at[3])); }

/* Returns the remapped gas. */
static gas conserves(remap_t *r) {
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    OK(remap_set_totals(r, REMAP_QUANTITY_DENSITY, 1));
    REFUSED(remap_set_corner_weights(r, old_shares, new_shares), REMAP_ERROR_OUT_OF_ORDER, "set_grids");
    set_grids(r);
    OK(remap_set_corner_weights(r, old_shares, new_shares));
    gas before = start(), after = remapped(r);
    double momentum = axial_momentum(&before, old_shares), energy = total_energy(&before, old_shares);
    CHECK_NEAR(axial_momentum(&after, new_shares), momentum, 1e-13 * momentum);
    CHECK_NEAR(total_energy(&after, new_shares), energy, 1e-13 * energy);
    return after;
}

static void refusals(remap_t *r, const gas *wanted) {
    double bad[CORNERS];
    double *corner = bad + 4 * (2 * NX + 3) + 1;
    memcpy(bad, old_shares, sizeof bad);
    *corner = NAN;
    REFUSED(remap_set_corner_weights(r, bad, old_shares), REMAP_ERROR_NOT_FINITE,
            "old_shares is NaN in the corner of cell (3, 2) at node (4, 2)");
    *corner = -0.25;
    REFUSED(remap_set_corner_weights(r, new_shares, bad), REMAP_ERROR_BAD_VALUE, "new_shares is -2.5e-1 in the corner");
    fill(corner - 1, 4, 0.5);
    REFUSED(remap_set_corner_weights(r, new_shares, bad), REMAP_ERROR_BAD_VALUE,
            "new_shares add up to 2e0 in cell (3, 2)");
    REFUSED(remap_set_corner_weights(r, old_shares, NULL), REMAP_ERROR_NULL_POINTER, "new_shares");
    REFUSED(remap_set_corner_weights(r, NULL, new_shares), REMAP_ERROR_NULL_POINTER, "old_shares");
    CHECK(gives(r, wanted));
}

static void layouts(remap_t *r, const gas *wanted) {
    /* shares[4][NY][NX][2], clockwise, with the old and the new side by side. */
    const int64_t offsets[4] = {0, 6 * CELLS, 4 * CELLS, 2 * CELLS}, strides[2] = {2, 2 * NX};
    double both[2 * CORNERS];
    for (int k = 0; k < CORNERS; k++) {
        both[offsets[k % 4] + k / 4 * 2] = old_shares[k];
        both[offsets[k % 4] + k / 4 * 2 + 1] = new_shares[k];
    }
    set_grids(r);
    OK(remap_set_corner_layout(r, offsets, strides));
    OK(remap_set_corner_weights(r, both, both + 1));
    fill(both, COUNT(both), NAN);
    CHECK(gives(r, wanted));

    for (int k = 0; k < CORNERS; k++) {
        both[2 * k] = old_shares[k];
        both[2 * k + 1] = new_shares[k];
    }
    set_grids(r);
    OK(remap_set_strides(r, REMAP_ARRAY_CORNER_FIELD, 2, 8 * NX));
    OK(remap_set_corner_weights(r, both, both + 1));
    CHECK(gives(r, wanted));
    OK(remap_set_strides(r, REMAP_ARRAY_CORNER_FIELD, 1, 4 * NX));
}

static void clearing(remap_t *r, const gas *weighted) {
    set_grids(r);
    CHECK(!gives(r, weighted));
    gas equal = remapped(r);
    OK(remap_set_corner_weights(r, old_shares, new_shares));
    CHECK(gives(r, weighted));
    OK(remap_set_corner_weights(r, NULL, NULL));
    CHECK(gives(r, &equal));
}

int main(void) {
    shaken_grid(NX, NY, 1, nodes.at[0], nodes.at[1]);
    shaken_grid(NX, NY, 2, nodes.at[2], nodes.at[3]);
    share_by_radius(nodes.at[0], old_shares);
    share_by_radius(nodes.at[2], new_shares);

    remap_t *grid, *polygons = as_polygons(1);
    OK(remap_create(NX, NY, &grid));
    gas wanted = conserves(grid);
    conserves(polygons);
    refusals(grid, &wanted);
    layouts(grid, &wanted);
    clearing(grid, &wanted);
    remap_destroy(grid);
    remap_destroy(polygons);
    return 0;
}
