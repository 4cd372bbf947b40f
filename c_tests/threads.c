/* The same bits on any number of threads, on each instruction set, and from handles in the host's threads. */

#include <pthread.h>

enum { NX = 150, NY = 70 };
#include "support/problem.h"

enum { HOST_THREADS = 3 };

static grids nodes;
static state start, wanted, results[HOST_THREADS];

static void check_handle(remap_t *r, state *cells) {
    *cells = start;
    solve(r, &nodes, cells);
    CHECK(memcmp(cells, &wanted, sizeof wanted) == 0);
}

static void *host_thread(void *cells) {
    int number = (int)((state *)cells - results);
    char words[32];
    remap_t *r;
    CHECK(strcmp(remap_last_error(), "") == 0);
    OK(remap_create(NX, NY, &r));
    sprintf(words, "order is %d", 10 + number);
    REFUSED(remap_set_order(r, 10 + number), REMAP_ERROR_BAD_OPTION, words);
    check_handle(r, cells);
    CHECK(strstr(remap_last_error(), words) != NULL);
    remap_destroy(r);
    return NULL;
}

int main(void) {
    /* One long move, so that both routes take part. */
    pose(&nodes, &start);
    double *x_new = nodes.at[2];
    for (int k = 0; k < NODES; k++) x_new[k] += 0.3 * fmax(0, x_new[k] - 0.7) * (1 - x_new[k]);
    remap_t *r;
    int64_t general;
    OK(remap_create(NX, NY, &r));
    wanted = start;
    solve(r, &nodes, &wanted);
    OK(remap_get_motion(r, NULL, &general, NULL));
    CHECK(general > 0 && general < CELLS / 2);

    const int32_t counts[] = {2, 7, 0, 1};
    for (int k = 0; k < COUNT(counts); k++) {
        OK(remap_set_threads(r, counts[k]));
        check_handle(r, results);
    }

    const int32_t sets[] = {REMAP_SIMD_PORTABLE, REMAP_SIMD_AVX2, REMAP_SIMD_AVX512, REMAP_SIMD_NEON};
    int32_t best, in_use, refused = 0;
    OK(remap_get_simd(r, &best));
    for (int k = 0; k < COUNT(sets); k++) {
        if (remap_set_simd(r, sets[k]) != REMAP_OK) {
            REFUSED(remap_set_simd(r, sets[k]), REMAP_ERROR_UNSUPPORTED, "this processor does not run");
            CHECK(sets[k] != REMAP_SIMD_PORTABLE && sets[k] != best);
            refused++;
            continue;
        }
        OK(remap_get_simd(r, &in_use));
        CHECK(in_use == sets[k]);
        check_handle(r, results);
    }
    CHECK(refused > 0);
    remap_destroy(r);

    pthread_t threads[HOST_THREADS];
    for (int k = 0; k < HOST_THREADS; k++) {
        CHECK(pthread_create(threads + k, NULL, host_thread, results + k) == 0);
    }
    for (int k = 0; k < HOST_THREADS; k++) CHECK(pthread_join(threads[k], NULL) == 0);
}
