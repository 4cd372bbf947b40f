/* Flush-to-zero is put aside even with a C library whose fesetenv leaves it alone. */

#define _GNU_SOURCE
#include "environment.h"
#include "workload.h"

static int calls;

/* The linker's --wrap sends every call of fesetenv here. */
int __real_fesetenv(const fenv_t *);
int __wrap_fesetenv(const fenv_t *environment) {
    unsigned flush_bits = read_control() & FLUSH_BITS;
    int status = __real_fesetenv(environment);
    write_control((read_control() & ~FLUSH_BITS) | flush_bits);
    calls++;
    return status;
}

static state_t *tiny_cycle(int threads, unsigned flush_bits) {
    state_t *s = new_state();
    for (int k = 0; k < CELLS; k++) s->tracer[k] *= 1e-310;
    write_control(read_control() | flush_bits);
    remap_t *r = new_handle(threads);
    OK(cycle(r, s));
    remap_destroy(r);
    CHECK((read_control() & FLUSH_BITS) == flush_bits);
    write_control(read_control() & ~FLUSH_BITS);
    return s;
}

static void life(void) {
    state_t *reference = tiny_cycle(1, 0);
    CHECK(calls > 0 && fpclassify(reference->tracer[NX + 2]) == FP_SUBNORMAL);
    for (int threads = 1; threads <= 3; threads++) {
        state_t *s = tiny_cycle(threads, FLUSH_BITS);
        CHECK(memcmp(s, reference, sizeof *s) == 0);
        free(s);
    }
    free(reference);
}

int main(void) {
    in_each_setup(life);
    return 0;
}
