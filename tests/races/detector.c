/* DRD knows pthread's locks, but not Rust's. So it is told of the only order that a task may rely on:
 *
 *     the caller before the loop  ->  each task  ->  the caller after the loop
 *     a task that locked a mutex  ->  the next task to lock it
 *
 * It watches every access of the caller outside shared loops, and of every task. It does not watch the pool
 * hand out tasks, nor a OnceLock being filled. Tasks take turns, which DRD is not told: to it, two tasks on
 * different threads are simultaneous. There may be only one calling thread. */

#define _DEFAULT_SOURCE

#include "detector.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
#include <valgrind/drd.h>

enum { FORK, JOIN, TASK_START, TASK_END, LOCKED, ONCE_START, ONCE_END };

#define MAX_LOCKS 8
#define NAP_MICROSECONDS 50
/* How long a loop's first task waits for a second, which the loop may not have. */
#define MAX_NAPS 4000

void (*in_every_task)(void);

static char before_loop, after_loop;
static int is_sharing, shared_loops;
static int tasks_started, tasks_ended;

static __thread int is_watched = 1;
static __thread int is_in_task;
static __thread int n_locks;
static __thread const void *locks[MAX_LOCKS];

int count_shared_loops(void) { return shared_loops; }

static int load(const int *shared) { return __atomic_load_n(shared, __ATOMIC_SEQ_CST); }

/* Returns the value before. */
static int increment(int *shared) { return __atomic_fetch_add(shared, 1, __ATOMIC_SEQ_CST); }

static void watch(void) {
    is_watched = 1;
    ANNOTATE_IGNORE_READS_AND_WRITES_END();
}

static void look_away(void) {
    is_watched = 0;
    ANNOTATE_IGNORE_READS_AND_WRITES_BEGIN();
}

static void fork_loop(void) {
    look_away();
    ANNOTATE_HAPPENS_BEFORE(&before_loop);
    tasks_started = tasks_ended = 0;
    is_sharing = 1;
}

static void join_loop(void) {
    is_sharing = 0;
    ANNOTATE_HAPPENS_AFTER(&after_loop);
    watch();
}

/* Valgrind runs one thread at a time, so the first to start would do every task if it did not wait. */
static void start_task(void) {
    int turn = increment(&tasks_started);
    if (turn == 0) {
        for (int naps = 0; naps < MAX_NAPS && load(&tasks_started) < 2; naps++) usleep(NAP_MICROSECONDS);
        shared_loops += load(&tasks_started) > 1;
    }
    while (load(&tasks_ended) < turn) usleep(NAP_MICROSECONDS);
    is_in_task = 1;
    ANNOTATE_HAPPENS_AFTER(&before_loop);
    watch();
    if (in_every_task) in_every_task();
}

static void end_task(void) {
    look_away();
    while (n_locks > 0) ANNOTATE_HAPPENS_BEFORE(locks[--n_locks]);
    ANNOTATE_HAPPENS_BEFORE(&after_loop);
    is_in_task = 0;
    increment(&tasks_ended);
}

static void note_lock(const void *mutex) {
    assert(n_locks < MAX_LOCKS);
    locks[n_locks++] = mutex;
    ANNOTATE_HAPPENS_AFTER(mutex);
}

void remap_private_race_detector(int event, const void *address) {
    if (event == FORK) fork_loop();
    if (!is_sharing) return;
    if (event == JOIN) join_loop();
    if (event == TASK_START) start_task();
    if (!is_in_task) return;
    if (event == TASK_END) end_task();
    if (event == LOCKED) note_lock(address);
    if (event == ONCE_START) look_away();
    if (event == ONCE_END) watch();
}

/* A helper starts outside any task. */

typedef struct {
    void *(*body)(void *);
    void *argument;
} Helper;

static void *run_helper(void *address) {
    look_away();
    Helper helper = *(Helper *)address;
    free(address);
    return helper.body(helper.argument);
}

int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    Helper *helper = malloc(sizeof *helper);
    assert(helper);
    *helper = (Helper){body, argument};
    return __real_pthread_create(thread, attributes, run_helper, helper);
}

int __real___cxa_thread_atexit_impl(void (*)(void *), void *, void *);

/* DRD starts to watch a thread's reads again when it registers the destructor of a thread-local variable. */
int __wrap___cxa_thread_atexit_impl(void (*destructor)(void *), void *variable, void *library) {
    int status = __real___cxa_thread_atexit_impl(destructor, variable, library);
    if (!is_watched) look_away();
    return status;
}
