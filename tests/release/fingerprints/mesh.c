#include "mesh.h"

/* The row of cells that the words "hole", "slide-line", "flat", "concave" and "folded" change. */
#define ROW 5
#define FLAT_OLD_COLUMN 3
#define FLAT_NEW_COLUMN 7

static int node_at(const Mesh *mesh, int i, int j) {
    return has("transposed") ? i * (mesh->ny + 1) + j : j * (mesh->nx + 1) + i;
}

/* A random move of up to `reach` cells, which keeps a wall's nodes on it and periodic sides alike. */
static Point shake(const Mesh *mesh, int i, int j, int stream, double reach) {
    int wraps_i = has("periodic") || has("periodic-i");
    int wraps_j = has("periodic") || has("periodic-j") || has("ring");
    int draw = (wraps_j ? j % mesh->ny : j) * (mesh->nx + 1) + (wraps_i ? i % mesh->nx : i);
    Point move = {reach * (2 * noise(stream, draw) - 1), reach * (2 * noise(stream + 1, draw) - 1)};
    if (!wraps_i && i % mesh->nx == 0) move.x = 0;
    if (!wraps_j && j % mesh->ny == 0) move.y = 0;
    if (has("slide-line") && (j == ROW || j == ROW + 1)) move.y = 0;
    return move;
}

/* Zero at both ends of [0, 1], and 1 in the middle. */
static double arch(double s) { return 4 * s * (1 - s); }

/* Where a node is before or after the move, in the unit square. */
static Point logical_place(const Mesh *mesh, int i, int j, int is_new) {
    if (has("spherical")) {
        double radius = (double)i / mesh->nx;
        return (Point){radius + is_new * 0.02 * arch(radius), (double)j / mesh->ny};
    }
    /* A column of flat old cells, one of flat new cells, and an edge of no length. */
    if (has("flat") && (i - 1 == (is_new ? FLAT_NEW_COLUMN : FLAT_OLD_COLUMN) || (i == 11 && j == ROW))) i--;
    Point start = shake(mesh, i, j, 10, has("axes") ? 0 : 0.15);
    Point p = {i + start.x, j + start.y};
    if (has("slide-line") && j > ROW) p.y -= 1;
    if (has("concave") && j == ROW && i % 7 == (is_new ? 4 : 1)) p = (Point){i + 0.65, j + 0.65};
    /* A node passes its neighbour, so that two cells cross themselves. */
    if (has("folded") && !is_new && j == ROW && i == 4) p.x += 1.3;

    if (is_new && !has("still") && !(has("half-still") && 2 * i > mesh->nx)) {
        Point move = shake(mesh, i, j, 20, has("rough") ? 0.3 : has("creeping") ? 1e-11 : 0.12);
        p.x += move.x;
        p.y += move.y;
        if (has("long")) {
            p.x += 1.7 * arch(p.x / mesh->nx);
            p.y -= 1.2 * arch(p.y / mesh->ny);
        }
        if (has("drifting")) p = (Point){p.x + 0.21, p.y - 0.13};
        if (has("leaping")) p = (Point){p.x + 3.3, p.y - 2.6};
        if (has("lapping")) p.x += 2 * mesh->nx;
        if (has("piston")) p.x += 0.1 * (1 - p.x / mesh->nx);
    }
    return (Point){p.x / mesh->nx, p.y / mesh->ny};
}

/* The unit circle from 0 to 90 degrees, as t goes from 0 to 1. */
static Point quarter_circle(double t) { return (Point){(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)}; }

static Point full_circle(double t) {
    int quarter = (int)(4 * t + 4);
    Point p = quarter_circle(4 * t + 4 - quarter);
    for (int turn = 0; turn < quarter % 4; turn++) p = (Point){-p.y, p.x};
    return p;
}

static Point physical_place(Point p) {
    if (has("shell") || has("polar") || has("ring")) {
        Point direction = has("ring") ? full_circle(p.y) : quarter_circle(p.y);
        double radius = has("polar") ? p.x : 1 + p.x;
        p = (Point){radius * direction.x, radius * direction.y};
    }
    if (has("slanted")) p = (Point){0.8 * p.x - 0.6 * p.y, 0.6 * p.x + 0.8 * p.y};
    if (has("clockwise")) p.x = 1 - p.x;
    if (has("thin")) p.y *= 1e-4;
    if (has("far")) p = (Point){p.x + 4e6, p.y - 3e5};
    if (has("tiny")) p = (Point){p.x * 1e-30, p.y * 1e-30};
    return p;
}

static void place_nodes(Mesh *mesh) {
    mesh->node_places = zeroed(mesh->n_nodes, sizeof(Point));
    mesh->x_old = reals(mesh->n_nodes);
    mesh->y_old = reals(mesh->n_nodes);
    mesh->x_new = reals(mesh->n_nodes);
    mesh->y_new = reals(mesh->n_nodes);
    for (int j = 0; j <= mesh->ny; j++) {
        for (int i = 0; i <= mesh->nx; i++) {
            int node = node_at(mesh, i, j);
            Point before = physical_place(logical_place(mesh, i, j, 0));
            Point after = physical_place(logical_place(mesh, i, j, 1));
            mesh->node_places[node] = (Point){(double)i / mesh->nx, (double)j / mesh->ny};
            mesh->x_old[node] = before.x;
            mesh->y_old[node] = before.y;
            mesh->x_new[node] = after.x;
            mesh->y_new[node] = after.y;
        }
    }
}

static Point cell_place(const Mesh *mesh, int i, int j) {
    return (Point){(i + 0.5) / mesh->nx, (j + 0.5) / mesh->ny};
}

/* Every third polygon winds the other way. */
static void add_polygon(Mesh *mesh, Point place, int count, const int *nodes) {
    for (int k = 0; k < count; k++) {
        mesh->cell_nodes[mesh->n_corners++] = nodes[mesh->n_cells % 3 == 2 ? count - 1 - k : k];
    }
    mesh->nodes_per_cell[mesh->n_cells] = count;
    mesh->cell_places[mesh->n_cells++] = place;
}

/* Adds what starts at cell (i, j) of the grid, and returns how many of its cells that takes. */
static int add_polygons_at(Mesh *mesh, int i, int j) {
    int is_changed_row = j == ROW && (has("slide-line") || (has("hole") && i == 4));
    if (is_changed_row) return 1;

    int kind = has("quads") ? 9 : (int)(10 * noise(30, j * mesh->nx + i));
    int width = kind == 0 ? 4 : kind < 3 ? 2 : 1;
    if (i + width > mesh->nx || (j == ROW && has("hole"))) width = 1;
    int nodes[10];
    for (int k = 0; k <= width; k++) {
        nodes[k] = node_at(mesh, i + k, j);
        nodes[2 * width + 1 - k] = node_at(mesh, i + k, j + 1);
    }
    Point place = cell_place(mesh, i, j);
    if (kind == 3 || kind == 4) {
        add_polygon(mesh, place, 3, nodes);
        /* A triangle that is stored as a quadrilateral. */
        add_polygon(mesh, place, 4, (int[]){nodes[0], nodes[2], nodes[3], nodes[3]});
    } else {
        add_polygon(mesh, place, 2 * width + 2, nodes);
    }
    return width;
}

Mesh make_mesh(int nx, int ny, int is_polygons) {
    Mesh mesh = {.nx = nx, .ny = ny, .n_nodes = (nx + 1) * (ny + 1)};
    place_nodes(&mesh);
    mesh.cell_places = zeroed(2 * nx * ny, sizeof(Point));
    if (is_polygons) {
        mesh.nodes_per_cell = zeroed(2 * nx * ny, sizeof(int32_t));
        mesh.cell_nodes = zeroed(7 * nx * ny, sizeof(int32_t));
        for (int j = 0; j < ny; j++) {
            for (int i = 0; i < nx;) i += add_polygons_at(&mesh, i, j);
        }
        return mesh;
    }
    mesh.n_cells = nx * ny;
    mesh.n_corners = 4 * nx * ny;
    for (int j = 0; j < ny; j++) {
        for (int i = 0; i < nx; i++) {
            mesh.cell_places[has("transposed") ? i * ny + j : j * nx + i] = cell_place(&mesh, i, j);
        }
    }
    return mesh;
}

int is_flat_before(const Mesh *mesh, int cell) {
    return has("flat") && (int)(mesh->cell_places[cell].x * mesh->nx) == FLAT_OLD_COLUMN;
}

remap_t *make_handle(const Mesh *mesh) {
    remap_t *r;
    if (mesh->cell_nodes) {
        OK(remap_create_polygons(mesh->n_nodes, mesh->n_cells, mesh->nodes_per_cell, mesh->cell_nodes, 0, &r));
        return r;
    }
    OK(remap_create(mesh->nx, mesh->ny, &r));
    if (has("transposed")) {
        OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, mesh->ny + 1, 1));
        OK(remap_set_strides(r, REMAP_ARRAY_NEW_COORDINATES, mesh->ny + 1, 1));
        OK(remap_set_strides(r, REMAP_ARRAY_NODE_FIELD, mesh->ny + 1, 1));
        OK(remap_set_strides(r, REMAP_ARRAY_CELL_FIELD, mesh->ny, 1));
        OK(remap_set_strides(r, REMAP_ARRAY_TRACER, mesh->ny, 1));
        const int64_t clockwise_corners[] = {0, 3, 2, 1};
        const int64_t strides[] = {4 * mesh->ny, 4};
        OK(remap_set_corner_layout(r, clockwise_corners, strides));
    }
    return r;
}
