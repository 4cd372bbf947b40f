/* Helper threads get the cores that the process was started on, however OpenMP has bound their caller.
 * The program is its own launcher: it runs itself again on chosen cores. */

#define _GNU_SOURCE
#include <dirent.h>
#include <omp.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include "workload.h"

static cpu_set_t cores_of(pid_t thread) {
    cpu_set_t cores;
    CHECK(sched_getaffinity(thread, sizeof cores, &cores) == 0);
    return cores;
}

/* Each thread but the main one has so many cores. */
static void check_helpers(int cores_wanted) {
    DIR *threads = opendir("/proc/self/task");
    CHECK(threads != NULL);
    for (struct dirent *entry; (entry = readdir(threads));) {
        pid_t thread = atoi(entry->d_name);
        if (thread == 0 || thread == getpid()) continue;
        cpu_set_t cores = cores_of(thread);
        CHECK(CPU_COUNT(&cores) == cores_wanted);
    }
    closedir(threads);
}

/* `automatic` is the number of threads that a count of 0 gives without OpenMP, or 0 to report it. */
static int live_as_host(int cores, int automatic) {
    cpu_set_t before = cores_of(0);
    CHECK(CPU_COUNT(&before) == (omp_get_proc_bind() ? 1 : cores));
    remap_t *every = new_handle(0);
    int threads = (int)process_status("Threads:");
    CHECK(automatic == 0 || threads == automatic);
    remap_t *three = new_handle(3);
    check_helpers(cores);
    cpu_set_t after = cores_of(0);
    CHECK(CPU_EQUAL(&before, &after));
    remap_destroy(every);
    remap_destroy(three);
    return 100 + threads;
}

static int launch(char *program, const cpu_set_t *cores, const char *binding, int automatic) {
    pid_t child = fork();
    if (child == 0) {
        char words[2][16];
        snprintf(words[0], sizeof words[0], "%d", CPU_COUNT(cores));
        snprintf(words[1], sizeof words[1], "%d", automatic);
        CHECK(sched_setaffinity(0, sizeof *cores, cores) == 0 && setenv("OMP_PROC_BIND", binding, 1) == 0);
        if (automatic) CHECK(setenv("OMP_PLACES", "threads", 1) == 0);
        execl("/proc/self/exe", program, words[0], words[1], (char *)NULL);
        exit(EXIT_FAILURE);
    }
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) > 100);
    return WEXITSTATUS(status) - 100;
}

int main(int count, char **arguments) {
    if (count == 3) return live_as_host(atoi(arguments[1]), atoi(arguments[2]));
    cpu_set_t ours = cores_of(0), given;
    CPU_ZERO(&given);
    for (int core = CPU_SETSIZE - 1; core >= 0 && CPU_COUNT(&given) < 3; core--) {
        if (!CPU_ISSET(core, &ours)) continue;
        CPU_SET(core, &given);
        /* A quota may allow fewer threads than there are cores. */
        int automatic = launch(arguments[0], &given, "false", 0);
        CHECK(automatic <= CPU_COUNT(&given));
        launch(arguments[0], &given, "true", automatic);
        launch(arguments[0], &given, "spread", automatic);
    }
    return 0;
}
