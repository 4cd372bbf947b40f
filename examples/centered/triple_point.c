/* An ALE code on MPI, which gives the same bits on any number of ranks. The host owns the halo exchange;
 * the library only needs to know which cells are ghosts.
 *
 *     mpirun -n RANKS triple_point [ROWS [STEM [METHOD]]]
 *
 * In the triple-point problem a shock runs through two gases at different speeds, and rolls them up.
 * The mesh has 7/3 ROWS by ROWS cells, and METHOD is overlap, swept or swept-logical. It writes STEM_000.vtk and on. */

#include "../common/method.h"
#include "hydro.h"

#include <math.h>
#include <mpi.h>
#include <remap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double END_TIME = 5;
enum { FRAMES = 5 };

/* How far nodes go back towards their first places, each cycle: 0 is Lagrangian, and 1 Eulerian. */
static const double RELAXATION = 0.1;

/* This rank's part of the whole mesh. Pairs are in the order i, j. */
typedef struct {
    MPI_Comm comm;
    int rank, depth;
    int whole[2];        /* cells */
    int origin[2];       /* the place of the block's cell (0, 0) in the whole */
    int neighbour[2][2]; /* below and above; MPI_PROC_NULL at a wall */
    block_t block;
} part_t;

static void fail(const char *why) {
    fprintf(stderr, "triple_point: %s\n", why);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

static void check(int32_t status) {
    if (status != REMAP_OK) fail(remap_last_error());
}

/* The depth depends on the options, not on the mesh, so a handle of one cell can tell it. */
static int ghost_depth(int32_t method) {
    remap_t *r;
    int32_t depth;
    check(remap_create(1, 1, &r));
    check(remap_set_method(r, method));
    check(remap_get_ghost_depth(r, &depth, NULL));
    remap_destroy(r);
    return depth;
}

static part_t decompose(int nx, int ny, int32_t method) {
    part_t p = {.depth = ghost_depth(method), .whole = {nx, ny}};
    int ranks, parts[2] = {0, 0}, periodic[2] = {0, 0}, place[2], low[2], owned[2], size[2];
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    MPI_Dims_create(ranks, 2, parts);
    MPI_Cart_create(MPI_COMM_WORLD, 2, parts, periodic, 0, &p.comm);
    MPI_Comm_rank(p.comm, &p.rank);
    MPI_Cart_coords(p.comm, p.rank, 2, place);
    for (int d = 0; d < 2; d++) {
        MPI_Cart_shift(p.comm, d, 1, &p.neighbour[d][0], &p.neighbour[d][1]);
        int first = p.whole[d] * place[d] / parts[d];
        owned[d] = p.whole[d] * (place[d] + 1) / parts[d] - first;
        if (owned[d] < p.depth) fail("too many ranks: a block is thinner than its halo");
        low[d] = p.neighbour[d][0] == MPI_PROC_NULL ? 0 : p.depth;
        size[d] = low[d] + owned[d] + (p.neighbour[d][1] == MPI_PROC_NULL ? 0 : p.depth);
        p.origin[d] = first - low[d];
    }
    p.block = new_block(size[0], size[1]);
    for (int d = 0; d < 2; d++) {
        p.block.low[d] = low[d];
        p.block.end[d] = low[d] + owned[d];
    }
    return p;
}

/* Fills the halo of the block's cells (extra = 0) or nodes (extra = 1), each a struct of `stride` doubles.
 * Strips along j include the ghosts that the strips along i have just brought, and that fills the corners. */
static void exchange(const part_t *p, void *array, int stride, int extra) {
    const block_t *b = &p->block;
    int row = (b->nx + extra) * stride;
    for (int d = 0; d < 2; d++) {
        int step = d == 0 ? stride : row;
        MPI_Datatype strip;
        MPI_Type_vector(d == 0 ? b->ny + extra : 1, p->depth * step, row, MPI_DOUBLE, &strip);
        MPI_Type_commit(&strip);
        /* Nodes on a cut are computed alike by both sides, and are not sent. */
        int inner[2] = {b->low[d] + extra, b->end[d] - p->depth}, outer[2] = {0, b->end[d] + extra};
        for (int side = 0; side < 2; side++)
            MPI_Sendrecv((double *)array + inner[side] * step, 1, strip, p->neighbour[d][side], 0,
                         (double *)array + outer[!side] * step, 1, strip, p->neighbour[d][!side], 0, p->comm,
                         MPI_STATUS_IGNORE);
        MPI_Type_free(&strip);
    }
}

/* Gathers the mesh on rank 0, in the simplest way that keeps every bit. A large code writes a file per rank. */
static void write_frame(const part_t *p, const char *stem, int frame, double time) {
    const block_t *b = &p->block;
    block_t mine = new_block(p->whole[0], p->whole[1]), all = new_block(p->whole[0], p->whole[1]);
    for (int j = b->low[1]; j <= b->end[1]; j++)
        for (int i = b->low[0]; i <= b->end[0]; i++) {
            *node(&mine, p->origin[0] + i, p->origin[1] + j) = *node(b, i, j);
            if (i < b->end[0] && j < b->end[1]) *cell(&mine, p->origin[0] + i, p->origin[1] + j) = *cell(b, i, j);
        }
    MPI_Reduce(mine.cells, all.cells, all.nx * all.ny * sizeof(cell_t), MPI_BYTE, MPI_BOR, 0, p->comm);
    MPI_Reduce(mine.nodes, all.nodes, (all.nx + 1) * (all.ny + 1) * sizeof(node_t), MPI_BYTE, MPI_BOR, 0, p->comm);
    if (p->rank == 0) write_vtk(&all, stem, frame, time);
    free_block(&mine);
    free_block(&all);
}

static void global_totals(const part_t *p, double totals[2]) {
    sum_totals(&p->block, totals);
    MPI_Allreduce(MPI_IN_PLACE, totals, 2, MPI_DOUBLE, MPI_SUM, p->comm);
}

/* From the node's number in the whole mesh, so that every rank rounds alike. */
static node_t first_place(const part_t *p, int i, int j) {
    return (node_t){.x = 7.0 * (p->origin[0] + i) / p->whole[0], .y = 3.0 * (p->origin[1] + j) / p->whole[1]};
}

static void set_up(part_t *p) {
    const cell_t driver = {.density = 1, .energy = 2, .gamma = 1.5};
    const cell_t heavy = {.density = 1, .energy = 0.25, .gamma = 1.4};
    const cell_t light = {.density = 0.125, .energy = 1.6, .gamma = 1.5};
    block_t *b = &p->block;
    for (int j = 0; j <= b->ny; j++)
        for (int i = 0; i <= b->nx; i++) {
            node_t n = *node(b, i, j) = first_place(p, i, j);
            if (i < b->nx && j < b->ny) *cell(b, i, j) = n.x < 1 ? driver : n.y < 1.5 ? heavy : light;
        }
}

static remap_t *create_remap(const block_t *b, int32_t method) {
    remap_t *r;
    check(remap_create(b->nx, b->ny, &r));
    check(remap_set_method(r, method));
    check(remap_set_ghosts(r, REMAP_SIDE_I_LOW, b->low[0]));
    check(remap_set_ghosts(r, REMAP_SIDE_I_HIGH, b->nx - b->end[0]));
    check(remap_set_ghosts(r, REMAP_SIDE_J_LOW, b->low[1]));
    check(remap_set_ghosts(r, REMAP_SIDE_J_HIGH, b->ny - b->end[1]));
    check(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, NODE_STRIDE, NODE_STRIDE * (b->nx + 1)));
    check(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, NODE_STRIDE, NODE_STRIDE * (b->nx + 1)));
    check(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, CELL_STRIDE, CELL_STRIDE * b->nx));
    check(remap_set_strides(r, REMAP_ARRAY_TRACER, CELL_STRIDE, CELL_STRIDE * b->nx));
    return r;
}

/* One ALE cycle, of at most `longest` in time. Halos are fresh before it and after it. */
static double take_cycle(part_t *p, remap_t *r, node_t *relaxed, double longest) {
    block_t *b = &p->block;

    /* The step takes the block's boundary for a wall. That spoils only ghosts, which the exchange replaces. */
    solve_nodes(b);
    double dt = fmin(stable_step(b), longest);
    MPI_Allreduce(MPI_IN_PLACE, &dt, 1, MPI_DOUBLE, MPI_MIN, p->comm);
    advance(b, dt);
    exchange(p, b->cells, CELL_STRIDE, 0);
    exchange(p, b->nodes, NODE_STRIDE, 1);

    for (int j = 0, k = 0; j <= b->ny; j++)
        for (int i = 0; i <= b->nx; i++, k++) {
            relaxed[k] = b->nodes[k];
            relaxed[k].x += RELAXATION * (first_place(p, i, j).x - relaxed[k].x);
            relaxed[k].y += RELAXATION * (first_place(p, i, j).y - relaxed[k].y);
        }

    cell_t *c = b->cells;
    double *tracers[] = {&c->gamma};
    check(remap_set_grids(r, &b->nodes->x, &b->nodes->y, &relaxed->x, &relaxed->y));
    check(remap_centered(r, &c->density, &c->energy, &c->u, &c->v, 1, tracers));
    memcpy(b->nodes, relaxed, (b->nx + 1) * (b->ny + 1) * sizeof *relaxed);
    exchange(p, b->cells, CELL_STRIDE, 0);
    return dt;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rows = argc > 1 ? atoi(argv[1]) : 60;
    if (rows < 6 || rows > 3000 || rows % 6 != 0) fail("ROWS must be a multiple of 6, up to 3000");
    int32_t method = method_named(argc > 3 ? argv[3] : "overlap");
    part_t p = decompose(rows / 3 * 7, rows, method);
    set_up(&p);
    remap_t *r = create_remap(&p.block, method);
    node_t *relaxed = allocate((p.block.nx + 1) * (p.block.ny + 1), sizeof *relaxed);

    double time = 0, at_start[2], totals[2];
    global_totals(&p, at_start);
    for (int frame = 0, cycles = 0; frame <= FRAMES; frame++) {
        double frame_time = END_TIME * frame / FRAMES;
        for (; time < frame_time; cycles++) time += take_cycle(&p, r, relaxed, frame_time - time);
        write_frame(&p, argc > 2 ? argv[2] : "triple_point", frame, time);
        global_totals(&p, totals);
        if (p.rank == 0) print_progress(cycles, time, totals, at_start);
    }
    int right = p.rank != 0 || expect_conserved(totals, at_start);

    free(relaxed);
    remap_destroy(r);
    free_block(&p.block);
    MPI_Comm_free(&p.comm);
    MPI_Finalize();
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
