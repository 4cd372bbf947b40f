/* The binary of the unit tests has the whole C interface in it. Preloaded into that binary, this runs the
 * self-check in place of the unit tests, so that one build with overflow checks serves both. */

#include <stdlib.h>

/* The self-check's main, renamed by the compiler. */
int self_check(int argc, char **argv);

/* The GNU C library gives constructors the program's arguments. */
__attribute__((constructor)) static void enter(int argc, char **argv) { exit(self_check(argc, argv)); }
