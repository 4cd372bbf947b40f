/* Each mistake has its own status and a message that names the place. It leaves the outputs untouched and
 * the handle usable. */

#include "support/check.h"

enum { NX = 5, NY = 4, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1) };
enum { CELL_3_2 = 2 * NX + 3, NODE_3_2 = 2 * (NX + 1) + 3 };

static remap_t *r;
static double x[NODES], y[NODES], x_new[NODES], y_new[NODES];
static struct {
    double density[CELLS], a[CELLS], b[CELLS];
} old, new, before, right;
static const double *in[2];
static double *out[2];

#define UNTOUCHED(call, status, words) \
    (REFUSED(call, status, words), CHECK(memcmp(&new, &before, sizeof new) == 0))

static int32_t set_grids(void) {
    return remap_set_grids(r, x, y, x_new, y_new);
}

static int32_t carry(void) {
    return remap_tracers(r, old.density, new.density, 2, in, out);
}

static void mend_arguments(void) {
    shaken_grid(NX, NY, 1, x, y);
    shaken_grid(NX, NY, 2, x_new, y_new);
    for (int k = 0; k < CELLS; k++) {
        old.density[k] = 1 + noise(k), old.a[k] = noise(k + 100), old.b[k] = -noise(k + 200);
        new.density[k] = new.a[k] = new.b[k] = -7;
    }
    in[0] = old.a, in[1] = old.b, out[0] = new.a, out[1] = new.b;
    before = new;
}

static void null_pointers(void) {
    const int32_t status = REMAP_ERROR_NULL_POINTER;
    REFUSED(remap_create(NX, NY, NULL), status, "out is NULL");
    REFUSED(remap_set_order(NULL, 1), status, "r is NULL");
    UNTOUCHED(remap_field(NULL, old.a, new.a), status, "r is NULL");
    UNTOUCHED(remap_field(r, NULL, new.a), status, "in is NULL");
    UNTOUCHED(remap_field(r, old.a, NULL), status, "out is NULL");
    UNTOUCHED(remap_field(r, old.a, (double *)((uintptr_t)new.a + 4)), status, "out is not aligned");
    UNTOUCHED(remap_tracers(r, NULL, new.density, 2, in, out), status, "density_in is NULL");
    UNTOUCHED(remap_tracers(r, old.density, NULL, 2, in, out), status, "density_out is NULL");
    UNTOUCHED(remap_tracers(r, old.density, new.density, 2, NULL, out), status, "in is NULL");
    out[1] = NULL;
    UNTOUCHED(carry(), status, "out[1] is NULL");
    REFUSED(remap_get_simd(r, NULL), status, "simd is NULL");
    OK(remap_get_volumes(r, NULL, NULL));
    OK(remap_get_motion(r, NULL, NULL, NULL));
    OK(remap_tracers(r, old.density, new.density, 0, NULL, NULL));
    REFUSED(remap_set_grids(r, x, y, NULL, y_new), status, "x_new is NULL");
    remap_destroy(NULL);
}

static void bad_sizes(void) {
    const int32_t status = REMAP_ERROR_BAD_SIZE;
    remap_t *made = r;
    REFUSED(remap_create(0, 4, &made), status, "nx, ny are 0, 4");
    REFUSED(remap_create(4, -1, &made), status, "ny is -1");
    REFUSED(remap_create(50000, 50000, &made), status, "at most 2147483647 nodes");
    REFUSED(remap_create(INT64_MAX, INT64_MAX, &made), status, "at most 2147483647 nodes");
    CHECK(made == r);
    UNTOUCHED(remap_tracers(r, old.density, new.density, -1, in, out), status, "n is -1");
    UNTOUCHED(remap_tracers(r, old.density, new.density, INT64_MAX, in, out), status, "at most");
    REFUSED(remap_set_ghosts(r, REMAP_SIDE_ALL, 2), status, "no owned cell of ny = 4");
    REFUSED(remap_set_ghosts(r, REMAP_SIDE_I_LOW, -1), status, "layers is -1");
    REFUSED(remap_set_strides(r, REMAP_ARRAY_TRACER, INT64_MIN, 1), status, "no array is so large");
}

static void bad_options(void) {
    const int32_t status = REMAP_ERROR_BAD_OPTION;
    REFUSED(remap_set_order(r, 3), status, "order is 3");
    REFUSED(remap_set_limiter(r, 99), status, "limiter is 99, which is not one of the REMAP_LIMITER_");
    REFUSED(remap_set_geometry(r, -1), status, "geometry is -1");
    REFUSED(remap_set_boundary(r, 5, REMAP_BOUNDARY_OPEN), status, "side is 5");
    REFUSED(remap_set_boundary(r, REMAP_SIDE_ALL, 99), status, "kind is 99");
    REFUSED(remap_set_strides(r, 99, 1, 1), status, "which is 99");
    REFUSED(remap_set_steepness(r, NAN), status, "steepness is NaN");
    REFUSED(remap_set_wall_tolerance(r, -1), status, "is -1");
    REFUSED(remap_set_threads(r, -2), status, "threads is -2");
    REFUSED(remap_set_simd(r, 99), status, "simd is 99");
    REFUSED(remap_set_index_base(r, 2), status, "index_base is 2");
    REFUSED(remap_set_ghost_cells(r, 1, 1), REMAP_ERROR_UNSUPPORTED, "polygon meshes");
    UNTOUCHED(remap_get_coverage(r, new.a, new.b), REMAP_ERROR_UNSUPPORTED, "transfer between two meshes");
    OK(carry());
}

static void bad_values(void) {
    const int32_t status = REMAP_ERROR_NOT_FINITE;
    old.b[CELL_3_2] = NAN;
    UNTOUCHED(carry(), status, "in[1] is NaN in cell (3, 2)");
    UNTOUCHED(remap_field(r, old.b, new.b), status, "in is NaN in cell (3, 2)");
    OK(remap_set_index_base(r, 1));
    UNTOUCHED(carry(), status, "in[2] is NaN in cell (4, 3)");
    OK(remap_set_index_base(r, 0));
    old.b[CELL_3_2] = 1e300;
    UNTOUCHED(carry(), status, "in[1] is 1e300 in cell (3, 2)");
    old.density[CELLS - 1] = INFINITY;
    UNTOUCHED(carry(), status, "density_in is inf in cell (4, 3)");
    old.density[CELLS - 1] = -1e-300;
    UNTOUCHED(carry(), REMAP_ERROR_NEGATIVE_DENSITY, "density_in is -1e-300 in cell (4, 3)");
    y_new[NODE_3_2] = -INFINITY;
    REFUSED(set_grids(), status, "y_new is -inf at node (3, 2)");
    x[0] = NAN;
    REFUSED(set_grids(), status, "x_old is NaN at node (0, 0)");
}

static void bad_grids(void) {
    x_new[NODE_3_2] += 2.0 / NX;
    REFUSED(set_grids(), REMAP_ERROR_TANGLED_CELL, "x_new, y_new: cell (3, 1)");
    REFUSED(remap_set_grids(r, x_new, y_new, x, y), REMAP_ERROR_TANGLED_CELL, "x_old, y_old: cell (3, 1)");

    for (int k = 0; k < NODES; k++) x_new[k] = x[k] + 0.5 / NX, y_new[k] = y[k];
    REFUSED(set_grids(), REMAP_ERROR_BOUNDARY_MOVED, "side I_");
    CHECK(strstr(remap_last_error(), "make it OPEN") != NULL);

    OK(remap_set_boundary(r, REMAP_SIDE_I_LOW, REMAP_BOUNDARY_PERIODIC));
    REFUSED(set_grids(), REMAP_ERROR_NOT_PERIODIC, "side I_HIGH must be periodic too");
    OK(remap_set_boundary(r, REMAP_SIDE_I_HIGH, REMAP_BOUNDARY_PERIODIC));
    REFUSED(set_grids(), REMAP_ERROR_NOT_PERIODIC, "node (5, 1) is not node (0, 1) moved by the period");
    OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_CLOSED));
}

static void overlapping_arrays(void) {
    const int32_t status = REMAP_ERROR_OVERLAPPING_ARRAYS;
    UNTOUCHED(remap_field(r, new.a, new.a + 1), status, "out overlaps in");
    UNTOUCHED(remap_field(r, new.a + CELLS - 1, new.a), status, "out overlaps in");
    UNTOUCHED(remap_get_volumes(r, new.a, new.a), status, "old_volumes overlaps new_volumes");
    out[1] = new.a;
    UNTOUCHED(carry(), status, "out[1] overlaps out[0]");
    out[1] = new.density;
    UNTOUCHED(carry(), status, "out[1] overlaps density_out");
    out[1] = new.b, in[1] = new.a;
    UNTOUCHED(carry(), status, "out[0] overlaps in[1]");
    OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, 1, NX - 1));
    UNTOUCHED(remap_field(r, old.a, new.a), status, "out: strides (1, 4)");
    OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, 1, NX));
}

static void out_of_order(void) {
    const int32_t status = REMAP_ERROR_OUT_OF_ORDER;
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    UNTOUCHED(carry(), status, "the geometry has changed");
    OK(remap_set_geometry(r, REMAP_GEOMETRY_PLANAR));
    OK(set_grids());
    REFUSED(remap_set_grids(r, x, y, x_new, NULL), REMAP_ERROR_NULL_POINTER, "y_new");
    UNTOUCHED(carry(), status, "its last call failed");
    UNTOUCHED(remap_field(r, old.a, new.a), status, "its last call failed");
    UNTOUCHED(remap_get_volumes(r, new.a, new.b), status, "its last call failed");
    UNTOUCHED(remap_get_motion(r, new.a, NULL, new.b), status, "its last call failed");
}

int main(void) {
    CHECK(strcmp(remap_last_error(), "") == 0);
    mend_arguments();
    OK(remap_create(NX, NY, &r));
    UNTOUCHED(carry(), REMAP_ERROR_OUT_OF_ORDER, "call set_grids first");
    OK(set_grids());
    OK(carry());
    right = new;

    void (*const mistakes[])(void) = {null_pointers, bad_sizes,          bad_options, bad_values,
                                      bad_grids,     overlapping_arrays, out_of_order};
    for (int k = 0; k < COUNT(mistakes); k++) {
        mend_arguments();
        mistakes[k]();
        mend_arguments();
        OK(set_grids());
        OK(carry());
        CHECK(memcmp(&new, &right, sizeof new) == 0);
    }
    remap_destroy(r);
}
