/* Carries a cosine bell of density, and a tracer within it, once round a grid through vacuum.
 * Each step remaps onto the grid turned back by that step, which moves the bell forward.
 *
 *     bell [PICTURE [METHOD]]
 *
 * METHOD is overlap, swept or swept-logical. */

#include <stdlib.h>
#include <time.h>

#include "../common/method.h"
#include "picture.h"
#include "remap.h"
#include "rotation.h"

static double x[NODES], y[NODES], x_from[NODES], y_from[NODES];
static double density[CELLS], tracer[CELLS], trail[CELLS];

typedef struct {
    double mass, tracer_mass, density_peak, tracer_peak, least;
} summary;

static summary summarise(void) {
    long double mass = 0, tracer_mass = 0;
    summary all = {0, 0, 0, 0, 0};
    for (int k = 0; k < CELLS; k++) {
        mass += density[k];
        tracer_mass += density[k] * tracer[k];
        all.density_peak = fmax(all.density_peak, density[k]);
        all.tracer_peak = fmax(all.tracer_peak, tracer[k]);
        all.least = fmin(all.least, fmin(density[k], tracer[k]));
    }
    all.mass = (double)mass;
    all.tracer_mass = (double)tracer_mass;
    return all;
}

static void check(int32_t status) {
    if (status == REMAP_OK) return;
    fprintf(stderr, "%s\n", remap_last_error());
    exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "bell.png";
    int32_t method = method_named(argc > 2 ? argv[2] : "overlap");
    turned_grid(0, x, y);
    turned_grid(-STEP_ANGLE, x_from, y_from);
    for (int k = 0; k < CELLS; k++) density[k] = tracer[k] = bell(distance(k, 0));
    summary start = summarise();

    remap_t *r;
    check(remap_create(N, N, &r));
    check(remap_set_method(r, method));
    /* Boundaries are closed by default, so no mass is lost. Here they move far more than a wall should. */
    check(remap_set_wall_tolerance(r, INFINITY));
    const double *in[] = {tracer};
    double *out[] = {tracer};
    clock_t began = clock();
    for (int step = 0; step < STEPS; step++) {
        if (step % (STEPS / 7 + 1) == 0) {
            for (int k = 0; k < CELLS; k++) trail[k] = fmax(trail[k], density[k]);
        }
        /* These grids never change, but a hydrocode's do, so the timing includes setting them. */
        check(remap_set_grids(r, x, y, x_from, y_from));
        check(remap_tracers(r, density, density, 1, in, out));
    }
    double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
    remap_destroy(r);

    summary end = summarise();
    double mass_change = end.mass / start.mass - 1, tracer_change = end.tracer_mass / start.tracer_mass - 1;
    printf("Rotating bell: %d x %d cells, %d remaps, ale-remap %s\n", N, N, STEPS, remap_version());
    printf("  peak density    %.4f  (Dukowicz and Baumgardner: 0.909)\n", end.density_peak);
    printf("  peak tracer     %.4f  (0.910)\n", end.tracer_peak);
    printf("  least value     %g\n", end.least);
    printf("  change in mass  %.1e, and in tracer mass %.1e, of the total\n", mass_change, tracer_change);
    printf("  speed           %.2f s, or %.0f ns a cell for each remap\n", seconds,
           1e9 * seconds / STEPS / CELLS);
    if (draw(path, trail, density)) {
        perror(path);
        return EXIT_FAILURE;
    }
    printf("  picture         %s: the orbit, and the final bell under the exact curve\n", path);

    /* The paper's method is the overlap method. The swept ones diffuse more here, since they take sub-steps. */
    double margin = method == REMAP_METHOD_OVERLAP ? 0.004 : 0.01;
    int has_peaks = fabs(end.density_peak - 0.909) < margin && fabs(end.tracer_peak - 0.910) < margin;
    int conserves = fabs(mass_change) < 1e-11 && fabs(tracer_change) < 1e-11;
    return has_peaks && conserves && end.least == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
