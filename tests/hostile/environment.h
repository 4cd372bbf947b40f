/* The floating-point environments that hosts run in. It needs _GNU_SOURCE, for feenableexcept. */

#ifndef ENVIRONMENT_H
#define ENVIRONMENT_H

#include <fenv.h>
#include <stdint.h>

enum { TRAPS = 1, FLUSH_TO_ZERO = 2, ROUND_UP = 4, FLAG_RAISED = 8, EVERY_ENVIRONMENT = 15 };

#if defined(__x86_64__)
#define FLUSH_BITS 0x8040
#define read_control __builtin_ia32_stmxcsr
#define write_control __builtin_ia32_ldmxcsr
#elif defined(__aarch64__)
#define FLUSH_BITS 0x1000000
#define read_control __builtin_aarch64_get_fpcr
#define write_control __builtin_aarch64_set_fpcr
#else
#error "Say here how this processor flushes to zero."
#endif

/* Takes a sum of the constants above; 0 is the default environment. */
static inline void enter_environment(int habits) {
    fesetenv(FE_DFL_ENV);
    if (habits & FLAG_RAISED) feraiseexcept(FE_INEXACT);
    if (habits & TRAPS) feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
    if (habits & FLUSH_TO_ZERO) write_control(read_control() | FLUSH_BITS);
    if (habits & ROUND_UP) fesetround(FE_UPWARD);
}

/* A number that changes with any mode or flag. */
static inline uint64_t read_environment(void) {
    uint64_t flags = (uint64_t)fetestexcept(FE_ALL_EXCEPT), traps = (uint64_t)fegetexcept();
    return read_control() ^ flags << 32 ^ traps << 40 ^ (uint64_t)fegetround() << 40;
}

#endif
