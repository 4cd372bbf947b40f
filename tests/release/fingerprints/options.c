#include "options.h"

#include <math.h>

void set_machine(remap_t *r, Machine machine) {
    OK(remap_set_simd(r, machine.simd));
    OK(remap_set_threads(r, machine.threads));
}

void set_geometry(remap_t *r) {
    if (has("radius-x")) OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_X));
    if (has("radius-y")) OK(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_Y));
}

void set_scheme(remap_t *r) {
    if (has("overlap")) OK(remap_set_method(r, REMAP_METHOD_OVERLAP));
    if (has("swept")) OK(remap_set_method(r, REMAP_METHOD_SWEPT));
    if (has("swept-logical")) OK(remap_set_method(r, REMAP_METHOD_SWEPT_LOGICAL));
    if (has("dcu")) OK(remap_set_method(r, REMAP_METHOD_DCU));
    if (has("ctu")) OK(remap_set_method(r, REMAP_METHOD_CTU));
    if (has("multipoint-dcu")) OK(remap_set_method(r, REMAP_METHOD_MULTIPOINT_DCU));
    if (has("multipoint-ctu")) OK(remap_set_method(r, REMAP_METHOD_MULTIPOINT_CTU));
    if (has("uncorrected")) OK(remap_set_flux_correction(r, 0));
    if (has("substeps")) OK(remap_set_min_substeps(r, 3));

    if (has("first-order")) OK(remap_set_order(r, 1));
    if (has("unlimited")) OK(remap_set_limiter(r, REMAP_LIMITER_NONE));
    if (has("barth-jespersen")) OK(remap_set_limiter(r, REMAP_LIMITER_BARTH_JESPERSEN));
    if (has("piecewise")) OK(remap_set_limiter(r, REMAP_LIMITER_PIECEWISE));
    if (has("steepening")) OK(remap_set_limiter(r, REMAP_LIMITER_STEEPENING));
    if (has("minmod")) OK(remap_set_limiter(r, REMAP_LIMITER_MINMOD));
    if (has("mc")) OK(remap_set_limiter(r, REMAP_LIMITER_MC));
    if (has("superbee")) OK(remap_set_limiter(r, REMAP_LIMITER_SUPERBEE));
    if (has("gentle")) OK(remap_set_steepness(r, 1.6));

    if (has("linked")) OK(remap_set_linked_tracers(r, 1, has("23-tracers") ? 21 : 2));
    if (has("steepened")) OK(remap_set_steepened_tracers(r, 1, 2));

    if (has("negative-energy")) OK(remap_set_floor(r, REMAP_QUANTITY_ENERGY, -INFINITY));
    if (has("floors")) {
        OK(remap_set_floor(r, REMAP_QUANTITY_ENERGY, ENERGY_FLOOR));
        OK(remap_set_floor(r, REMAP_QUANTITY_DENSITY, DENSITY_FLOOR));
    }
    if (has("vector")) OK(remap_set_velocity_limiter(r, REMAP_VELOCITY_LIMITER_VECTOR));
    if (has("no-energy-fix")) OK(remap_set_energy_fix(r, 0));
    if (has("totals") || has("masses")) OK(remap_set_totals(r, REMAP_QUANTITY_DENSITY, 1));
    if (has("totals")) {
        OK(remap_set_totals(r, REMAP_QUANTITY_FIELD, 1));
        OK(remap_set_totals(r, REMAP_QUANTITY_ENERGY, 1));
        OK(remap_set_totals(r, REMAP_QUANTITY_TRACERS, 1));
    }
}

/* A mirror at the lowest j, and an open side at the highest i. */
static void set_mixed_sides(remap_t *r, const Mesh *mesh) {
    if (!mesh->cell_nodes) {
        OK(remap_set_boundary(r, REMAP_SIDE_J_LOW, REMAP_BOUNDARY_MIRROR));
        OK(remap_set_boundary(r, REMAP_SIDE_I_HIGH, REMAP_BOUNDARY_OPEN));
        return;
    }
    for (int32_t i = 0; i < mesh->nx; i++) {
        const int32_t face[] = {i, i + 1};
        OK(remap_set_boundary_faces(r, 1, face, REMAP_BOUNDARY_MIRROR));
    }
    for (int32_t j = 0; j < mesh->ny; j++) {
        const int32_t face[] = {j * (mesh->nx + 1) + mesh->nx, (j + 1) * (mesh->nx + 1) + mesh->nx};
        OK(remap_set_boundary_faces(r, 1, face, REMAP_BOUNDARY_OPEN));
    }
}

void set_boundaries(remap_t *r, const Mesh *mesh) {
    if (has("mirror")) OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_MIRROR));
    if (has("wall")) OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_WALL));
    if (has("open")) OK(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_OPEN));
    if (has("mixed-sides")) set_mixed_sides(r, mesh);
    if (has("periodic") || has("periodic-i")) {
        OK(remap_set_boundary(r, REMAP_SIDE_I_LOW, REMAP_BOUNDARY_PERIODIC));
        OK(remap_set_boundary(r, REMAP_SIDE_I_HIGH, REMAP_BOUNDARY_PERIODIC));
    }
    if (has("periodic") || has("periodic-j") || has("ring")) {
        OK(remap_set_boundary(r, REMAP_SIDE_J_LOW, REMAP_BOUNDARY_PERIODIC));
        OK(remap_set_boundary(r, REMAP_SIDE_J_HIGH, REMAP_BOUNDARY_PERIODIC));
    }
    if (has("lax")) OK(remap_set_wall_tolerance(r, INFINITY));
}

void set_ghosts(remap_t *r, const Mesh *mesh) {
    int32_t layers;
    OK(remap_get_ghost_depth(r, NULL, &layers));
    if (!mesh->cell_nodes) {
        OK(remap_set_ghosts(r, REMAP_SIDE_I_LOW, layers));
        OK(remap_set_ghosts(r, REMAP_SIDE_J_HIGH, layers));
        return;
    }
    int64_t n_ghosts = 0;
    int64_t *ids = zeroed(mesh->n_cells, sizeof(int64_t));
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        n_ghosts += mesh->cell_places[cell].y * mesh->ny > mesh->ny - layers;
        ids[cell] = cell * 389 % 1009;
    }
    OK(remap_set_ghost_cells(r, n_ghosts, layers));
    OK(remap_set_global_ids(r, ids));
}
