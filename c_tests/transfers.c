/* From a 2 x 2 grid on the unit square to two triangles, which cover the same region or twice as much. */

#include "support/check.h"

static const double x[] = {0, 0.5, 1, 0, 0.5, 1, 0, 0.5, 1}, y[] = {0, 0, 0, 0.5, 0.5, 0.5, 1, 1, 1};
static const double x_whole[] = {0, 1, 1, 0}, x_wide[] = {0, 2, 2, 0}, y_target[] = {0, 0, 1, 1};
static const double field[] = {1, 2, 4, 8};

int main(void) {
    const int32_t counts[] = {3, 3}, corners[] = {0, 1, 2, 0, 2, 3};
    remap_t *source, *target, *r, *again = NULL;
    OK(remap_create(2, 2, &source));
    OK(remap_create_polygons(4, 2, counts, corners, 0, &target));
    OK(remap_create_transfer(source, target, &r));
    REFUSED(remap_create_transfer(source, NULL, &again), REMAP_ERROR_NULL_POINTER, "target is NULL");
    REFUSED(remap_create_transfer(r, target, &again), REMAP_ERROR_UNSUPPORTED, "source is itself a transfer");
    remap_destroy(source);
    remap_destroy(target);

    /* The same region, with a layout of its own for the target's tracers. */
    double density[2], tracer[] = {-7, -7, -7}, ones[] = {1, 1, 1, 1}, *out[] = {tracer};
    const double *in[] = {field};
    OK(remap_set_order(r, 1));
    OK(remap_set_strides(r, REMAP_ARRAY_TARGET_TRACER, 2, 0));
    OK(remap_set_grids(r, x, y, x_whole, y_target));
    OK(remap_tracers(r, ones, density, 1, in, out));
    CHECK_NEAR(tracer[0], 3.25, 1e-14);
    CHECK(tracer[1] == -7);
    CHECK_NEAR(tracer[2], 4.25, 1e-14);

    /* A target twice as wide. */
    double taken[4], covered[2];
    OK(remap_set_grids(r, x, y, x_wide, y_target));
    OK(remap_get_coverage(r, taken, covered));
    for (int k = 0; k < 4; k++) CHECK_NEAR(taken[k], 1, 1e-15);
    CHECK_NEAR(covered[0], 0.25, 1e-15);
    CHECK_NEAR(covered[1], 0.75, 1e-15);
    OK(remap_field(r, ones, density));
    for (int k = 0; k < 2; k++) CHECK_NEAR(density[k], 1, 1e-15);

    OK(remap_set_coverage_rule(r, REMAP_COVERAGE_CONSERVE));
    REFUSED(remap_field(r, ones, density), REMAP_ERROR_OUT_OF_ORDER, "the coverage rule has changed");
    OK(remap_set_grids(r, x, y, x_wide, y_target));
    OK(remap_field(r, ones, density));
    for (int k = 0; k < 2; k++) CHECK_NEAR(density[k], covered[k], 1e-15);
    remap_destroy(r);
}
