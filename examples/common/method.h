/* The remap methods that a host's command line may name. */

#ifndef METHOD_H
#define METHOD_H

#include <remap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Any other name ends the program. */
static inline int32_t method_named(const char *name) {
    if (strcmp(name, "overlap") == 0) return REMAP_METHOD_OVERLAP;
    if (strcmp(name, "swept") == 0) return REMAP_METHOD_SWEPT;
    if (strcmp(name, "swept-logical") == 0) return REMAP_METHOD_SWEPT_LOGICAL;
    fprintf(stderr, "METHOD must be overlap, swept or swept-logical, not %s\n", name);
    exit(EXIT_FAILURE);
}

#endif
