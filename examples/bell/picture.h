/* The demonstration's picture: the bell along its orbit, beside a cut through where it ends. */

#ifndef PICTURE_H
#define PICTURE_H

#include "png.h"
#include "rotation.h"

enum { ZOOM = 4, SIDE = N * ZOOM, CUT_CELLS = 64 };
enum { SHADES = 254, PAPER = 254, INK = 255 };

static uint8_t shade(double value) {
    return (uint8_t)lround(value * (SHADES - 1));
}

/* Shades run from night blue through red to pale yellow. */
static void mix_palette(uint8_t *palette) {
    static const double stops[5][3] = {
        {12, 14, 48}, {88, 28, 118}, {188, 56, 86}, {248, 142, 30}, {252, 246, 170}};
    for (int colour = 0; colour < SHADES; colour++) {
        double place = 4.0 * colour / SHADES;
        const double *low = stops[(int)place], *high = stops[(int)place + 1];
        for (int c = 0; c < 3; c++) {
            palette[3 * colour + c] = (uint8_t)(low[c] + fmod(place, 1) * (high[c] - low[c]));
        }
    }
    for (int c = 0; c < 3; c++) palette[3 * PAPER + c] = 255, palette[3 * INK + c] = 0;
}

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
