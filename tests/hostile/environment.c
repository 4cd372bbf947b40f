/* Traps, flush-to-zero and rounding modes change no result, on any thread, and come back as they were. */

#define _GNU_SOURCE
#include "environment.h"

#include "workload.h"

static state_t *tiny_state(void) {
    state_t *s = new_state();
    for (int k = 0; k < CELLS / 2; k++) s->tracer[k] *= 1e-310;
    return s;
}

static void life(void) {
    state_t *reference = tiny_state();
    remap_t *r = new_handle(1);
    OK(cycle(r, reference));
    remap_destroy(r);
    /* Flush-to-zero would lose this. */
    CHECK(fpclassify(reference->tracer[NX + 2]) == FP_SUBNORMAL);

    for (int habits = 1; habits <= EVERY_ENVIRONMENT; habits++) {
        state_t *s = tiny_state();
        enter_environment(habits);
        uint64_t before = read_environment();

        r = new_handle(habits % 3 + 1);
        OK(cycle(r, s));
        CHECK(memcmp(s, reference, sizeof *s) == 0);
        s->x[1][NODES / 2] = __builtin_nans("");
        REFUSED(cycle(r, s), REMAP_ERROR_NOT_FINITE, "x_new");
        REFUSED(remap_set_steepness(r, __builtin_nans("")), REMAP_ERROR_BAD_OPTION, "steepness");
        remap_destroy(r);

        CHECK(read_environment() == before);
        enter_environment(0);
        free(s);
    }
    free(reference);
}

int main(void) {
    in_each_setup(life);
    return 0;
}
