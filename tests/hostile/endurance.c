/* 100,000 cycles on ever new grids, and 20,000 with each swept setup: memory does not grow, and mass does not drift. */

#define _GNU_SOURCE
#include <malloc.h>

#include "workload.h"

enum { N = 8, SETTLED = 2000 };

static size_t heap_in_use(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

/* Hosts also make and free handles all through a run. */
static void check_handles_leave_nothing(void) {
    size_t settled = 0;
    for (int handle = 0; handle < 600; handle++) {
        remap_destroy(new_handle(3));
        if (handle == 100) settled = heap_in_use();
    }
    /* What varies is rayon's record of the last few threads. A record for each would be 2 MB. */
    CHECK(heap_in_use() < settled + 100000);
}

static void life(void) {
    static double x[2][(N + 1) * (N + 1)], y[2][(N + 1) * (N + 1)];
    static double density[N * N], tracer[N * N], old_volume[N * N], new_volume[N * N];
    double *tracers[] = {tracer}, drift[2] = {0, 0}, worst = 0;
    size_t heap = 0;
    long mapped = 0;
    int cycles = setup->method == REMAP_METHOD_OVERLAP ? 100000 : 20000;
    remap_t *r = handle_of_size(N, N);
    shaken_grid(N, N, 0, x[0], y[0]);

    for (int step = 0; step < cycles; step++) {
        int from = step % 2, to = 1 - from;
        shaken_grid(N, N, step + 1, x[to], y[to]);
        /* Now and then a long move, for the general route or sub-steps. */
        for (int k = 0; step % 50 == 0 && k < COUNT(x[to]); k++) x[to][k] += 0.6 * x[to][k] * (1 - x[to][k]);
        OK(remap_set_grids(r, x[from], y[from], x[to], y[to]));
        OK(remap_get_volumes(r, old_volume, new_volume));

        /* Remapping soon smooths a field, and a constant is too easy to conserve. */
        for (int k = 0; step % 20 == 0 && k < N * N; k++) {
            density[k] = noise(step + k) < 0.3 ? 1 : 1e-3;
            tracer[k] = noise(2 * step + k);
        }
        double before[] = {total(N * N, old_volume, density, NULL),
                           total(N * N, old_volume, density, tracer)};
        OK(remap_tracers(r, density, density, 1, (const double *const *)tracers, tracers));
        for (int k = 0; k < 2; k++) {
            drift[k] += (total(N * N, new_volume, density, k ? tracer : NULL) - before[k]) / before[k];
            worst = fmax(worst, fabs(drift[k]));
        }
        if (step == SETTLED) mapped = process_status("VmData:"), heap = heap_in_use();
    }

    long heap_growth = (long)(heap_in_use() - heap), mapped_growth = process_status("VmData:") - mapped;
    printf("drift %.1e at most; the heap grew by %ld bytes, and all data by %ld kB\n", worst, heap_growth,
           mapped_growth);
    CHECK(worst < 1e-11 && isfinite(drift[0] + drift[1]));
    CHECK(heap_growth == 0 && mapped_growth == 0);
    remap_destroy(r);
}

int main(void) {
    in_each_setup(life);
    check_handles_leave_nothing();
    return 0;
}
