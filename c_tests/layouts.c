/* However a host stores its arrays, it gets the bits of packed arrays, and its padding is untouched. */

enum { NX = 13, NY = 9 };
#include "support/problem.h"

enum { CAPACITY = 8192 };

/* Element (i, j) of array k is at first + i * along_i + j * along_j + k * gap. */
typedef struct {
    int first, along_i, along_j, gap;
} layout;

static grids nodes;
static state cells, wanted;
static double node_store[CAPACITY], cell_store[CAPACITY], wanted_store[CAPACITY];

/* The padding is NaN, which the library would refuse if it read it. */
static void scatter(double *store, layout to, const void *packed, int arrays, int ni, int nj) {
    fill(store, CAPACITY, NAN);
    for (int k = 0; k < arrays * ni * nj; k++) {
        int at = to.first + k % ni * to.along_i + k / ni % nj * to.along_j + k / (ni * nj) * to.gap;
        CHECK(at >= 0 && at < CAPACITY && isnan(store[at]));
        store[at] = ((const double *)packed)[k];
    }
}

/* Frees the handle. */
static void compare(remap_t *r, layout of_nodes, layout of_cells) {
    pose(&nodes, &cells);
    wanted = cells;
    solve(r, &nodes, &wanted);
    CHECK(memcmp(&wanted, &cells, sizeof cells) != 0);
    scatter(node_store, of_nodes, &nodes, 4, NX + 1, NY + 1);
    scatter(cell_store, of_cells, &cells, 1 + TRACERS, NX, NY);
    scatter(wanted_store, of_cells, &wanted, 1 + TRACERS, NX, NY);

    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, of_nodes.along_i, of_nodes.along_j));
    OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, of_nodes.along_i, of_nodes.along_j));
    OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, of_cells.along_i, of_cells.along_j));
    OK(remap_set_strides(r, REMAP_ARRAY_TRACER, of_cells.along_i, of_cells.along_j));
    const double *x = node_store + of_nodes.first;
    OK(remap_set_grids(r, x, x + of_nodes.gap, x + 2 * of_nodes.gap, x + 3 * of_nodes.gap));
    carry(r, cell_store + of_cells.first, of_cells.gap);
    CHECK_SAME(cell_store, wanted_store, CAPACITY);
    remap_destroy(r);
}

static remap_t *as_grid(void) {
    remap_t *r;
    OK(remap_create(NX, NY, &r));
    return r;
}

/* Two ghost layers, and a leading dimension of their own for cells and for nodes. */
static void structured_fortran(void) {
    remap_t *r = as_grid();
    OK(remap_set_ghosts(r, REMAP_SIDE_ALL, 2));
    compare(r, (layout){3, 1, NX + 4, 200}, (layout){5, 1, NX + 2, 150});
}

/* A fixed rectangular grid, kept as its two axes. */
static void two_axes(void) {
    double x[NX + 1], y[NY + 1];
    pose(&nodes, &cells);
    for (int k = 0; k < NODES; k++) {
        int i = k % (NX + 1), j = k / (NX + 1);
        nodes.at[2][k] = x[i] = pow((double)i / NX, 1.1);
        nodes.at[3][k] = y[j] = (double)j / NY;
    }
    remap_t *r = as_grid();
    wanted = cells;
    solve(r, &nodes, &wanted);
    OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, 1, 0));
    OK(remap_set_grids(r, nodes.at[0], nodes.at[1], x, y));
    carry(r, (double *)&cells, CELLS);
    CHECK(memcmp(&cells, &wanted, sizeof cells) == 0);
    remap_destroy(r);
}

/* Quadrilaterals counted from 1, with ghosts after the owned cells. */
static void unstructured_fortran(void) {
    remap_t *r = as_polygons(1);
    OK(remap_set_ghost_cells(r, 3 * NX, 3));
    compare(r, (layout){0, 1, NX + 1, NODES + 3}, (layout){0, 1, NX, CELLS + 5});
}

/* r-z polygons, with the coordinates interleaved and a record for each cell. */
static void unstructured_cpp(void) {
    remap_t *r = as_polygons(0);
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    compare(r, (layout){0, 4, 4 * (NX + 1), 1}, (layout){1, 14, 14 * NX, 1});
}

/* r-z, in arrays [i][j][component]. */
static void structured_c(void) {
    remap_t *r = as_grid();
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    compare(r, (layout){0, 5 * (NY + 2), 5, 1}, (layout){2, 13 * (NY + 1), 13, 1});
}

static void backwards(void) {
    compare(as_grid(), (layout){1000, -1, 20, 300}, (layout){CAPACITY - 1, -2, -2 * NX - 1, -400});
}

/* An array of one element has no strides to speak of. */
static void one_cell(void) {
    double x[] = {0, 1, 0, 1}, y[] = {0, 0, 1, 1}, field[] = {3, 0};
    remap_t *r;
    OK(remap_create(1, 1, &r));
    OK(remap_set_grids(r, x, y, x, y));
    OK(remap_field(r, field, field));
    OK(remap_field(r, field, field + 1));
    CHECK(field[1] == 3);
    REFUSED(remap_get_volumes(r, field, field), REMAP_ERROR_OVERLAPPING_ARRAYS, "overlaps");
    remap_destroy(r);
}

int main(void) {
    structured_fortran();
    two_axes();
    unstructured_fortran();
    unstructured_cpp();
    structured_c();
    backwards();
    one_cell();
}
