/* An area-weighted staggered Lagrangian step in r-z, which knows nothing of the library.
 *
 * A corner's mass is in proportion to its node's radius, so a node on the axis has none. Forces and masses are both
 * divided by that radius, which leaves the accelerations of a planar scheme, and keeps a spherical flow spherical.
 * The work of the forces has the radius again, so total energy is conserved to round-off. */

#ifndef HYDRO_H
#define HYDRO_H

#include <math.h>
#include <string.h>

enum { NI = 40, NJ = 6, CELLS = NI * NJ, NODES = (NI + 1) * (NJ + 1) };

typedef struct {
    double z, r;
} Vector;

/* The side j = 0 is the axis. */
typedef struct {
    double gamma;
    /* 0 for a component of a node's velocity that a wall keeps, and 1 for one that is free. */
    Vector freedom[NODES];
    Vector position[NODES], velocity[NODES];
    /* Mass for each radian, and specific internal energy. */
    double mass[CELLS], energy[CELLS];
} Gas;

static inline Vector plus(Vector a, double factor, Vector b) {
    return (Vector){a.z + factor * b.z, a.r + factor * b.r};
}

static inline double dot(Vector a, Vector b) { return a.z * b.z + a.r * b.r; }

static inline int node_of(int cell, int corner) {
    static const int steps[4] = {0, 1, NI + 2, NI + 1};
    return cell + cell / NI + steps[corner % 4];
}

static inline double volume(const Vector *position, int cell) {
    double sum = 0;
    for (int k = 0; k < 4; k++) {
        Vector a = position[node_of(cell, k)], b = position[node_of(cell, k + 1)];
        sum += (a.z - b.z) * (a.r * a.r + a.r * b.r + b.r * b.r);
    }
    return sum / 6;
}

static inline double sum_of_radii(const Vector *position, int cell) {
    double sum = 0;
    for (int k = 0; k < 4; k++) sum += position[node_of(cell, k)].r;
    return sum;
}

/* Each corner's share of its cell's mass. */
static inline void find_shares(const Vector *position, double shares[CELLS][4]) {
    for (int cell = 0; cell < CELLS; cell++) {
        for (int k = 0; k < 4; k++) shares[cell][k] = position[node_of(cell, k)].r / sum_of_radii(position, cell);
    }
}

static inline double total_energy(const Gas *gas) {
    double shares[CELLS][4], sum = 0;
    find_shares(gas->position, shares);
    for (int cell = 0; cell < CELLS; cell++) {
        for (int k = 0; k < 4; k++) {
            Vector u = gas->velocity[node_of(cell, k)];
            sum += shares[cell][k] * gas->mass[cell] * (gas->energy[cell] + dot(u, u) / 2);
        }
    }
    return sum;
}

/* The planar forces of pressure and of an edge viscosity on each corner. Returns a stable time step. */
static inline double find_forces(const Gas *gas, Vector forces[CELLS][4]) {
    double dt = INFINITY;
    memset(forces, 0, CELLS * sizeof *forces);
    for (int cell = 0; cell < CELLS; cell++) {
        double density = gas->mass[cell] / volume(gas->position, cell);
        double pressure = (gas->gamma - 1) * density * fmax(gas->energy[cell], 0);
        double sound = sqrt(gas->gamma * pressure / density);
        Vector edges[4];
        for (int k = 0; k < 4; k++) {
            edges[k] = plus(gas->position[node_of(cell, k + 1)], -1, gas->position[node_of(cell, k)]);
        }
        for (int k = 0; k < 4; k++) {
            double length = sqrt(dot(edges[k], edges[k]));
            if (length == 0) continue;
            Vector across = plus(edges[(k + 1) % 4], -1, edges[(k + 3) % 4]);
            Vector jump = plus(gas->velocity[node_of(cell, k + 1)], -1, gas->velocity[node_of(cell, k)]);
            /* Shocks here run along i. The other edges shorten only as the flow converges, which must not heat it. */
            double closing = k % 2 ? 0 : fmax(-dot(jump, edges[k]) / length, 0);
            double signal = 0.3 * sound + 0.8 * closing;
            /* It acts on half of the cell's mean width across the edge, where the edge is being shortened. */
            double width = fabs(edges[k].z * across.r - edges[k].r * across.z) / length / 4;
            double drag = density * signal * closing * width / length;
            Vector push = {pressure * edges[k].r / 2, -pressure * edges[k].z / 2};
            forces[cell][k] = plus(plus(forces[cell][k], 1, push), -drag, edges[k]);
            forces[cell][(k + 1) % 4] = plus(plus(forces[cell][(k + 1) % 4], 1, push), drag, edges[k]);
            dt = fmin(dt, 0.25 * length / (sound + 2 * closing));
        }
    }
    return dt;
}

/* Advances `from` by `dt` under these forces, with the node masses that it has. */
static inline void advance(const Gas *from, Vector forces[CELLS][4], double dt, Gas *to) {
    Vector force[NODES] = {{0, 0}}, mean[NODES];
    double planar_mass[NODES] = {0};
    for (int cell = 0; cell < CELLS; cell++) {
        for (int k = 0; k < 4; k++) {
            force[node_of(cell, k)] = plus(force[node_of(cell, k)], 1, forces[cell][k]);
            planar_mass[node_of(cell, k)] += from->mass[cell] / sum_of_radii(from->position, cell);
        }
    }
    *to = *from;
    for (int node = 0; node < NODES; node++) {
        Vector allowed = {force[node].z * from->freedom[node].z, force[node].r * from->freedom[node].r};
        mean[node] = plus(from->velocity[node], dt / 2 / planar_mass[node], allowed);
        to->velocity[node] = plus(from->velocity[node], dt / planar_mass[node], allowed);
        to->position[node] = plus(from->position[node], dt, mean[node]);
    }
    for (int cell = 0; cell < CELLS; cell++) {
        for (int k = 0; k < 4; k++) {
            int node = node_of(cell, k);
            to->energy[cell] -= dt * from->position[node].r * dot(forces[cell][k], mean[node]) / from->mass[cell];
        }
    }
}

/* A predictor and a corrector, of at most `longest`. Returns the time step. */
static inline double lagrangian_step(Gas *gas, double longest) {
    Vector forces[CELLS][4];
    Gas start = *gas;
    double dt = fmin(find_forces(&start, forces), longest);
    advance(&start, forces, dt / 2, gas);
    find_forces(gas, forces);
    advance(&start, forces, dt, gas);
    return dt;
}

#endif
