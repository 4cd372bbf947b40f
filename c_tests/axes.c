/* Every call that takes coordinates reads two axes as it reads the whole grid that they span. */

#include "support/check.h"

enum { MOST = 10, CAPACITY = MOST * MOST };

typedef struct {
    double moved[CAPACITY], transported[CAPACITY], volumes[CAPACITY], monitor[CAPACITY], x[CAPACITY], y[CAPACITY];
} results;

/* Node (i, j) is at x[i * stride_i + j * stride_j]; the other arrays are packed. */
static results run(int nx, int ny, const double *x, const double *y, int stride_i, int stride_j) {
    results out = {0};
    double field[CAPACITY], u[CAPACITY], v[CAPACITY];
    for (int k = 0; k < CAPACITY; k++) {
        field[k] = 1 + noise(k);
        u[k] = 0.2 + 0.05 * noise(CAPACITY + k);
        v[k] = -0.1;
    }
    remap_t *r;
    OK(remap_create(nx, ny, &r));
    OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_OPEN));
    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, stride_i, stride_j));
    OK(remap_set_transport(r, x, y, u, v, 0.5));
    OK(remap_field(r, field, out.transported));
    OK(remap_get_volumes(r, out.volumes, NULL));
    OK(remap_monitor_from_field(r, x, y, field, 1, 1, 0, 1, out.monitor));
    OK(remap_rezone(r, x, y, out.monitor, out.x, out.y));
    OK(remap_set_grids(r, x, y, out.x, out.y));
    OK(remap_field(r, field, out.moved));
    remap_destroy(r);
    return out;
}

static double x_at(int k) { return k + 0.125 * k * k; }
static double y_at(int k) { return 2 * k + 0.25 * k * k; }

/* An axis has exactly its own elements, with NaN between them, so that Valgrind sees a read past it. */
static double *new_axis(int cells, int step, double (*at)(int)) {
    int length = cells * abs(step) + 1;
    double *axis = malloc((size_t)length * sizeof *axis);
    CHECK(axis != NULL);
    fill(axis, length, NAN);
    for (int k = 0; k <= cells; k++) axis[(step < 0 ? length - 1 : 0) + k * step] = at(k);
    return axis;
}

static void compare(int nx, int ny, int step, int x_follows_i) {
    double x[CAPACITY], y[CAPACITY];
    for (int k = 0; k < (nx + 1) * (ny + 1); k++) {
        int i = k % (nx + 1), j = k / (nx + 1);
        x[k] = x_at(x_follows_i ? i : j);
        y[k] = y_at(x_follows_i ? j : i);
    }
    results wanted = run(nx, ny, x, y, 1, nx + 1);
    CHECK(wanted.volumes[0] == x_at(1) * y_at(1));

    int along_x = x_follows_i ? nx : ny, along_y = x_follows_i ? ny : nx, back = step < 0 ? -step : 0;
    double *x_axis = new_axis(along_x, step, x_at), *y_axis = new_axis(along_y, step, y_at);
    results found = run(nx, ny, x_axis + back * along_x, y_axis + back * along_y, x_follows_i ? step : 0,
                        x_follows_i ? 0 : step);
    CHECK(memcmp(&found, &wanted, sizeof found) == 0);
    free(x_axis);
    free(y_axis);
}

int main(void) {
    const int sizes[][2] = {{8, 4}, {6, 6}, {3, 9}, {7, 1}, {1, 5}, {1, 1}}, steps[] = {1, 3, -2};
    for (int size = 0; size < COUNT(sizes); size++)
        for (int step = 0; step < COUNT(steps); step++)
            for (int x_follows_i = 0; x_follows_i < 2; x_follows_i++)
                compare(sizes[size][0], sizes[size][1], steps[step], x_follows_i);
    return 0;
}
