/* A case of remapping: every call that its mesh and options allow. */

#include "remaps.h"

#include "options.h"

#define MAX_TRACERS 23

/* Smooth on one side of a slanted jump, and rough on the other. */
static double profile(Point p, int stream, int index) {
    double smooth = 1 + p.x * (0.7 - p.y) + 0.4 * p.y * p.y * noise(stream, -1);
    int is_beyond_jump = p.x + 0.6 * p.y > 0.6 + 0.4 * noise(stream, -2);
    return is_beyond_jump ? 3 * smooth + noise(stream, index) : smooth;
}

static double *make_field(const Point *places, int count, int stream, double offset) {
    double *values = reals(count);
    for (int k = 0; k < count; k++) values[k] = profile(places[k], stream, k) + offset;
    return values;
}

/* A flat cell can have a value, but no total. */
static double *make_cell_field(const Mesh *mesh, int stream, double offset) {
    double *values = make_field(mesh->cell_places, mesh->n_cells, stream, offset);
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        if (has("totals") && is_flat_before(mesh, cell)) values[cell] = 0;
    }
    return values;
}

static double *make_density(const Mesh *mesh) {
    double *density = make_cell_field(mesh, 40, 0);
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        Point p = mesh->cell_places[cell];
        if (has("vacuum") && p.y > 0.4) density[cell] *= p.x < 0.5 ? 0 : 1e-14;
        if (has("vacuum") && noise(41, cell) < 0.1) density[cell] = has("floors") ? DENSITY_FLOOR / 100 : 0;
        if (has("dense")) density[cell] *= 1e60;
    }
    return density;
}

static double *make_energy(const Mesh *mesh) {
    double *energy = make_cell_field(mesh, 42, has("negative-energy") ? -2 : 0);
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        if (has("cold") && mesh->cell_places[cell].x > 0.3) energy[cell] = has("floors") ? ENERGY_FLOOR : 0;
    }
    return energy;
}

/* A component of velocity, which is zero through the sides of the unit square except in a gale. */
static double *make_velocity(const Point *places, int count, int axis) {
    double *velocity = make_field(places, count, 44 + axis, -2);
    for (int k = 0; k < count; k++) {
        double along = axis == 0 ? places[k].x : places[k].y;
        if (!has("gale")) velocity[k] *= along * (1 - along);
    }
    return velocity;
}

static int count_tracers(void) { return has("23-tracers") ? MAX_TRACERS : has("no-tracers") ? 0 : 3; }

static double **make_tracers(const Mesh *mesh) {
    double **tracers = zeroed(MAX_TRACERS, sizeof(double *));
    for (int k = 0; k < count_tracers(); k++) {
        tracers[k] = make_cell_field(mesh, 50 + k, k % 2 ? -2 : 0);
    }
    return tracers;
}

static void add_tracers(double **tracers, int n_cells) {
    for (int k = 0; k < count_tracers(); k++) add(tracers[k], n_cells);
}

static void record_field(remap_t *r, const Mesh *source, const Mesh *target) {
    double *out = reals(target->n_cells);
    OK(remap_field(r, make_cell_field(source, 39, -2), out));
    add(out, target->n_cells);
    record("field");
}

/* In place, unless the meshes differ. */
static void record_tracers(remap_t *r, const Mesh *source, const Mesh *target) {
    double *density_in = make_density(source);
    double *density_out = source == target ? density_in : make_density(target);
    double **in = make_tracers(source);
    double **out = source == target ? in : make_tracers(target);
    OK(remap_tracers(r, density_in, density_out, count_tracers(), (const double *const *)in, out));
    add(density_out, target->n_cells);
    add_tracers(out, target->n_cells);
    record("tracers");
}

static double *make_corner_masses(const Mesh *mesh) {
    double *density = make_density(mesh);
    double *masses = reals(mesh->n_corners);
    int corner = 0;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        int end = corner + (mesh->nodes_per_cell ? mesh->nodes_per_cell[cell] : 4);
        if (is_flat_before(mesh, cell)) density[cell] = 0;
        for (; corner < end; corner++) masses[corner] = density[cell] * (1 + noise(43, corner)) / mesh->n_corners;
    }
    return masses;
}

/* Rough shares, of which those on the line x = 0 are 0. */
static double *make_shares(const Mesh *mesh, const double *x, int stream) {
    double *shares = reals(mesh->n_corners);
    int first = 0;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        int count = mesh->nodes_per_cell ? mesh->nodes_per_cell[cell] : 4;
        const int steps[] = {0, 1, mesh->nx + 2, mesh->nx + 1};
        double sum = 0;
        for (int k = first; k < first + count; k++) {
            int node = mesh->cell_nodes ? mesh->cell_nodes[k] : cell + cell / mesh->nx + steps[k % 4];
            shares[k] = x[node] * (3 + noise(stream, k));
            sum += shares[k];
        }
        for (int k = first; k < first + count; k++) shares[k] /= sum;
        first += count;
    }
    return shares;
}

typedef int32_t HydroCall(remap_t *, double *, double *, double *, double *, int64_t, double *const *);

static void record_hydro(remap_t *r, const Mesh *mesh, HydroCall *call, const char *label) {
    int has_corners = call == remap_staggered_corners;
    const Point *places = call == remap_centered ? mesh->cell_places : mesh->node_places;
    int n_velocities = call == remap_centered ? mesh->n_cells : mesh->n_nodes;
    double *mass = has_corners ? make_corner_masses(mesh) : make_density(mesh);
    double *energy = make_energy(mesh);
    double *u = make_velocity(places, n_velocities, 0);
    double *v = make_velocity(places, n_velocities, 1);
    for (int k = 0; k < n_velocities && has("spherical") && call != remap_centered; k++) {
        double rate = profile((Point){places[k].x, 0.5}, 46, 0) - 2;
        u[k] = rate * mesh->x_old[k];
        v[k] = rate * mesh->y_old[k];
    }
    double **tracers = make_tracers(mesh);
    double deficit;
    OK(call(r, mass, energy, u, v, count_tracers(), tracers));
    OK(remap_get_energy_deficit(r, &deficit));
    add(mass, has_corners ? mesh->n_corners : mesh->n_cells);
    add(energy, mesh->n_cells);
    add(u, n_velocities);
    add(v, n_velocities);
    add_tracers(tracers, mesh->n_cells);
    add_one(deficit);
    record(label);
}

static void record_queries(remap_t *r, const Mesh *source, const Mesh *target) {
    double *old_volumes = reals(source->n_cells);
    double *new_volumes = reals(target->n_cells);
    OK(remap_get_volumes(r, old_volumes, new_volumes));
    add(old_volumes, source->n_cells);
    add(new_volumes, target->n_cells);
    record("volumes");

    double displacement, swept_volume;
    int64_t general_cells, substeps;
    int32_t layers, staggered_layers;
    OK(remap_get_motion(r, &displacement, &general_cells, &swept_volume));
    OK(remap_get_substeps(r, &substeps));
    OK(remap_get_ghost_depth(r, &layers, &staggered_layers));
    const double figures[] = {displacement, swept_volume, general_cells, substeps, layers, staggered_layers};
    add(figures, COUNT(figures));
    record("queries");
}

/* Gives a rectangular grid's old coordinates as two axes. */
static void use_axes(remap_t *r, Mesh *mesh) {
    double *y = reals(mesh->ny + 1);
    for (int j = 0; j <= mesh->ny; j++) y[j] = mesh->y_old[j * (mesh->nx + 1)];
    mesh->y_old = y;
    OK(remap_set_strides(r, REMAP_ARRAY_OLD_COORDINATES, 1, 0));
}

static void set_motion(remap_t *r, const Mesh *mesh) {
    if (has("transport")) {
        double *u = make_velocity(mesh->node_places, mesh->n_nodes, 0);
        double *v = make_velocity(mesh->node_places, mesh->n_nodes, 1);
        OK(remap_set_transport(r, mesh->x_old, mesh->y_old, u, v, 0.02));
    } else {
        OK(remap_set_grids(r, mesh->x_old, mesh->y_old, mesh->x_new, mesh->y_new));
    }
}

/* Rows do not fill whole vectors. A large mesh spans several tiles and several batches of each threaded loop. */
static Mesh make_sized_mesh(void) {
    int is_polygons = has("polygons") || has("quads");
    if (has("large")) return make_mesh(is_polygons ? 131 : 261, 65, is_polygons);
    if (has("medium")) return make_mesh(21, 50, is_polygons);
    if (has("tall")) return make_mesh(13, 150, is_polygons);
    if (has("one-row")) return make_mesh(13, 1, is_polygons);
    return make_mesh(13, has("ring") ? 20 : 11, is_polygons);
}

void remap_case(Machine machine) {
    Mesh mesh = make_sized_mesh();
    remap_t *r = make_handle(&mesh);
    set_machine(r, machine);
    set_geometry(r);
    set_scheme(r);
    set_boundaries(r, &mesh);
    if (has("ghosts")) set_ghosts(r, &mesh);
    if (has("axes")) use_axes(r, &mesh);
    /* A cycle the other way leaves the handle's buffers and search trees used. */
    if (has("reused")) {
        OK(remap_set_grids(r, mesh.x_new, mesh.y_new, mesh.x_old, mesh.y_old));
        record_hydro(r, &mesh, remap_staggered, "before");
    }
    set_motion(r, &mesh);
    if (has("weights")) {
        OK(remap_set_corner_weights(r, make_shares(&mesh, mesh.x_old, 47), make_shares(&mesh, mesh.x_new, 48)));
    }

    record_queries(r, &mesh, &mesh);
    if (has("large")) {
        record_hydro(r, &mesh, remap_staggered, "staggered");
    } else if (has("uncorrected")) {
        record_field(r, &mesh, &mesh);
    } else {
        record_field(r, &mesh, &mesh);
        record_tracers(r, &mesh, &mesh);
        record_hydro(r, &mesh, remap_centered, "centered");
        record_hydro(r, &mesh, remap_staggered, "staggered");
        record_hydro(r, &mesh, remap_staggered_corners, "corners");
    }
    remap_destroy(r);
}

void transfer_case(Machine machine) {
    Mesh source = make_mesh(13, has("medium") ? 90 : 11, has("from-polygons"));
    int rows = has("medium") ? 70 : has("finer") ? 14 : 8;
    Mesh target = make_mesh(has("finer") ? 19 : 9, rows, has("to-polygons"));
    remap_t *from = make_handle(&source);
    remap_t *to = make_handle(&target);
    remap_t *r;
    set_geometry(from);
    set_boundaries(from, &source);
    OK(remap_create_transfer(from, to, &r));
    remap_destroy(from);
    remap_destroy(to);
    set_machine(r, machine);
    set_scheme(r);
    if (has("conserve")) OK(remap_set_coverage_rule(r, REMAP_COVERAGE_CONSERVE));
    OK(remap_set_grids(r, source.x_old, source.y_old, target.x_new, target.y_new));

    double *source_shares = reals(source.n_cells);
    double *target_shares = reals(target.n_cells);
    OK(remap_get_coverage(r, source_shares, target_shares));
    add(source_shares, source.n_cells);
    add(target_shares, target.n_cells);
    record("coverage");
    record_queries(r, &source, &target);
    record_field(r, &source, &target);
    record_tracers(r, &source, &target);
    remap_destroy(r);
}
