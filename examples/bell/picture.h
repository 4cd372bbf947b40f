/* The demonstration's picture: the bell along its orbit, beside a cut through where it ends. */

#ifndef PICTURE_H
#define PICTURE_H

#include "../common/palette.h"
#include "../common/png.h"
#include "rotation.h"

enum { ZOOM = 4, SIDE = N * ZOOM, CUT_CELLS = 64 };

/* A bar for each cell on the row through the bell's centre, under the exact curve. */
static uint8_t cut_pixel(const double *density, int across, int up) {
    const double angle = STEPS * STEP_ANGLE, scale = 0.9 * SIDE, cell_width = (double)SIDE / CUT_CELLS;
    int row = (int)(N / 2 + ORBIT * cos(angle));
    double x = (across + 0.5) / cell_width - CUT_CELLS / 2, value = density[row * N + (int)(N / 2 + x)];
    double dx = x + ORBIT * sin(angle), dy = row - N / 2 + 0.5 - ORBIT * cos(angle);
    double left = scale * bell(hypot(dx - 1 / cell_width, dy));
    double right = scale * bell(hypot(dx + 1 / cell_width, dy));
    if (fmin(left, right) - 1 <= up && up <= fmax(left, right) + 1) return INK;
    return up < scale * value && fmod(across, cell_width) >= 1 ? shade(value) : PAPER;
}

static int draw(const char *path, const double *trail, const double *density) {
    static uint8_t pixels[SIDE * 2 * SIDE], palette[3 * 256];
    mix_palette(palette);
    for (int up = 0; up < SIDE; up++) {
        uint8_t *row = pixels + (SIDE - 1 - up) * 2 * SIDE;
        for (int across = 0; across < SIDE; across++) {
            row[across] = shade(trail[up / ZOOM * N + across / ZOOM]);
            row[SIDE + across] = cut_pixel(density, across, up);
        }
    }
    return write_png(path, 2 * SIDE, SIDE, pixels, palette);
}

#endif
