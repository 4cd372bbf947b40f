/* Cases of rezoning and relaxation, on a handle and in a box. */

#include "options.h"

static double *make_monitor(remap_t *r, const Mesh *mesh) {
    double *monitor = reals(mesh->n_cells);
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        Point p = mesh->cell_places[cell];
        monitor[cell] = p.x * p.x + 0.8 * p.y * p.y - 0.4;
    }
    if (has("from-field")) {
        OK(remap_monitor_from_field(r, mesh->x_old, mesh->y_old, monitor, 1.5, 0.3, 0.01, 2, monitor));
    } else {
        OK(remap_monitor_from_distance(mesh->n_cells, monitor, 0.5, has("harsh") ? 40 : 3, monitor));
    }
    add(monitor, mesh->n_cells);
    record("monitor");
    return monitor;
}

static void add_report(remap_t *r) {
    int32_t outcome;
    int64_t passes;
    double size_error, largest_move;
    OK(remap_get_rezone_report(r, &outcome, &passes, &size_error, &largest_move));
    const double figures[] = {outcome, passes, size_error, largest_move};
    add(figures, COUNT(figures));
}

void rezone_case(Machine machine) {
    Mesh mesh = has("large") ? make_mesh(96, 70, 0) : has("wide") ? make_mesh(70, 6, 0) : make_mesh(21, 16, 0);
    remap_t *r = make_handle(&mesh);
    set_machine(r, machine);
    set_geometry(r);
    set_boundaries(r, &mesh);
    if (has("ghosts")) set_ghosts(r, &mesh);
    if (has("fixed")) OK(remap_set_rezone_boundary(r, REMAP_SIDE_ALL, REMAP_NODES_FIXED));
    if (has("unsmoothed")) OK(remap_set_rezone_smoothing(r, 0));
    if (has("capped")) OK(remap_set_rezone_max_move(r, 0.4));
    if (has("areas")) OK(remap_set_rezone_volumes(r, 0));
    if (has("loose")) OK(remap_set_rezone_tolerance(r, 0.1));
    OK(remap_set_rezone_passes(r, 3));

    const double *monitor = has("no-monitor") ? NULL : make_monitor(r, &mesh);
    OK(remap_rezone(r, mesh.x_old, mesh.y_old, monitor, mesh.x_new, mesh.y_new));
    add(mesh.x_new, mesh.n_nodes);
    add(mesh.y_new, mesh.n_nodes);
    record_inexact("nodes");

    add_report(r);
    record_inexact("report");
    remap_destroy(r);
}

/* The old mesh is the reference, and the new one is relaxed. */
void relax_case(Machine machine) {
    Mesh mesh = has("large") ? make_mesh(60, 40, 0) : make_mesh(13, 11, has("polygons") || has("quads"));
    remap_t *r = make_handle(&mesh);
    double *x = mesh.x_new;
    double *y = mesh.y_new;
    set_machine(r, machine);
    set_geometry(r);
    set_boundaries(r, &mesh);
    if (!has("no-reference")) OK(remap_set_rezone_reference(r, mesh.x_old, mesh.y_old, NULL));
    if (has("ghosts")) OK(remap_set_ghosts(r, REMAP_SIDE_I_LOW, 4));
    if (has("fixed")) OK(remap_set_rezone_boundary(r, REMAP_SIDE_ALL, REMAP_NODES_FIXED));
    if (has("pinned")) OK(remap_set_rezone_pinned(r, 4, (const int32_t[]){16, 31, 32, 75}));
    if (has("capped")) OK(remap_set_rezone_max_move(r, 0.05));
    if (has("compressed")) OK(remap_set_rezone_compression(r, 3));
    OK(remap_set_rezone_threshold(r, 0.9));
    OK(remap_set_rezone_passes(r, 2));

    double *monitor = has("monitor") ? reals(mesh.n_cells) : NULL;
    for (int cell = 0; monitor && cell < mesh.n_cells; cell++) monitor[cell] = 1 + 3 * mesh.cell_places[cell].x;
    OK(remap_relax(r, x, y, NULL, monitor, x, y, NULL));
    OK(remap_relax_more(r, x, y, NULL));
    add(x, mesh.n_nodes);
    add(y, mesh.n_nodes);
    record("nodes");

    add_report(r);
    record("report");
    remap_destroy(r);
}

/* A bump whose centre is at `centre` along the first axis. */
static double *make_box_monitor(const int64_t *cells, int n_cells, double centre) {
    double *monitor = reals(n_cells);
    for (int cell = 0; cell < n_cells; cell++) {
        double x = (cell % cells[0] + 0.5) / cells[0] - centre;
        double y = (cell / cells[0] % cells[1] + 0.5) / cells[1] - 0.45;
        double z = (cell / cells[0] / cells[1] + 0.5) / cells[2] - 0.5;
        monitor[cell] = 1 + 2 / (1 + 20 * (x * x + y * y + z * z));
    }
    return monitor;
}

void box_case(Machine machine) {
    int32_t dimensions = has("3d") ? 3 : 2;
    const int64_t cells[] = {13, 8, dimensions == 3 ? 6 : 1};
    const double lower[] = {-1, 0, 0.5};
    const double upper[] = {1, 1.5, 1.2};
    int n_cells = (int)(cells[0] * cells[1] * cells[2]);
    int n_nodes = (int)((cells[0] + 1) * (cells[1] + 1) * (dimensions == 3 ? cells[2] + 1 : 1));
    double *vectors = reals(3 * n_nodes);
    remap_box_t *b;
    int32_t outcome;
    OK(remap_box_create(dimensions, cells, lower, upper, &b));
    OK(remap_box_set_threads(b, machine.threads));

    OK(remap_box_adapt(b, make_box_monitor(cells, n_cells, 0.4), &outcome));
    OK(remap_box_get_nodes(b, vectors, vectors + n_nodes, vectors + 2 * n_nodes));
    add(vectors, 3 * n_nodes);
    add_one(outcome);
    record_inexact("nodes");

    OK(remap_box_advance(b, make_box_monitor(cells, n_cells, 0.45), 0.1, &outcome));
    OK(remap_box_get_velocities(b, vectors, vectors + n_nodes, vectors + 2 * n_nodes));
    add(vectors, 3 * n_nodes);
    add_one(outcome);
    record_inexact("velocities");
    remap_box_destroy(b);
}

void run_rezones(void) {
    static const char *const SCENES[] = {
        "rezone",          "rezone/no-monitor",     "rezone/no-monitor/concave/fixed",
        "rezone/fixed",    "rezone/from-field",     "rezone/from-field/shell/radius-x",
        "rezone/capped",   "rezone/unsmoothed",     "rezone/radius-y/areas",
        "rezone/loose",    "rezone/periodic-i",     "rezone/clockwise/transposed",
        "rezone/ghosts",   "rezone/polar",          "rezone/harsh",
        "rezone/large",
    };
    for (int k = 0; k < COUNT(SCENES); k++) run(rezone_case, SCENES[k], NULL);
    static const char *const RELAX_SCENES[] = {
        "rough",          "rough/no-reference",    "rough/fixed/pinned",       "rough/capped/clockwise",
        "rough/periodic", "rough/ghosts",          "rough/shell/radius-x",     "rough/compressed/tiny",
        "rough/large",    "concave/slanted/far",   "monitor/polar/radius-y",   "monitor/ring/no-reference",
        "rough/polygons", "rough/quads/slide-line", "long/polygons/hole/shell", "monitor/polygons/mixed-sides",
    };
    for (int k = 0; k < COUNT(RELAX_SCENES); k++) run(relax_case, "relax", RELAX_SCENES[k]);
    run(box_case, "box", NULL);
    run(box_case, "box/3d", NULL);
}
