/* Runs each threaded path of the library, on cases that are described as the fingerprints' are.
 *
 *     races [WORD]     the cases with WORD in their names, or all
 *     races --list     the names of the cases
 *     races --racy     a case with a race in it, which the detector must report */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../release/fingerprints/line.h"
#include "../release/fingerprints/options.h"
#include "../release/fingerprints/remaps.h"
#include "detector.h"

static const Machine MACHINE = {REMAP_SIMD_BEST, 3};

/* A medium mesh has several tiles, and takes every kind of remap. A large one also splits the loops that take
 * thousands of cells at a time. */
static const char *const REMAP_SCENES[] = {
    "grid/medium/totals/overlap",
    "grid/medium/shell/long/radius-x/overlap/steepening",
    "grid/medium/transport/linked/multipoint-ctu",
    "polygons/medium/wall/vector/floors/vacuum/cold/overlap",
    "grid/medium/long/swept/steepening",
    "grid/medium/periodic/linked/swept-logical",
    "polygons/tall/no-tracers/wall/vector/swept",
    "grid/large/overlap",
    "grid/large/no-tracers/ctu",
    "polygons/large/no-tracers/overlap",
};

static const char *only = "";
static int n_cases;
static int n_failed;

void run(Case *body, const char *scene, const char *scheme) {
    if (!scheme && strcmp(only, "--list") == 0) {
        puts(scene);
        n_cases++;
    }
    if (scheme || !strstr(scene, only)) return;
    char line[LINE_BYTES];
    int before = count_shared_loops();
    write_line(body, scene, MACHINE, line);
    int shared = count_shared_loops() - before;
    printf("races: %d loops were shared in %s\n", shared, scene);
    n_cases++;
    if (shared == 0 || strstr(line, " FAILED ")) {
        fprintf(stderr, "races: FAILED %s\n", line);
        n_failed++;
    }
}

static pthread_t host;
static double *input;
static size_t input_bytes;

/* The values stay the same, so only the detector can tell. */
static void rewrite_input(void) {
    if (pthread_equal(pthread_self(), host)) memset(input, 0, input_bytes);
}

/* The host's thread writes to an input while the library's helpers read it. */
static void racy_case(Machine machine) {
    Mesh mesh = make_mesh(13, 40, 0);
    remap_t *r = make_handle(&mesh);
    set_machine(r, machine);
    host = pthread_self();
    input = reals(mesh.n_cells);
    input_bytes = mesh.n_cells * sizeof *input;
    OK(remap_set_grids(r, mesh.x_old, mesh.y_old, mesh.x_new, mesh.y_new));
    in_every_task = rewrite_input;
    OK(remap_field(r, input, reals(mesh.n_cells)));
    remap_destroy(r);
}

/* Rust's software fma picks its code at the first call, by an atomic store that the detector takes for a race. */
static void call_fma_once(void) {
    const Machine portable = {REMAP_SIMD_PORTABLE, 1};
    char line[LINE_BYTES];
    write_line(remap_case, "grid/one-row/no-tracers/overlap", portable, line);
}

int main(int argc, char **argv) {
    call_fma_once();
    if (argc > 1 && strcmp(argv[1], "--racy") == 0) {
        run(racy_case, "racy", NULL);
        return n_failed ? EXIT_FAILURE : EXIT_SUCCESS;
    }
    if (argc > 1) only = argv[1];
    for (int k = 0; k < COUNT(REMAP_SCENES); k++) run(remap_case, REMAP_SCENES[k], NULL);
    run(transfer_case, "transfer/medium/to-polygons/drifting/conserve", NULL);
    run(rezone_case, "rezone/wide/from-field", NULL);
    run(relax_case, "relax/rough/large/periodic-i", NULL);
    run(box_case, "box", NULL);
    run(soroban_case, "soroban/large", NULL);
    return n_cases > 0 && n_failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
