/* Rust assumes the default floating-point environment, and vector lanes that hold no cell raise exceptions
 * even in correct code. So the host's traps, rounding mode, flush-to-zero and flags are put aside for the
 * length of a call. This is C because Rust code must not run on both sides of such a change. */
#include <fenv.h>

#if defined(__GNUC__)
__attribute__((visibility("hidden")))
#endif
void remap_private_with_default_environment(void (*body)(void *), void *context)
{
    fenv_t host;
    fegetenv(&host);
    fesetenv(FE_DFL_ENV);
    body(context);
    fesetenv(&host);
}
