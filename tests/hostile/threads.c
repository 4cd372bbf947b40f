/* A host that may start only so many threads, and whose own threads have small stacks. */

#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>

#include "workload.h"

/* The least stack that docs/install.md asks for. */
enum { SMALL_STACK = 1 << 20 };

static state_t *reference;
static int threads_left;

/* The linker's --wrap sends every call of pthread_create here. */
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*body)(void *), void *with) {
    return threads_left-- > 0 ? __real_pthread_create(thread, how, body, with) : EAGAIN;
}

static void *whole_life(void *unused) {
    remap_t *r = new_handle(1);
    check_cycle(r, reference);
    remap_destroy(r);
    return unused;
}

/* A thread that has been joined may be counted a moment longer. */
static void check_thread_count(long wanted) {
    for (int tries = 0; tries < 100000 && process_status("Threads:") != wanted; tries++) sched_yield();
    CHECK(process_status("Threads:") == wanted);
}

static void life(void) {
    reference = reference_state();
    CHECK(threads_left == 0);
    threads_left = 1;
    remap_t *r = new_handle(2);
    for (int allowed = 0; allowed < 4; allowed++) {
        threads_left = allowed;
        REFUSED(remap_set_threads(r, 5), REMAP_ERROR_NO_THREAD, "thread");
        check_thread_count(2);
        check_cycle(r, reference);
    }
    remap_destroy(r);
    check_thread_count(1);

    pthread_t thread;
    pthread_attr_t how;
    threads_left = 1;
    CHECK(pthread_attr_init(&how) == 0 && pthread_attr_setstacksize(&how, SMALL_STACK) == 0);
    CHECK(pthread_create(&thread, &how, whole_life, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

int main(void) {
    in_each_setup(life);
    return 0;
}
