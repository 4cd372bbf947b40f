/* The mesh that a case's words describe. Each starts as a grid, whose cells may be split, merged or left out. */

#ifndef MESH_H
#define MESH_H

#include "case.h"

typedef struct {
    double x;
    double y;
} Point;

typedef struct {
    int nx;
    int ny;
    int n_cells;
    int n_nodes;
    int n_corners;
    /* NULL for a structured grid. */
    int32_t *nodes_per_cell;
    int32_t *cell_nodes;
    /* Where each cell and node started, in the unit square. Fields are functions of these. */
    Point *cell_places;
    Point *node_places;
    double *x_old;
    double *y_old;
    double *x_new;
    double *y_new;
} Mesh;

Mesh make_mesh(int nx, int ny, int is_polygons);
int is_flat_before(const Mesh *mesh, int cell);
remap_t *make_handle(const Mesh *mesh);

#endif
