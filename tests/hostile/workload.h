/* One handle's life, with each kind of kernel, for hosts that make its surroundings hard. */

#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <sys/wait.h>
#include <unistd.h>

#include "../../c_tests/support/check.h"

/* Large enough for several tiles, so that threads have work. */
enum { NX = 150, NY = 37, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1) };

typedef struct {
    const char *name;
    int32_t method;
    int is_polygons;
} setup_t;

static const setup_t SETUPS[] = {
    {"overlap", REMAP_METHOD_OVERLAP, 0},
    {"swept on a grid", REMAP_METHOD_SWEPT, 0},
    {"swept on polygons", REMAP_METHOD_SWEPT, 1},
    {"swept-logical", REMAP_METHOD_SWEPT_LOGICAL, 0},
};

/* What new handles are like. */
static const setup_t *setup = SETUPS;

/* Gives each setup a process of its own, so that none finds the threads or the memory of another. */
static inline void in_each_setup(void (*life)(void)) {
    for (setup = SETUPS; setup < SETUPS + COUNT(SETUPS); setup++) {
        printf("%s\n", setup->name);
        fflush(stdout);
        pid_t child = fork();
        if (child == 0) {
            life();
            exit(EXIT_SUCCESS);
        }
        int status;
        CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
    }
    setup = SETUPS;
}

typedef struct {
    double x[2][NODES], y[2][NODES], u[NODES], v[NODES], density[CELLS], energy[CELLS], tracer[CELLS];
} state_t;

static inline state_t *new_state(void) {
    state_t *s = calloc(1, sizeof *s);
    CHECK(s != NULL);
    for (int end = 0; end < 2; end++) shaken_grid(NX, NY, end, s->x[end], s->y[end]);
    /* The top rows slide by several cells, which takes the general route or sub-steps. */
    for (int k = 0; k < NODES; k++) s->x[1][k] += 0.08 * pow(s->y[1][k], 3) * s->x[1][k] * (1 - s->x[1][k]);
    for (int k = 0; k < CELLS; k++) {
        s->density[k] = k % 7 ? noise(k) : 0;
        s->tracer[k] = noise(CELLS + k);
        s->energy[k] = noise(2 * CELLS + k);
    }
    for (int k = 0; k < NODES; k++) {
        s->u[k] = noise(3 * CELLS + k);
        s->v[k] = noise(3 * CELLS + NODES + k);
    }
    return s;
}

/* The swept methods move momentum in their own pass, so they get a staggered state. */
static inline int32_t cycle(remap_t *r, state_t *s) {
    double *tracers[] = {s->tracer};
    int32_t status = remap_set_grids(r, s->x[0], s->y[0], s->x[1], s->y[1]);
    if (status != REMAP_OK) return status;
    if (setup->method != REMAP_METHOD_OVERLAP) return remap_staggered(r, s->density, s->energy, s->u, s->v, 1, tracers);
    return remap_tracers(r, s->density, s->density, 1, (const double *const *)tracers, tracers);
}

static inline remap_t *handle_of_size(int nx, int ny) {
    remap_t *r;
    if (setup->is_polygons) {
        r = grid_as_polygons(nx, ny, 0);
    } else {
        OK(remap_create(nx, ny, &r));
    }
    OK(remap_set_method(r, setup->method));
    return r;
}

static inline remap_t *new_handle(int threads) {
    remap_t *r = handle_of_size(NX, NY);
    OK(remap_set_threads(r, threads));
    return r;
}

/* What one cycle makes of a new state when nothing is in its way. */
static inline state_t *reference_state(void) {
    state_t *s = new_state();
    remap_t *r = new_handle(1);
    OK(cycle(r, s));
    remap_destroy(r);
    return s;
}

static inline void check_cycle(remap_t *r, const state_t *reference) {
    state_t *s = new_state();
    OK(cycle(r, s));
    CHECK(memcmp(s, reference, sizeof *s) == 0);
    free(s);
}

/* A figure of /proc/self/status, such as "Threads:". Sizes are in kB. */
static inline long process_status(const char *name) {
    char line[256];
    long value = -1;
    FILE *file = fopen("/proc/self/status", "r");
    CHECK(file != NULL);
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, name, strlen(name)) == 0) value = atol(line + strlen(name));
    }
    fclose(file);
    CHECK(value >= 0);
    return value;
}

#endif
