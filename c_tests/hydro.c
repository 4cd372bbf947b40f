/* The hydro calls, on interleaved and padded arrays. hydro.f90 is its twin. */

#include "support/check.h"

enum { NX = 14, NY = 9, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1), ROW = 4 * NX + 3 };

static double x0[NODES], y0_[NODES], x1[NODES], y1_[NODES];

typedef struct {
    double mass[CELLS], energy[CELLS], tracer[CELLS], velocity[NODES][2];
} State;

static const int CORNER[4] = {0, 1, NX + 2, NX + 1};

static int node_of(int cell, int corner) { return cell + cell / NX + CORNER[corner]; }

static State rough_state(void) {
    State s;
    for (int c = 0; c < CELLS; c++) {
        s.mass[c] = 0.1 + noise(c);
        s.energy[c] = 1 + noise(c + 1000);
        s.tracer[c] = noise(c + 2000);
    }
    for (int n = 0; n < 2 * NODES; n++) s.velocity[n / 2][n % 2] = 0.2 + noise(n + 3000);
    return s;
}

/* Mass, momentum along x, and total energy. The velocity of cell c is velocity[c] unless it is staggered. */
static void add_up(const State *s, const double *corner_masses, int staggered, double sums[3]) {
    fill(sums, 3, 0);
    for (int c = 0; c < CELLS; c++) {
        for (int k = 0; k < 4; k++) {
            const double *u = s->velocity[staggered ? node_of(c, k) : c];
            double m = corner_masses ? corner_masses[c / NX * ROW + c % NX * 4 + k] : s->mass[c] / 4;
            sums[0] += m;
            sums[1] += m * u[0];
            sums[2] += m * (s->energy[c] + (u[0] * u[0] + u[1] * u[1]) / 2);
        }
    }
}

static void check_sums(const double before[3], const double after[3]) {
    for (int k = 0; k < 3; k++) CHECK_NEAR(after[k], before[k], 1e-13 * before[k]);
}

static void staggered_cell_masses(remap_t *r) {
    State s = rough_state(), old = s;
    double before[3], after[3], deficit = -1, *tracers[] = {s.tracer};
    add_up(&s, NULL, 1, before);
    OK(remap_staggered(r, s.mass, s.energy, &s.velocity[0][0], &s.velocity[0][1], 1, tracers));
    add_up(&s, NULL, 1, after);
    check_sums(before, after);
    CHECK(s.velocity[NX + 3][0] != old.velocity[NX + 3][0]);
    CHECK_NEAR(total(CELLS, s.mass, s.tracer, NULL), total(CELLS, old.mass, old.tracer, NULL), 1e-12);
    OK(remap_get_energy_deficit(r, &deficit));
    CHECK(deficit == 0);

    s = old;
    OK(remap_set_energy_fix(r, 0));
    OK(remap_staggered(r, s.mass, s.energy, &s.velocity[0][0], &s.velocity[0][1], 0, NULL));
    CHECK_NEAR(total(CELLS, s.mass, s.energy, NULL), total(CELLS, old.mass, old.energy, NULL), 1e-11);
    OK(remap_set_energy_fix(r, 1));
}

static void centered_cell_masses(remap_t *r) {
    State s = rough_state();
    double before[3], after[3], u[CELLS], v[CELLS];
    add_up(&s, NULL, 0, before);
    for (int c = 0; c < CELLS; c++) u[c] = s.velocity[c][0], v[c] = s.velocity[c][1];
    OK(remap_centered(r, s.mass, s.energy, u, v, 0, NULL));
    for (int c = 0; c < CELLS; c++) s.velocity[c][0] = u[c], s.velocity[c][1] = v[c];
    add_up(&s, NULL, 0, after);
    check_sums(before, after);
}

static void padded_corner_masses(remap_t *r) {
    State s = rough_state();
    double before[3], after[3], corners[NY * ROW];
    for (int k = 0; k < NY * ROW; k++) corners[k] = k % ROW < 4 * NX ? 0.5 + noise(k) : -7;
    add_up(&s, corners, 1, before);
    OK(remap_set_strides(r, REMAP_ARRAY_CORNER_FIELD, 1, ROW));
    OK(remap_staggered_corners(r, corners, s.energy, &s.velocity[0][0], &s.velocity[0][1], 0, NULL));
    add_up(&s, corners, 1, after);
    check_sums(before, after);
    for (int k = 0; k < NY * ROW; k++) CHECK((corners[k] == -7) == (k % ROW >= 4 * NX));
}

static void refusals(remap_t *r) {
    State s = rough_state(), old;
    double *u = &s.velocity[0][0], *v = u + 1, *tracers[] = {s.tracer, NULL};
    s.velocity[2 * (NX + 1) + 5][1] = NAN;
    old = s;
    REFUSED(remap_staggered(r, s.mass, s.energy, u, v, 1, tracers), REMAP_ERROR_NOT_FINITE,
            "v is NaN at node (5, 2)");
    REFUSED(remap_staggered(r, s.mass, s.energy, u, v, 2, tracers), REMAP_ERROR_NULL_POINTER, "tracers[1]");
    REFUSED(remap_staggered(r, s.mass, s.energy, u, u, 0, NULL), REMAP_ERROR_OVERLAPPING_ARRAYS, "u");
    REFUSED(remap_centered(r, s.mass, NULL, u, v, 0, NULL), REMAP_ERROR_NULL_POINTER, "energy");
    CHECK(memcmp(&s, &old, sizeof s) == 0);
    REFUSED(remap_set_totals(r, 17, 1), REMAP_ERROR_BAD_OPTION, "quantity is 17");
    REFUSED(remap_set_velocity_limiter(r, 2), REMAP_ERROR_BAD_OPTION, "limiter is 2");
    REFUSED(remap_set_energy_fix(r, 2), REMAP_ERROR_BAD_OPTION, "on is 2");
    REFUSED(remap_get_energy_deficit(r, NULL), REMAP_ERROR_NULL_POINTER, "deficit");
}

static void floors(remap_t *r) {
    State s = rough_state();
    double before[3], after[3], *u = &s.velocity[0][0], *v = u + 1;
    s.mass[20] = -1e-20;
    s.energy[30] = -0.5;
    REFUSED(remap_staggered(r, s.mass, s.energy, u, v, 0, NULL), REMAP_ERROR_NEGATIVE_DENSITY,
            "remap_set_floor");
    OK(remap_set_floor(r, REMAP_QUANTITY_DENSITY, -1e-15));
    REFUSED(remap_staggered(r, s.mass, s.energy, u, v, 0, NULL), REMAP_ERROR_BAD_VALUE, "remap_set_floor");
    OK(remap_set_floor(r, REMAP_QUANTITY_ENERGY, -INFINITY));
    add_up(&s, NULL, 1, before);
    OK(remap_staggered(r, s.mass, s.energy, u, v, 0, NULL));
    add_up(&s, NULL, 1, after);
    check_sums(before, after);
    CHECK(s.mass[20] >= 0);
    REFUSED(remap_set_floor(r, REMAP_QUANTITY_DENSITY, 1), REMAP_ERROR_BAD_OPTION, "floor is 1e0");
    REFUSED(remap_set_floor(r, REMAP_QUANTITY_ENERGY, NAN), REMAP_ERROR_BAD_OPTION, "floor is NaN");
    REFUSED(remap_set_floor(r, REMAP_QUANTITY_TRACERS, 0), REMAP_ERROR_BAD_OPTION, "quantity");
    OK(remap_set_floor(r, REMAP_QUANTITY_DENSITY, 0));
    OK(remap_set_floor(r, REMAP_QUANTITY_ENERGY, 0));
}

int main(void) {
    remap_t *r;
    int32_t layers, staggered_layers;
    shaken_grid(NX, NY, 1, x0, y0_);
    shaken_grid(NX, NY, 2, x1, y1_);
    OK(remap_create(NX, NY, &r));
    OK(remap_get_ghost_depth(r, &layers, &staggered_layers));
    CHECK(layers == 2 && staggered_layers == 3);
    OK(remap_set_totals(r, REMAP_QUANTITY_DENSITY, 1));
    OK(remap_set_strides(r, REMAP_ARRAY_NODE_FIELD, 2, 2 * (NX + 1)));
    OK(remap_set_grids(r, x0, y0_, x1, y1_));
    staggered_cell_masses(r);
    centered_cell_masses(r);
    refusals(r);
    floors(r);
    OK(remap_set_velocity_limiter(r, REMAP_VELOCITY_LIMITER_VECTOR));
    padded_corner_masses(r);
    remap_destroy(r);
    return 0;
}
