/* Rust assumes the default floating-point environment, and vector lanes that hold no cell raise exceptions
 * even in correct code. So the host's traps, rounding mode, flush-to-zero and flags are put aside for the
 * length of a call. This is C because Rust code must not run on both sides of such a change. */
#include <fenv.h>
#include <stdint.h>

/* Flush-to-zero is no part of standard C, and not every fesetenv touches it: glibc's did not before 2.23. */
#if defined(__SSE__) || defined(_M_X64)
#include <xmmintrin.h>
/* FTZ and DAZ, in MXCSR. */
#define FLUSH_BITS 0x8040u
static uint64_t read_control(void) { return _mm_getcsr(); }
static void write_control(uint64_t control) { _mm_setcsr((unsigned)control); }
#elif defined(__aarch64__) && defined(__GNUC__)
/* FZ, and the AH and FIZ of newer processors, in FPCR. */
#define FLUSH_BITS 0x1000003u
static uint64_t read_control(void)
{
    uint64_t control;
    __asm__ __volatile__("mrs %0, fpcr" : "=r"(control));
    return control;
}
static void write_control(uint64_t control) { __asm__ __volatile__("msr fpcr, %0" : : "r"(control)); }
#else
#define FLUSH_BITS 0u
static uint64_t read_control(void) { return 0; }
static void write_control(uint64_t control) { (void)control; }
#endif

static void set_flush_bits(uint64_t bits)
{
    uint64_t control = read_control();
    if ((control & FLUSH_BITS) != bits) write_control((control & ~(uint64_t)FLUSH_BITS) | bits);
}

#if defined(__GNUC__)
__attribute__((visibility("hidden")))
#endif
void remap_private_with_default_environment(void (*body)(void *), void *context)
{
    fenv_t host;
    uint64_t host_flush_bits = read_control() & FLUSH_BITS;
    fegetenv(&host);
    fesetenv(FE_DFL_ENV);
    set_flush_bits(0);
    body(context);
    fesetenv(&host);
    set_flush_bits(host_flush_bits);
}
