/* The colours of the demonstrations' pictures: shades for values from 0 to 1, paper and ink. */

#ifndef PALETTE_H
#define PALETTE_H

#include <math.h>
#include <stdint.h>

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

#endif
