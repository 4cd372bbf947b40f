/* A forked child of a threaded host can use its handles, make new ones, and free both. */

#define _GNU_SOURCE
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "workload.h"

static state_t *reference;
static int is_over;

/* Keeps the library's locks busy while the main thread forks. */
static void *keep_busy(void *unused) {
    while (!__atomic_load_n(&is_over, __ATOMIC_RELAXED)) {
        remap_t *r = new_handle(3);
        check_cycle(r, reference);
        remap_destroy(r);
    }
    return unused;
}

static void live_as_child(remap_t *inherited, int turn) {
    /* A hang ends in a signal. */
    alarm(120);
    check_cycle(inherited, reference);
    CHECK(process_status("Threads:") == 1);
    /* The parent's count starts threads here like any other. */
    int threads = (int[]){1, 2, 4}[turn % 3];
    if (threads > 1) OK(remap_set_threads(inherited, threads));
    CHECK(process_status("Threads:") == threads);
    remap_t *own = new_handle(3);
    check_cycle(own, reference);
    check_cycle(inherited, reference);
    remap_destroy(inherited);
    remap_destroy(own);
    exit(0);
}

static void life(void) {
    reference = reference_state();
    CHECK(process_status("Threads:") == 1);
    remap_t *r = new_handle(4);
    CHECK(process_status("Threads:") == 4);

    pthread_t busy;
    CHECK(pthread_create(&busy, NULL, keep_busy, NULL) == 0);
    for (int turn = 0; turn < (setup == SETUPS ? 12 : 3); turn++) {
        check_cycle(r, reference);
        pid_t child = fork();
        if (child == 0) live_as_child(r, turn);
        int status;
        CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
    }
    __atomic_store_n(&is_over, 1, __ATOMIC_RELAXED);
    CHECK(pthread_join(busy, NULL) == 0);
    remap_destroy(r);
}

int main(void) {
    in_each_setup(life);
    return 0;
}
