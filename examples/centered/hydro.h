/* A cell-centred Lagrangian hydrocode on one block of a planar structured mesh. It knows nothing of the
 * remap, or of MPI: blast.c and triple_point.c each make an ALE code of it. */

#ifndef HYDRO_H
#define HYDRO_H

/* Components are innermost, so each field is an array whose stride is the size of its struct. */
typedef struct {
    double density, energy, u, v; /* energy is internal, per mass */
    double gamma;                 /* of the ideal gas: a quantity per mass, which the flow carries */
} cell_t;

typedef struct {
    double x, y;
    double u, v; /* from solve_nodes */
} node_t;

enum { CELL_STRIDE = sizeof(cell_t) / sizeof(double), NODE_STRIDE = sizeof(node_t) / sizeof(double) };

/* Cell (i, j) has nodes (i, j) to (i+1, j+1). The block's four sides are walls. */
typedef struct {
    int nx, ny;         /* ghosts included */
    int low[2], end[2]; /* the owned cells: low[0] <= i < end[0], low[1] <= j < end[1] */
    cell_t *cells;
    node_t *nodes;
    double (*forces)[4][2]; /* of each cell on its four nodes, from solve_nodes */
} block_t;

static inline cell_t *cell(const block_t *b, int i, int j) { return &b->cells[j * b->nx + i]; }
static inline node_t *node(const block_t *b, int i, int j) { return &b->nodes[j * (b->nx + 1) + i]; }

/* Zeroed memory, or the end of the program. */
void *allocate(int count, int size);

/* A block that owns all its cells, with every number zero. */
block_t new_block(int nx, int ny);
void free_block(block_t *b);

/* One Lagrangian step is these three in turn. */
void solve_nodes(block_t *b);
double stable_step(const block_t *b);
void advance(block_t *b, double dt);

double cell_area(const block_t *b, int i, int j);
double pressure(const cell_t *c);

/* The mass and the total energy of the owned cells. */
void sum_totals(const block_t *b, double totals[2]);

void print_progress(int cycles, double time, const double totals[2], const double at_start[2]);

/* Each prints its figures, and tells whether they are within their limits. */
int expect(const char *what, double measured, double limit);
int expect_conserved(const double totals[2], const double at_start[2]);

/* Writes STEM_FRAME.vtk, with every bit of every number. */
void write_vtk(const block_t *b, const char *stem, int frame, double time);

#endif
