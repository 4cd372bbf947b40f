/* The rotation problem of Dukowicz and Baumgardner, "Incremental remapping as a transport/advection
 * algorithm", Journal of Computational Physics: a shape carried once round a grid of unit cells. */

#ifndef ROTATION_H
#define ROTATION_H

#include <math.h>

enum { N = 128, CELLS = N * N, NODES = (N + 1) * (N + 1), STEPS = 621 };

#define STEP_ANGLE (0.65 / 64)
#define ORBIT 42.0

/* The nodes, turned about the middle. Turned back by one step, they are where the fluid comes from. */
static inline void turned_grid(double angle, double *x, double *y) {
    for (int k = 0; k < NODES; k++) {
        double i = k % (N + 1) - N / 2, j = k / (N + 1) - N / 2;
        x[k] = i * cos(angle) - j * sin(angle);
        y[k] = i * sin(angle) + j * cos(angle);
    }
}

/* From the centre of a cell to that of the shape, after some steps. */
static inline double distance(int cell, int steps) {
    double x = cell % N - N / 2 + 0.5, y = cell / N - N / 2 + 0.5, angle = steps * STEP_ANGLE;
    return hypot(x + ORBIT * sin(angle), y - ORBIT * cos(angle));
}

static inline double bell(double r) {
    return r < 16 ? 0.5 * (1 + cos(acos(-1.0) * r / 16)) : 0;
}

#endif
