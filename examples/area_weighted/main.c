/* An area-weighted r-z host that remaps every cycle: Sod's shock tube along the axis, and Noh's implosion on a polar
 * grid. It fails unless its own total energy, the symmetry of the flow and the exact solution are all kept.
 *
 *     main.c.exe [METHOD]      one of the methods below, or all of them */

#include <stdio.h>
#include <stdlib.h>

#include "hydro.h"
#include "remap.h"

#define PI 3.14159265358979323846

typedef struct {
    const char *name;
    int32_t constant;
    /* Whether it takes the velocity limiter VECTOR, which a polar grid needs. */
    int keeps_spheres;
} Method;

static const Method METHODS[] = {
    {"overlap", REMAP_METHOD_OVERLAP, 1},
    {"swept", REMAP_METHOD_SWEPT, 1},
    {"swept-logical", REMAP_METHOD_SWEPT_LOGICAL, 1},
    {"ctu", REMAP_METHOD_CTU, 0},
};

/* Each depends on one distance, which grows with i: z in the tube, and the spherical radius on the polar grid. */
typedef struct {
    const char *name;
    int is_polar;
    double gamma, end;
    double (*exact_density)(double distance, double time);
    /* The most that is allowed. */
    double asymmetry, density_error;
} Problem;

static double sod_density(double z, double time) {
    double speed = (z - 0.5) / time, sound = sqrt(1.4);
    if (speed < -0.07027) return pow((5 - fmax(speed, -sound) / sound) / 6, 5);
    return speed < 0.92745 ? 0.42632 : speed < 1.75216 ? 0.26557 : 0.125;
}

static double noh_density(double radius, double time) { return radius < time / 3 ? 64 : pow(1 + time / radius, 2); }

static const Problem SOD = {"Sod", 0, 1.4, 0.2, sod_density, 1e-13, 0.03};
static const Problem NOH = {"Noh", 1, 5.0 / 3, 0.6, noh_density, 1e-9, 0.43};

static void check(int32_t status) {
    if (status == REMAP_OK) return;
    fprintf(stderr, "%s\n", remap_last_error());
    exit(EXIT_FAILURE);
}

/* The direction of the flow at a node. */
static Vector direction(const Problem *problem, int node) {
    int j = problem->is_polar ? node / (NI + 1) : 0;
    return (Vector){sin(PI / 2 * (NJ - j) / NJ), sin(PI / 2 * j / NJ)};
}

/* Even cells, out to the distance `length`. */
static void place_nodes(const Problem *problem, double length, Vector *position) {
    for (int node = 0; node < NODES; node++) {
        Vector start = {0, problem->is_polar ? 0 : 0.025 * (node / (NI + 1))};
        position[node] = plus(start, length * (node % (NI + 1)) / NI, direction(problem, node));
    }
}

static void set_up(const Problem *problem, Gas *gas) {
    gas->gamma = problem->gamma;
    place_nodes(problem, 1, gas->position);
    for (int node = 0; node < NODES; node++) {
        int i = node % (NI + 1), j = node / (NI + 1);
        Vector in_tube = {i % NI > 0, j % NJ > 0}, in_sphere = {i > 0 && j < NJ, i > 0 && j > 0};
        gas->freedom[node] = problem->is_polar ? in_sphere : in_tube;
        gas->velocity[node] = plus((Vector){0, 0}, problem->is_polar && i > 0 ? -1 : 0, direction(problem, node));
    }
    for (int cell = 0; cell < CELLS; cell++) {
        double density = problem->exact_density((cell % NI + 0.5) / NI, 1e-300);
        gas->mass[cell] = density * volume(gas->position, cell);
        gas->energy[cell] = problem->is_polar ? 0 : density > 0.5 ? 2.5 : 2;
    }
}

static remap_t *make_handle(const Problem *problem, const Method *method) {
    remap_t *r;
    check(remap_create(NI, NJ, &r));
    check(remap_set_method(r, method->constant));
    check(remap_set_geometry(r, REMAP_GEOMETRY_RADIUS_Y));
    check(remap_set_boundary(r, REMAP_SIDE_J_LOW, REMAP_BOUNDARY_MIRROR));
    check(remap_set_boundary(r, REMAP_SIDE_J_HIGH, REMAP_BOUNDARY_MIRROR));
    check(remap_set_totals(r, REMAP_QUANTITY_DENSITY, 1));
    check(remap_set_floor(r, REMAP_QUANTITY_ENERGY, -INFINITY));
    if (problem->is_polar) check(remap_set_velocity_limiter(r, REMAP_VELOCITY_LIMITER_VECTOR));
    const int32_t interleaved[] = {REMAP_ARRAY_OLD_COORDINATES, REMAP_ARRAY_NEW_COORDINATES, REMAP_ARRAY_NODE_FIELD};
    for (int k = 0; k < 3; k++) check(remap_set_strides(r, interleaved[k], 2, 2 * (NI + 1)));
    return r;
}

/* Returns the time step. The new mesh is even again, and follows the free surface of the implosion. */
static double cycle(const Problem *problem, remap_t *r, Gas *gas, double longest) {
    double old_shares[CELLS][4], new_shares[CELLS][4];
    Vector *from = gas->position, to[NODES];
    /* The step keeps the node masses that it starts with. */
    find_shares(from, old_shares);
    double dt = lagrangian_step(gas, longest);
    place_nodes(problem, from[NI].z, to);
    find_shares(to, new_shares);
    check(remap_set_grids(r, &from->z, &from->r, &to->z, &to->r));
    check(remap_set_corner_weights(r, *old_shares, *new_shares));
    check(remap_staggered(r, gas->mass, gas->energy, &gas->velocity->z, &gas->velocity->r, 0, NULL));
    memcpy(from, to, sizeof to);
    return dt;
}

/* The most by which any node or cell differs from the one on the axis. Density is relative. */
static double asymmetry(const Problem *problem, const Gas *gas) {
    double worst = 0;
    for (int node = 0; node < NODES; node++) {
        Vector error = plus(gas->velocity[node], -gas->velocity[node % (NI + 1)].z, direction(problem, node));
        worst = fmax(worst, sqrt(dot(error, error)));
    }
    for (int cell = 0; cell < CELLS; cell++) {
        int first = cell % NI;
        double ratio = gas->mass[cell] / gas->mass[first] * volume(gas->position, first) / volume(gas->position, cell);
        worst = fmax(worst, fmax(fabs(ratio - 1), fabs(gas->energy[cell] - gas->energy[first])));
    }
    return worst;
}

/* The relative L1 norm along the axis. */
static double density_error(const Problem *problem, const Gas *gas) {
    double error = 0, norm = 0;
    for (int cell = 0; cell < NI; cell++) {
        double exact = problem->exact_density((gas->position[cell].z + gas->position[cell + 1].z) / 2, problem->end);
        error += fabs(gas->mass[cell] / volume(gas->position, cell) - exact);
        norm += exact;
    }
    return error / norm;
}

static int passes(const Problem *problem, const Method *method) {
    Gas gas;
    set_up(problem, &gas);
    remap_t *r = make_handle(problem, method);
    double energy = total_energy(&gas);
    int cycles = 0;
    for (double left = problem->end; left > 0; cycles++) left -= cycle(problem, r, &gas, left);
    remap_destroy(r);

    double drift = fabs(total_energy(&gas) / energy - 1);
    double uneven = asymmetry(problem, &gas), error = density_error(problem, &gas);
    printf("%s, %s: %d cycles, energy drift %.1e, asymmetry %.1e, density error %.4f\n", problem->name, method->name,
           cycles, drift, uneven, error);
    return drift <= 1e-13 && uneven <= problem->asymmetry && error <= problem->density_error;
}

int main(int argc, char **argv) {
    int runs = 0, failures = 0;
    for (const Method *method = METHODS; method < METHODS + sizeof METHODS / sizeof *METHODS; method++) {
        if (argc > 1 && strcmp(argv[1], method->name) != 0) continue;
        runs++;
        failures += !passes(&SOD, method);
        if (method->keeps_spheres) failures += !passes(&NOH, method);
    }
    if (runs == 0) fprintf(stderr, "%s is not one of the methods\n", argv[1]);
    return runs > 0 && failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
