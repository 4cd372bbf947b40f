/* The first-order scheme of Maire, Abgrall, Breil and Ovadia, "A cell-centered Lagrangian scheme for
 * two-dimensional compressible flow problems", SIAM J. Sci. Comput. Each node takes the velocity at which
 * the forces of its cells balance, so momentum and total energy are conserved. */

#include "hydro.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double COURANT = 0.3;

/* The offsets of a cell's nodes, anticlockwise. */
static const int DI[4] = {0, 1, 1, 0}, DJ[4] = {0, 0, 1, 1};

static node_t *corner(const block_t *b, int i, int j, int k) { return node(b, i + DI[k % 4], j + DJ[k % 4]); }

void *allocate(int count, int size) {
    void *memory = calloc(count, size);
    if (!memory) {
        perror("calloc");
        exit(EXIT_FAILURE);
    }
    return memory;
}

block_t new_block(int nx, int ny) {
    block_t b = {.nx = nx, .ny = ny, .end = {nx, ny}};
    b.cells = allocate(nx * ny, sizeof *b.cells);
    b.nodes = allocate((nx + 1) * (ny + 1), sizeof *b.nodes);
    b.forces = allocate(nx * ny, sizeof *b.forces);
    return b;
}

void free_block(block_t *b) {
    free(b->cells);
    free(b->nodes);
    free(b->forces);
}

double cell_area(const block_t *b, int i, int j) {
    const node_t *p = node(b, i, j), *q = node(b, i + 1, j), *r = node(b, i + 1, j + 1), *s = node(b, i, j + 1);
    return ((r->x - p->x) * (s->y - q->y) - (r->y - p->y) * (s->x - q->x)) / 2;
}

double pressure(const cell_t *c) { return (c->gamma - 1) * c->density * c->energy; }

/* The speed of the wave that runs into a cell when its node moves as it now does. */
static double wave_speed(const cell_t *c, const node_t *n) {
    double du = n->u - c->u, dv = n->v - c->v;
    return sqrt(c->gamma * (c->gamma - 1) * c->energy) + (c->gamma + 1) / 2 * sqrt(du * du + dv * dv);
}

/* A cell's force on a node that has velocity w is f - M w, for a symmetric matrix M. */
typedef struct {
    double fx, fy, xx, xy, yy;
} response_t;

static response_t corner_response(const block_t *b, int i, int j, int k) {
    const cell_t *c = cell(b, i, j);
    const node_t *here = corner(b, i, j, k);
    double impedance = c->density * wave_speed(c, here);
    response_t r = {0};
    for (int edge = k + 3; edge <= k + 4; edge++) {
        const node_t *from = corner(b, i, j, edge), *to = corner(b, i, j, edge + 1);
        double nx = (to->y - from->y) / 2, ny = (from->x - to->x) / 2;
        double stiffness = impedance / sqrt(nx * nx + ny * ny);
        double push = pressure(c) + stiffness * (nx * c->u + ny * c->v);
        r.fx += push * nx;
        r.fy += push * ny;
        r.xx += stiffness * nx * nx;
        r.xy += stiffness * nx * ny;
        r.yy += stiffness * ny * ny;
    }
    return r;
}

static void solve_node(block_t *b, int i, int j) {
    node_t *n = node(b, i, j);
    response_t parts[4], sum = {0};
    int present[4];
    for (int k = 0; k < 4; k++) {
        int ci = i - DI[k], cj = j - DJ[k];
        present[k] = ci >= 0 && ci < b->nx && cj >= 0 && cj < b->ny;
        if (!present[k]) continue;
        response_t r = parts[k] = corner_response(b, ci, cj, k);
        sum = (response_t){sum.fx + r.fx, sum.fy + r.fy, sum.xx + r.xx, sum.xy + r.xy, sum.yy + r.yy};
    }
    if (i == 0 || i == b->nx) sum.fx = sum.xy = 0; /* a wall takes up the normal force */
    if (j == 0 || j == b->ny) sum.fy = sum.xy = 0;
    double determinant = sum.xx * sum.yy - sum.xy * sum.xy;
    n->u = (sum.yy * sum.fx - sum.xy * sum.fy) / determinant;
    n->v = (sum.xx * sum.fy - sum.xy * sum.fx) / determinant;
    for (int k = 0; k < 4; k++) {
        if (!present[k]) continue;
        double *force = b->forces[(j - DJ[k]) * b->nx + i - DI[k]][k];
        force[0] = parts[k].fx - parts[k].xx * n->u - parts[k].xy * n->v;
        force[1] = parts[k].fy - parts[k].xy * n->u - parts[k].yy * n->v;
    }
}

/* Wave speeds depend on the answer, so the last cycle's velocity serves as a guess, and is improved once. */
void solve_nodes(block_t *b) {
    for (int j = 0; j <= b->ny; j++)
        for (int i = 0; i <= b->nx; i++)
            for (int pass = 0; pass < 2; pass++) solve_node(b, i, j);
}

double stable_step(const block_t *b) {
    double dt = INFINITY;
    for (int j = b->low[1]; j < b->end[1]; j++)
        for (int i = b->low[0]; i < b->end[0]; i++)
            for (int k = 0; k < 4; k++) {
                const node_t *from = corner(b, i, j, k), *to = corner(b, i, j, k + 1);
                double dx = to->x - from->x, dy = to->y - from->y;
                double width = cell_area(b, i, j) / sqrt(dx * dx + dy * dy);
                dt = fmin(dt, COURANT * width / wave_speed(cell(b, i, j), from));
            }
    return dt;
}

void advance(block_t *b, double dt) {
    for (int j = 0; j < b->ny; j++)
        for (int i = 0; i < b->nx; i++) {
            cell_t *c = cell(b, i, j);
            double mass = c->density * cell_area(b, i, j), du = 0, dv = 0, heat = 0;
            for (int k = 0; k < 4; k++) {
                const double *force = b->forces[j * b->nx + i][k];
                const node_t *n = corner(b, i, j, k);
                du -= dt * force[0] / mass;
                dv -= dt * force[1] / mass;
                heat -= dt * (force[0] * (n->u - c->u) + force[1] * (n->v - c->v)) / mass;
            }
            c->energy += heat - (du * du + dv * dv) / 2;
            c->u += du;
            c->v += dv;
            c->density = mass; /* until the nodes have moved */
        }
    for (node_t *n = b->nodes; n <= node(b, b->nx, b->ny); n++) {
        n->x += dt * n->u;
        n->y += dt * n->v;
    }
    for (int j = 0; j < b->ny; j++)
        for (int i = 0; i < b->nx; i++) cell(b, i, j)->density /= cell_area(b, i, j);
}

void sum_totals(const block_t *b, double totals[2]) {
    totals[0] = totals[1] = 0;
    for (int j = b->low[1]; j < b->end[1]; j++)
        for (int i = b->low[0]; i < b->end[0]; i++) {
            const cell_t *c = cell(b, i, j);
            double mass = c->density * cell_area(b, i, j);
            totals[0] += mass;
            totals[1] += mass * (c->energy + (c->u * c->u + c->v * c->v) / 2);
        }
}

static double drift(double now, double at_start) { return fabs(now / at_start - 1); }

void print_progress(int cycles, double time, const double totals[2], const double at_start[2]) {
    printf("cycle %5d  time %6.4f  mass drift %.1e  energy drift %.1e\n", cycles, time,
           drift(totals[0], at_start[0]), drift(totals[1], at_start[1]));
    fflush(stdout);
}

int expect(const char *what, double measured, double limit) {
    printf("%s: %.3e (limit %.1e)%s\n", what, measured, limit, measured <= limit ? "" : "  TOO LARGE");
    return measured <= limit;
}

int expect_conserved(const double totals[2], const double at_start[2]) {
    int mass_is_kept = expect("mass drift", drift(totals[0], at_start[0]), 1e-11);
    return expect("energy drift", drift(totals[1], at_start[1]), 1e-11) && mass_is_kept;
}

void write_vtk(const block_t *b, const char *stem, int frame, double time) {
    int cells = b->nx * b->ny, nodes = (b->nx + 1) * (b->ny + 1);
    char name[FILENAME_MAX];
    snprintf(name, sizeof name, "%s_%03d.vtk", stem, frame);
    FILE *file = fopen(name, "w");
    if (file) {
        fprintf(file, "# vtk DataFile Version 3.0\ntime %.17g\nASCII\nDATASET STRUCTURED_GRID\n", time);
        fprintf(file, "DIMENSIONS %d %d 1\nPOINTS %d double\n", b->nx + 1, b->ny + 1, nodes);
        for (int k = 0; k < nodes; k++) fprintf(file, "%.17g %.17g 0\n", b->nodes[k].x, b->nodes[k].y);
        fprintf(file, "CELL_DATA %d\nVECTORS velocity double\n", cells);
        for (int k = 0; k < cells; k++) fprintf(file, "%.17g %.17g 0\n", b->cells[k].u, b->cells[k].v);
        fputs("SCALARS density double\nLOOKUP_TABLE default\n", file);
        for (int k = 0; k < cells; k++) fprintf(file, "%.17g\n", b->cells[k].density);
        fputs("SCALARS energy double\nLOOKUP_TABLE default\n", file);
        for (int k = 0; k < cells; k++) fprintf(file, "%.17g\n", b->cells[k].energy);
        fputs("SCALARS gamma double\nLOOKUP_TABLE default\n", file);
        for (int k = 0; k < cells; k++) fprintf(file, "%.17g\n", b->cells[k].gamma);
    }
    if (!file || fclose(file) != 0) {
        perror(name);
        exit(EXIT_FAILURE);
    }
}
