/* Meshes of polygons: an answer worked out by hand, agreement with the structured route, and bad lists. */

enum { NX = 7, NY = 6 };
#include "support/problem.h"

/*  5---6---7    A pentagon, a square listed clockwise, and two triangles, one with a node twice.
 *  |   | / |    Nodes 1, 4 and 6 lie on x = 1, and move to x = 1.5.
 *  |   4---3
 *  0---1---2  */
static const int32_t counts[] = {5, 4, 4, 3}, corners[] = {0, 1, 4, 6, 5, 4, 7, 7, 6, 1, 4, 3, 2, 4, 3, 7};
static const double x[] = {0, 1, 2, 2, 1, 0, 1, 2}, y[] = {0, 0, 0, 1, 1, 2, 2, 2};

static void by_hand(void) {
    double x_new[] = {0, 1.5, 2, 2, 1.5, 0, 1.5, 2}, field[] = {1, 8, 4, 16}, volume[4];
    remap_t *r;
    OK(remap_create_polygons(8, 4, counts, corners, 0, &r));
    OK(remap_set_order(r, 1));
    OK(remap_set_grids(r, x, y, x_new, y));
    OK(remap_field(r, field, field));
    OK(remap_get_volumes(r, NULL, volume));
    const double volumes[] = {3, 0.25, 0.5, 0.25}, wanted[] = {3, 12, 4, 16};
    for (int k = 0; k < 4; k++) {
        CHECK_NEAR(volume[k], volumes[k], 1e-15);
        CHECK_NEAR(field[k], wanted[k], 1e-14);
    }

    /* One face moves out, which only an open face may. */
    const int32_t left[] = {5, 0}, inner[] = {1, 4};
    x_new[0] = x_new[5] = -1;
    REFUSED(remap_set_grids(r, x, y, x_new, y), REMAP_ERROR_BOUNDARY_MOVED, "cell 0");
    REFUSED(remap_set_boundary_faces(r, 1, inner, REMAP_BOUNDARY_OPEN), REMAP_ERROR_BAD_CONNECTIVITY,
            "face 0");
    OK(remap_set_boundary_faces(r, 1, left, REMAP_BOUNDARY_OPEN));
    OK(remap_set_grids(r, x, y, x_new, y));
    fill(field, 4, 3);
    OK(remap_field(r, field, field));
    CHECK_NEAR(field[0], 3, 1e-15);

    const int64_t ids[] = {10, 20, 30, 20};
    REFUSED(remap_set_global_ids(r, ids), REMAP_ERROR_BAD_VALUE, "cells 1 and 3 both have the id 20");
    REFUSED(remap_set_boundary(r, REMAP_SIDE_I_LOW, REMAP_BOUNDARY_OPEN), REMAP_ERROR_UNSUPPORTED, "no side");
    remap_destroy(r);
}

static void like_a_grid(void) {
    static grids nodes;
    static state structured, listed;
    remap_t *grid, *polygons = as_polygons(1);
    OK(remap_create(NX, NY, &grid));
    pose(&nodes, &structured);
    listed = structured;
    solve(grid, &nodes, &structured);
    solve(polygons, &nodes, &listed);
    for (int a = 0; a <= TRACERS; a++) {
        for (int k = 0; k < CELLS; k++) CHECK_NEAR(listed.of[a][k], structured.of[a][k], 1e-13);
    }
    remap_destroy(grid);
    remap_destroy(polygons);
}

static void bad_lists(void) {
    const int32_t status = REMAP_ERROR_BAD_CONNECTIVITY, threes[] = {3, 3, 3}, too_few[] = {3, 2};
    const int32_t fan[] = {0, 1, 2, 1, 0, 3, 0, 1, 4}, twins[] = {0, 1, 2, 2, 1, 0};
    remap_t *r = NULL;
    REFUSED(remap_create_polygons(7, 4, counts, corners, 0, &r), status, "cell 1 names node 7, outside 0");
    REFUSED(remap_create_polygons(8, 4, counts, corners, 1, &r), status, "cell 1 names node 0, outside 1");
    REFUSED(remap_create_polygons(5, 2, too_few, fan, 0, &r), status, "cell 1 has 2 nodes");
    REFUSED(remap_create_polygons(5, 3, threes, fan, 0, &r), status, "at most two may");
    REFUSED(remap_create_polygons(3, 2, threes, twins, 0, &r), status, "have the same nodes");
    REFUSED(remap_create_polygons(8, 4, counts, NULL, 0, &r), REMAP_ERROR_NULL_POINTER, "cell_nodes is NULL");
    REFUSED(remap_create_polygons(8, 4, counts, corners, 2, &r), REMAP_ERROR_BAD_OPTION, "index_base is 2");
    CHECK(r == NULL);
}

int main(void) {
    by_hand();
    like_a_grid();
    bad_lists();
}
