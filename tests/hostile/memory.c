/* Under a limit on address space, as `ulimit -v` sets, a call gives a status and the host carries on. */

#define _GNU_SOURCE
#include <malloc.h>
#include <sys/resource.h>

#include "workload.h"

static void leave_spare(long kilobytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = kilobytes < 0 ? limit.rlim_max : (rlim_t)(process_status("VmSize:") + kilobytes) * 1024;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

static void lift_limit(void) { leave_spare(-1); }

/* Not even a message can be allocated, in the first call that the process makes or in a later one. */
static void with_no_memory_at_all(void) {
    void *hoard = NULL, **block;
    remap_t *r = NULL;
    leave_spare(0);
    for (size_t size = 2048; size >= sizeof *block; size -= sizeof *block) {
        while ((block = malloc(size))) *block = hoard, hoard = block;
    }
    REFUSED(remap_create(4, 4, &r), REMAP_ERROR_OUT_OF_MEMORY, "out of memory");
    CHECK(remap_set_order(NULL, 1) == REMAP_ERROR_NULL_POINTER && r == NULL);
    while ((block = hoard)) hoard = *block, free(block);
    lift_limit();
}

static void oversized_problems(void) {
    enum { SIDE = 20000, POLYGONS = 1 << 22 };
    static double line[SIDE + 1];
    remap_t *r = NULL;
    int32_t *counts = malloc(POLYGONS * sizeof *counts), *nodes = calloc(3 * POLYGONS, sizeof *nodes);
    CHECK(counts && nodes);
    for (int k = 0; k < POLYGONS; k++) counts[k] = 3;
    for (int k = 0; k <= SIDE; k++) line[k] = k;
    leave_spare(20000);

    REFUSED(remap_create(46340, 46340, &r), REMAP_ERROR_BAD_SIZE, "2147483647");
    REFUSED(remap_create(INT64_MAX, INT64_MAX, &r), REMAP_ERROR_BAD_SIZE, "nx");
    REFUSED(remap_create_polygons(3, INT64_MAX, counts, nodes, 0, &r), REMAP_ERROR_BAD_SIZE, "n_cells");
    REFUSED(remap_create_polygons(3, POLYGONS, counts, nodes, 0, &r), REMAP_ERROR_OUT_OF_MEMORY, "bytes");
    CHECK(r == NULL);

    /* A stride of zero makes a huge grid of a small array. */
    OK(remap_create(SIDE, SIDE, &r));
    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, 1, 0));
    OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, 1, 0));
    REFUSED(remap_set_grids(r, line, line, line, line), REMAP_ERROR_OUT_OF_MEMORY, "bytes");
    remap_destroy(r);
    lift_limit();
    free(counts);
    free(nodes);
}

/* Memory runs out at every stage of a cycle in turn. */
static void ever_more_room(const state_t *reference, int threads) {
    state_t *untouched = new_state(), *s = new_state();
    remap_t *r = new_handle(threads);
    int32_t status;
    long spare = 0;
    do {
        CHECK(memcmp(s, untouched, sizeof *s) == 0);
        leave_spare(spare += 8);
        status = cycle(r, s);
        lift_limit();
    } while (status == REMAP_ERROR_OUT_OF_MEMORY);
    CHECK(status == REMAP_OK && spare > 8 && memcmp(s, reference, sizeof *s) == 0);
    remap_destroy(r);
    free(untouched);
    free(s);
}

/* Memory runs out at every stage of starting threads in turn. */
static void ever_more_room_for_threads(const state_t *reference) {
    remap_t *r = new_handle(1);
    int32_t status;
    int no_thread = 0;
    long spare = 0;
    do {
        leave_spare(spare += 36);
        status = remap_set_threads(r, 24);
        lift_limit();
        no_thread += status == REMAP_ERROR_NO_THREAD;
        if (spare % 100 == 0) spare += 2000;
    } while (status == REMAP_ERROR_OUT_OF_MEMORY || status == REMAP_ERROR_NO_THREAD);
    CHECK(status == REMAP_OK && no_thread > 0);
    check_cycle(r, reference);
    remap_destroy(r);
}

static void life(void) {
    state_t *reference = reference_state();
    ever_more_room(reference, 1);
    ever_more_room(reference, 3);
    free(reference);
}

int main(void) {
    /* Otherwise malloc would serve the library from what it had set aside before a limit was set. */
    mallopt(M_MMAP_THRESHOLD, 4096);
    mallopt(M_TOP_PAD, 0);
    mallopt(M_ARENA_MAX, 1);

    with_no_memory_at_all();
    oversized_problems();
    in_each_setup(life);
    ever_more_room_for_threads(reference_state());
    with_no_memory_at_all();
    return 0;
}
