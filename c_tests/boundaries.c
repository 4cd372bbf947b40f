/* A row of four unit cells, shifted along itself, whose answers can be worked out by hand. */

#include "support/check.h"

static remap_t *r;
static const double y[] = {0, 0, 0, 0, 0, 1, 1, 1, 1, 1}, x[] = {0, 1, 2, 3, 4, 0, 1, 2, 3, 4};

static int32_t shift(int32_t kind, double by) {
    double x_new[10];
    for (int k = 0; k < 10; k++) x_new[k] = x[k] + by;
    OK(remap_set_boundary(r, REMAP_SIDE_I_LOW, kind));
    OK(remap_set_boundary(r, REMAP_SIDE_I_HIGH, kind));
    return remap_set_grids(r, x, y, x_new, y);
}

static void expect(double a, double b, double c, double d) {
    double field[] = {1, 2, 4, 8}, wanted[] = {a, b, c, d};
    OK(remap_field(r, field, field));
    for (int k = 0; k < 4; k++) CHECK_NEAR(field[k], wanted[k], 1e-14);
}

static int64_t general_cells(void) {
    int64_t count;
    OK(remap_get_motion(r, NULL, &count, NULL));
    return count;
}

/* A piston has pushed the first face to 0.2, and the mesh is evened out behind it. */
static void piston(void) {
    double pushed[10], even[10], density[] = {1.25, 1, 1, 1}, energy[] = {1, 1, 1, 1}, u[10], v[10] = {0};
    for (int k = 0; k < 10; k++) {
        pushed[k] = k % 5 == 0 ? 0.2 : x[k];
        even[k] = 0.2 + 0.95 * x[k];
        u[k] = k % 5 == 0;
    }
    OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_WALL));
    OK(remap_set_grids(r, pushed, y, even, y));
    OK(remap_staggered(r, density, energy, u, v, 0, NULL));
    CHECK(u[0] == 1 && u[5] == 1);
    double sum = 0;
    for (int k = 0; k < 4; k++)
        sum += 0.95 * density[k] * (energy[k] + (u[k] * u[k] + u[k + 1] * u[k + 1]) / 4);
    CHECK_NEAR(sum, 4.25, 1e-14);
}

int main(void) {
    OK(remap_create(4, 1, &r));
    OK(remap_set_order(r, 1));
    OK(shift(REMAP_BOUNDARY_PERIODIC, 0.5));
    expect(1.5, 3, 6, 4.5);
    CHECK(general_cells() == 0);
    OK(shift(REMAP_BOUNDARY_PERIODIC, 2.5));
    expect(6, 4.5, 1.5, 3);
    CHECK(general_cells() == 4);
    OK(shift(REMAP_BOUNDARY_OPEN, 0.5));
    expect(1.5, 3, 6, 8);

    double displacement, swept;
    OK(remap_get_motion(r, &displacement, NULL, &swept));
    CHECK_NEAR(displacement, 0.5, 1e-15);
    CHECK_NEAR(swept, 1, 1e-15);

    /* Walls that move take their cells' contents with them, so the total is still 15. */
    REFUSED(shift(REMAP_BOUNDARY_CLOSED, 0.5), REMAP_ERROR_BOUNDARY_MOVED, "sweeps 0.500 of its cell");
    OK(remap_set_wall_tolerance(r, 0.6));
    OK(shift(REMAP_BOUNDARY_CLOSED, 0.5));
    expect(2, 3, 6, 4);
    OK(shift(REMAP_BOUNDARY_WALL, 0.5));
    expect(2, 3, 6, 4);
    piston();
    remap_destroy(r);
}
