/* Soroban grids through every call, on fields that CIP carries exactly. */

#include "support/check.h"

enum { LINES = 3, NODES = 10, CHILD_NODES = 4, MOST = NODES + CHILD_NODES };

static const double line_x[LINES] = {0.0, 0.4, 1.0};
static const int64_t nodes_per_line[LINES] = {3, 4, 3};
static const double node_y[NODES] = {0.0, 0.5, 1.0, 0.0, 0.2, 0.7, 1.0, 0.0, 0.4, 1.0};
static const double child_x[2] = {0.5, 0.7};
static const int64_t child_counts[2] = {2, 2};
static const double child_y[CHILD_NODES] = {0.2, 0.4, 0.2, 0.4};

static int is_near(double got, double exact) { return fabs(got - exact) < 1e-13; }

/* The main grid with f = x y^2. */
static remap_soroban_t *make(void) {
    remap_soroban_t *s;
    double x[NODES], y[NODES], f[NODES], fx[NODES], fy[NODES], fxy[NODES];
    OK(remap_soroban_create(LINES, line_x, nodes_per_line, node_y, &s));
    OK(remap_soroban_get_grid(s, 0, 0, NULL, NULL, x, y));
    for (int k = 0; k < NODES; k++) {
        f[k] = x[k] * y[k] * y[k];
        fx[k] = y[k] * y[k];
        fy[k] = 2 * x[k] * y[k];
        fxy[k] = 2 * y[k];
    }
    OK(remap_soroban_set_field(s, f, fx, fy, fxy));
    return s;
}

static double value_at(remap_soroban_t *s, double x, double y) {
    OK(remap_soroban_sample(s, 1, &x, &y, &x));
    return x;
}

static void sampling(void) {
    remap_soroban_t *s = make();
    double x = 0.3, y = 0.6, f, fx, fy, fxy, values[NODES], slope_x[NODES], slope_y[NODES];
    OK(remap_soroban_sample_derivatives(s, 1, &x, &y, &f, &fx, &fy, &fxy));
    CHECK(is_near(f, 0.108) && is_near(fx, 0.36) && is_near(fy, 0.36) && is_near(fxy, 1.2));
    OK(remap_soroban_sample(s, 0, NULL, NULL, NULL));

    CHECK(is_near(value_at(s, 5.0, 0.5), 0.25));
    OK(remap_soroban_set_outside(s, REMAP_SOROBAN_OUTSIDE_VALUE, -1.0));
    CHECK(value_at(s, 5.0, 0.5) == -1.0);

    /* Type-M takes fx to be linear along a line, which y^2 is not. */
    OK(remap_soroban_get_field(s, values, slope_x, slope_y, NULL));
    OK(remap_soroban_set_field(s, values, slope_x, slope_y, NULL));
    CHECK(!is_near(value_at(s, x, y), 0.108) && fabs(value_at(s, x, y) - 0.108) < 0.01);
    OK(remap_soroban_set_values(s, values, REMAP_SOROBAN_TYPE_C));
    CHECK(is_near(value_at(s, x, y), 0.108));
    remap_soroban_destroy(s);
}

static void steps_and_children(void) {
    remap_soroban_t *s = make();
    double x[MOST], y[MOST], u[MOST], v[MOST], f[MOST], lines[LINES];
    int64_t n_lines, n_nodes, counts[LINES];
    OK(remap_soroban_set_threads(s, 2));
    OK(remap_soroban_add_child(s, 2, child_x, child_counts, child_y));
    OK(remap_soroban_get_size(s, REMAP_SOROBAN_ALL_GRIDS, 0, &n_lines, &n_nodes));
    CHECK(n_lines == 5 && n_nodes == MOST);

    OK(remap_soroban_set_adaptation(s, 4.0, 0, REMAP_SOROBAN_LINES_MEAN));
    OK(remap_soroban_plan_for_field(s, 0, 10.0, 0.0));
    OK(remap_soroban_get_grid(s, 0, 1, lines, counts, NULL, NULL));
    CHECK(lines[1] != line_x[1] && counts[1] == 4);

    /* Every node comes from half its x, so the density becomes x y^2 / 4. */
    OK(remap_soroban_get_grid(s, REMAP_SOROBAN_ALL_GRIDS, 1, NULL, NULL, x, y));
    for (int k = 0; k < MOST; k++) u[k] = x[k] / 2;
    OK(remap_soroban_advect_from(s, REMAP_SOROBAN_FORM_CONSERVATION, u, y));
    OK(remap_soroban_get_field(s, f, NULL, NULL, NULL));
    for (int k = 0; k < MOST; k++) CHECK(is_near(f[k], x[k] * y[k] * y[k] / 4));

    OK(remap_soroban_remove_child(s, 1));
    OK(remap_soroban_plan_grid(s, 0, 2, child_x, child_counts, child_y));
    fill(u, NODES, 1.0);
    fill(v, NODES, -2.0);
    OK(remap_soroban_advect(s, REMAP_SOROBAN_FORM_ADVECTIVE, 0.1, u, v));
    CHECK(is_near(value_at(s, 0.6, 0.3), 0.5 * 0.25 / 4));
    remap_soroban_destroy(s);
}

static void one_line(void) {
    remap_soroban_t *s;
    const int64_t count = 3;
    const double f[3] = {0.0, 1.0, 0.0}, fy[3] = {-8.0, 0.0, -8.0}, monitor[3] = {1.0, 1.0, 5.0};
    double y[3] = {7.125}, value;
    OK(remap_soroban_create(1, line_x, &count, node_y, &s));
    OK(remap_soroban_set_field(s, f, NULL, fy, NULL));
    OK(remap_soroban_set_periodic(s, 0, 1));
    OK(remap_soroban_sample(s, 1, NULL, y, &value));
    CHECK(is_near(value, -0.40625));
    OK(remap_soroban_set_bounded(s, 1));
    OK(remap_soroban_sample(s, 1, NULL, y, &value));
    CHECK(value == 0.0);

    OK(remap_soroban_set_adaptation(s, 10.0, 0, REMAP_SOROBAN_LINES_FIXED));
    OK(remap_soroban_plan_for_monitor(s, 0, monitor));
    OK(remap_soroban_remap(s));
    OK(remap_soroban_get_grid(s, 0, 0, NULL, NULL, NULL, y));
    CHECK(is_near(y[1], 2.0 / 3.0));
    remap_soroban_destroy(s);
}

static void refusals(void) {
    remap_soroban_t *s = make(), *none = NULL;
    const int64_t negative[LINES] = {3, -4, 3}, huge[LINES] = {3, INT64_MAX, 3};
    const double unsorted[LINES] = {0.0, 1.0, 0.4};
    double x[3] = {0.5, NAN, 0.5}, f[NODES + 1] = {7.0, 7.0};
    REFUSED(remap_soroban_create(LINES, unsorted, nodes_per_line, node_y, &none),
            REMAP_ERROR_BAD_VALUE, "line_x[2]");
    REFUSED(remap_soroban_create(-1, line_x, nodes_per_line, node_y, &none), REMAP_ERROR_BAD_SIZE, "n_lines");
    REFUSED(remap_soroban_create(LINES, line_x, negative, node_y, &none),
            REMAP_ERROR_BAD_SIZE, "line[1] is -4");
    REFUSED(remap_soroban_create(LINES, line_x, huge, node_y, &none), REMAP_ERROR_BAD_SIZE, "line[1]");
    REFUSED(remap_soroban_create(LINES, line_x, nodes_per_line, NULL, &none),
            REMAP_ERROR_NULL_POINTER, "node_y");
    CHECK(none == NULL);
    REFUSED(remap_soroban_remap(none), REMAP_ERROR_NULL_POINTER, "s is NULL");
    REFUSED(remap_soroban_set_field(s, f, NULL, f, NULL), REMAP_ERROR_NULL_POINTER, "fx");
    REFUSED(remap_soroban_set_values(s, f, 9), REMAP_ERROR_BAD_OPTION, "scheme");
    REFUSED(remap_soroban_set_threads(s, -1), REMAP_ERROR_BAD_OPTION, "threads");
    REFUSED(remap_soroban_plan_for_monitor(s, 0, f), REMAP_ERROR_BAD_VALUE, "monitor[2]");
    OK(remap_soroban_set_index_base(s, 1));
    REFUSED(remap_soroban_plan_for_monitor(s, 0, f), REMAP_ERROR_BAD_VALUE, "monitor[3]");
    OK(remap_soroban_set_index_base(s, 0));
    REFUSED(remap_soroban_plan_for_monitor(s, 1, f), REMAP_ERROR_BAD_VALUE, "grid is 1");
    REFUSED(remap_soroban_remove_child(s, REMAP_SOROBAN_ALL_GRIDS), REMAP_ERROR_BAD_VALUE, "grid is -1");
    REFUSED(remap_soroban_sample(s, 2, x, node_y, f), REMAP_ERROR_NOT_FINITE, "x[1]");
    REFUSED(remap_soroban_sample(s, 1, x, node_y, NULL), REMAP_ERROR_NULL_POINTER, "f is NULL");
    REFUSED(remap_soroban_sample(s, 2, f + 1, node_y, f), REMAP_ERROR_OVERLAPPING_ARRAYS, "f overlaps x");
    REFUSED(remap_soroban_get_field(s, f, NULL, f + 1, NULL),
            REMAP_ERROR_OVERLAPPING_ARRAYS, "fy overlaps f");
    OK(remap_soroban_set_outside(s, REMAP_SOROBAN_OUTSIDE_REFUSE, 0.0));
    x[1] = 2.0;
    REFUSED(remap_soroban_sample(s, 2, x, node_y, f), REMAP_ERROR_BAD_VALUE, "(x[1], y[1])");
    CHECK(f[0] == 7.0 && f[1] == 7.0 && is_near(value_at(s, 0.3, 0.6), 0.108));
    remap_soroban_destroy(s);
    remap_soroban_destroy(NULL);
}

int main(void) {
    sampling();
    steps_and_children();
    one_line();
    refusals();
    return 0;
}
