/* The smallest complete host in C: squeeze a grid to one side, and carry a density and a tracer over. */

#include <math.h>
#include <stdio.h>

#include "remap.h"

enum { NX = 8, NY = 4, CELLS = NX * NY, NODES = (NX + 1) * (NY + 1) };

int main(void) {
    double x_old[NODES], x_new[NODES], y[NODES], density[CELLS], fuel[CELLS], volume[CELLS];
    for (int k = 0; k < NODES; k++) {
        x_old[k] = (double)(k % (NX + 1)) / NX;
        x_new[k] = x_old[k] * (1.2 - 0.2 * x_old[k]);
        y[k] = (double)(k / (NX + 1)) / NY;
    }
    for (int k = 0; k < CELLS; k++) {
        density[k] = k % NX < NX / 2 ? 1 : 0.125;
        fuel[k] = k % NX < NX / 2 ? 1 : 0;
    }

    const double *in[] = {fuel};
    double *out[] = {fuel};
    remap_t *r = NULL;
    int failed = remap_create(NX, NY, &r)
              || remap_set_grids(r, x_old, y, x_new, y)
              || remap_tracers(r, density, density, 1, in, out)
              || remap_get_volumes(r, NULL, volume);
    remap_destroy(r);
    if (failed) {
        fprintf(stderr, "%s\n", remap_last_error());
        return 1;
    }

    double mass = 0;
    for (int k = 0; k < CELLS; k++) mass += volume[k] * density[k] * fuel[k];
    printf("mass of fuel: 0.5 before, %.15f after\n", mass);
    return !(fabs(mass - 0.5) < 1e-14);
}
