/* r-z: a cylinder's volume and totals, either coordinate as the radius, and a negative radius. */

enum { NX = 10, NY = 7 };
#include "support/problem.h"

static grids nodes, swapped;
static state old, new, other;

static void check_cylinder(remap_t *r) {
    double old_volume[CELLS], new_volume[CELLS], ones[CELLS];
    pose(&nodes, &old);
    new = other = old;
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    solve(r, &nodes, &new);
    OK(remap_get_volumes(r, old_volume, new_volume));
    fill(ones, CELLS, 1);
    CHECK_NEAR(total(CELLS, new_volume, ones, NULL), PI, 1e-14);
    for (int a = 0; a <= TRACERS; a++) {
        double before = total(CELLS, old_volume, old.of[0], a ? old.of[a] : NULL);
        CHECK_NEAR(total(CELLS, new_volume, new.of[0], a ? new.of[a] : NULL), before, 1e-14 * before);
    }

    for (int a = 0; a < 4; a++) memcpy(swapped.at[a], nodes.at[a ^ 1], sizeof nodes.at[a]);
    OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_Y));
    solve(r, &swapped, &other);
    for (int a = 0; a <= TRACERS; a++) {
        for (int k = 0; k < CELLS; k++) CHECK_NEAR(other.of[a][k], new.of[a][k], 1e-13);
    }

    swapped.at[3][0] = -1e-3;
    REFUSED(remap_set_grids(r, swapped.at[0], swapped.at[1], swapped.at[2], swapped.at[3]),
            REMAP_ERROR_NEGATIVE_RADIUS, "y_new is -1e-3 at node");
    remap_destroy(r);
}

int main(void) {
    remap_t *grid;
    OK(remap_create(NX, NY, &grid));
    OK(remap_set_boundary(grid, REMAP_SIDE_I_LOW, REMAP_BOUNDARY_MIRROR));
    check_cylinder(grid);
    check_cylinder(as_polygons(0));
}
