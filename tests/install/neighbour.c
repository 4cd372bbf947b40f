/* A host of two static Rust libraries. */

#include <remap.h>

int32_t neighbour_survives_a_panic(void);

int main(void) {
    remap_t *r;
    if (remap_create(4, 4, &r) != REMAP_OK || remap_set_threads(r, 2) != REMAP_OK) return 1;
    if (neighbour_survives_a_panic() != 1) return 2;
    if (remap_set_order(r, 3) != REMAP_ERROR_BAD_OPTION) return 3;
    remap_destroy(r);
    return 0;
}
