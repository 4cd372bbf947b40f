/* Sedov's blast on a mesh that follows the shock: a whole ALE code, whose rezone and remap are four calls.
 *
 *     blast [CELLS [STEM [METHOD]]]
 *
 * METHOD is overlap, swept or swept-logical. It writes STEM.png, and STEM_000.vtk and on, and fails if the
 * answer is wrong. */

#include "../common/method.h"
#include "../common/palette.h"
#include "../common/png.h"
#include "hydro.h"

#include <math.h>
#include <remap.h>
#include <stdlib.h>

enum { FRAMES = 5, PIXELS = 720 };

/* The box is a quarter of the plane. This energy takes the shock to radius 1 at time 1. */
static const double SIDE = 1.2, BLAST_ENERGY = 0.984074 / 4;
/* The density just behind the shock. */
static const double PEAK = 6;

static void check(int32_t status) {
    if (status == REMAP_OK) return;
    fprintf(stderr, "blast: %s\n", remap_last_error());
    exit(EXIT_FAILURE);
}

static block_t set_up(int n) {
    block_t b = new_block(n, n);
    for (int j = 0; j <= n; j++)
        for (int i = 0; i <= n; i++) {
            *node(&b, i, j) = (node_t){.x = SIDE * i / n, .y = SIDE * j / n};
            if (i < n && j < n) *cell(&b, i, j) = (cell_t){.density = 1, .energy = 1e-6, .gamma = 1.4};
        }
    cell(&b, 0, 0)->energy = BLAST_ENERGY / cell_area(&b, 0, 0);
    return b;
}

/* `next` lends its nodes to the new mesh, and its densities to the monitor. */
static void rezone_and_remap(remap_t *r, block_t *b, block_t *next) {
    node_t *from = b->nodes, *to = next->nodes;
    cell_t *c = b->cells;
    double *monitor = &next->cells->density;
    check(remap_monitor_from_field(r, &from->x, &from->y, &c->density, 1, 0, 0, 4, monitor));
    check(remap_rezone(r, &from->x, &from->y, monitor, &to->x, &to->y));
    check(remap_set_grids(r, &from->x, &from->y, &to->x, &to->y));
    check(remap_centered(r, &c->density, &c->energy, &c->u, &c->v, 0, NULL));
    for (int k = 0; k < (b->nx + 1) * (b->ny + 1); k++) from[k].x = to[k].x, from[k].y = to[k].y;
}

static double cell_radius(const block_t *b, int i, int j) {
    const node_t *low = node(b, i, j), *high = node(b, i + 1, j + 1);
    return hypot(low->x + high->x, low->y + high->y) / 2;
}

/* Where the density has fallen half way from its peak, along the wall (dj = 0) or the diagonal (dj = 1).
 * Also gives the area of the densest cell. */
static double shock_radius(const block_t *b, int dj, double *area) {
    int k = 0;
    for (int other = 1; other < b->nx - 1; other++)
        if (cell(b, other, other * dj)->density > cell(b, k, k * dj)->density) k = other;
    *area = cell_area(b, k, k * dj);
    double half = (cell(b, k, k * dj)->density + 1) / 2;
    while (k < b->nx - 2 && cell(b, k + 1, (k + 1) * dj)->density > half) k++;
    double behind = cell(b, k, k * dj)->density, ahead = cell(b, k + 1, (k + 1) * dj)->density;
    double share = (behind - half) / (behind - ahead);
    return (1 - share) * cell_radius(b, k, k * dj) + share * cell_radius(b, k + 1, (k + 1) * dj);
}

/* Density under the lines of the mesh, and the exact shock as a dashed arc. */
static int draw(const block_t *b, const char *path) {
    static uint8_t pixels[PIXELS][PIXELS], palette[3 * 256];
    const double scale = (PIXELS - 1) / SIDE;
    for (int j = 0; j < b->ny; j++)
        for (int i = 0; i < b->nx; i++) {
            const node_t *p = node(b, i, j), *q = node(b, i + 1, j), *r = node(b, i, j + 1), *s = node(b, i + 1, j + 1);
            int steps = 1 + (int)(2 * scale * fmax(hypot(s->x - p->x, s->y - p->y), hypot(r->x - q->x, r->y - q->y)));
            uint8_t colour = shade(fmin(0.15 + cell(b, i, j)->density / PEAK, 1));
            for (int up = 0; up <= steps; up++)
                for (int across = 0; across <= steps; across++) {
                    double a = (double)across / steps, c = (double)up / steps;
                    double x = (1 - c) * (p->x + a * (q->x - p->x)) + c * (r->x + a * (s->x - r->x));
                    double y = (1 - c) * (p->y + a * (q->y - p->y)) + c * (r->y + a * (s->y - r->y));
                    uint8_t *pixel = &pixels[PIXELS - 1 - lround(scale * y)][lround(scale * x)];
                    if (*pixel != INK) *pixel = across == 0 || up == 0 ? INK : colour;
                }
        }
    for (int y = 0; y < PIXELS; y++)
        for (int x = 0; x < PIXELS; x++)
            if (fabs(hypot(x, y) - scale) < 1 && fmod(40 * atan2(y, x), 1) < 0.5) pixels[PIXELS - 1 - y][x] = PAPER;
    mix_palette(palette);
    return write_png(path, PIXELS, PIXELS, (uint8_t *)pixels, palette);
}

int main(int argc, char **argv) {
    const char *stem = argc > 2 ? argv[2] : "blast";
    int n = argc > 1 ? atoi(argv[1]) : 48;
    if (n < 10 || n > 2000) {
        fputs("blast: CELLS must be from 10 to 2000\n", stderr);
        return EXIT_FAILURE;
    }
    block_t b = set_up(n), next = new_block(n, n);

    remap_t *r;
    check(remap_create(n, n, &r));
    check(remap_set_method(r, method_named(argc > 3 ? argv[3] : "overlap")));
    check(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_MIRROR));
    check(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, NODE_STRIDE, NODE_STRIDE * (n + 1)));
    check(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, NODE_STRIDE, NODE_STRIDE * (n + 1)));
    check(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, CELL_STRIDE, CELL_STRIDE * n));
    check(remap_set_rezone_passes(r, 1));
    check(remap_set_rezone_max_move(r, 0.25));

    printf("Sedov's blast: %d x %d cells that follow the shock, remapped every cycle\n", n, n);
    double time = 0, at_start[2], totals[2];
    sum_totals(&b, at_start);
    for (int frame = 0, cycles = 0; frame <= FRAMES; frame++) {
        for (double frame_time = 1.0 * frame / FRAMES; time < frame_time; cycles++) {
            solve_nodes(&b);
            double dt = fmin(stable_step(&b), frame_time - time);
            advance(&b, dt);
            rezone_and_remap(r, &b, &next);
            time += dt;
        }
        write_vtk(&b, stem, frame, time);
        sum_totals(&b, totals);
        print_progress(cycles, time, totals, at_start);
    }

    double error = 0, size = 0;
    for (int diagonal = 0; diagonal < 2; diagonal++) {
        double area;
        error = fmax(error, fabs(shock_radius(&b, diagonal, &area) - 1));
        size = fmax(size, area / (SIDE * SIDE / (n * n)));
    }
    int right = expect_conserved(totals, at_start);
    right &= expect("shock error", error, fmax(0.02, 1.0 / n));
    right &= expect("cell area at the shock, over the mean", size, 0.6);

    char path[FILENAME_MAX];
    snprintf(path, sizeof path, "%s.png", stem);
    if (draw(&b, path)) {
        perror(path);
        return EXIT_FAILURE;
    }
    printf("picture %s: density on the mesh, and the exact shock dashed\n", path);
    remap_destroy(r);
    free_block(&b);
    free_block(&next);
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
