// A compatible staggered Lagrangian scheme on polygons. It knows nothing of the remap.
//
// Masses belong to corners, and a corner whose density strays from its cell's pushes back, which keeps
// polygons in shape: Caramana and Shashkov, "Elimination of artificial grid distortion and hourglass-type
// motions by means of Lagrangian subzonal masses and pressures", J. Comput. Phys.

#ifndef HYDRO_HPP
#define HYDRO_HPP

#include "mesh.hpp"

const double GAMMA = 1.4, COURANT = 0.5;
const double LINEAR_VISCOSITY = 0.5, QUADRATIC_VISCOSITY = 1, CORNER_STIFFNESS = 0.5;

struct State {
    std::vector<Vec> position, velocity;
    std::vector<double> mass, energy; // each cell's total, and of internal energy
    std::vector<double> corner_mass;
    double damping; // scales the viscosity and the corners' stiffness
};

// A corner is the region between its node, the middles of its two edges, and the cell's centre.
struct Geometry {
    std::vector<Vec> centre;
    std::vector<double> volume, corner_volume;

    Geometry(const Mesh &m, const std::vector<Vec> &x)
        : centre(m.cell_means(x)), volume(m.cells()), corner_volume(m.corners()) {
        for (int c = 0; c < m.corners(); c++) {
            const int cell = m.corner_cell[c], next = m.next_corner[c];
            const Vec from = x[m.corner_node[c]], to = x[m.corner_node[next]], middle = 0.5 * (from + to);
            const double half_area = dot(normal(to - from), middle - centre[cell]) / 4;
            corner_volume[c] += half_area * m.depth(1.0 / 3 * (from + middle + centre[cell]));
            corner_volume[next] += half_area * m.depth(1.0 / 3 * (to + middle + centre[cell]));
        }
        for (int c = 0; c < m.corners(); c++) volume[m.corner_cell[c]] += corner_volume[c];
    }
};

inline double sound_speed(const State &s, int cell) {
    return std::sqrt(GAMMA * (GAMMA - 1) * s.energy[cell] / s.mass[cell]);
}

// The force of each corner's cell on its node. Each turn of the loop treats the edge to the next corner.
inline std::vector<Vec> corner_forces(const Mesh &m, const State &s) {
    const Geometry g(m, s.position);
    std::vector<Vec> force(m.corners());
    for (int c = 0; c < m.corners(); c++) {
        const int cell = m.corner_cell[c], next = m.next_corner[c];
        const Vec from = s.position[m.corner_node[c]], to = s.position[m.corner_node[next]];
        const Vec middle = 0.5 * (from + to);
        const double density = s.mass[cell] / g.volume[cell], sound = sound_speed(s, cell);
        auto excess = [&](int corner) {
            const double stiffness = s.damping * CORNER_STIFFNESS * sound * sound;
            return stiffness * (s.corner_mass[corner] / g.corner_volume[corner] - density);
        };

        const double pressure = (GAMMA - 1) * s.energy[cell] / g.volume[cell];
        force[c] += (pressure + excess(c)) * m.depth(0.5 * (from + middle)) * normal(middle - from);
        force[next] += (pressure + excess(next)) * m.depth(0.5 * (middle + to)) * normal(to - middle);

        // The surface between the two corners bears their difference in pressure, and the edge's viscosity.
        const Vec surface = m.depth(0.5 * (middle + g.centre[cell])) * normal(g.centre[cell] - middle);
        const Vec push = 0.5 * (excess(c) - excess(next)) * surface;
        const Vec jump = s.velocity[m.corner_node[next]] - s.velocity[m.corner_node[c]];
        Vec drag = {0, 0};
        if (dot(jump, surface) < 0 && length(jump) > 0) {
            const double speed = s.damping * (LINEAR_VISCOSITY * sound + QUADRATIC_VISCOSITY * length(jump));
            drag = -density * speed * dot(jump, surface) / length(jump) * jump;
        }
        force[c] += push + drag;
        force[next] += push - drag;
    }
    return force;
}

inline double stable_step(const Mesh &m, const State &s) {
    const std::vector<Vec> centre = m.cell_means(s.position);
    double dt = INFINITY;
    for (int c = 0; c < m.corners(); c++) {
        const int cell = m.corner_cell[c], from = m.corner_node[c], to = m.corner_node[m.next_corner[c]];
        const Vec edge = s.position[to] - s.position[from];
        const double depth = dot(normal(edge), s.position[to] - centre[cell]) / length(edge);
        const double width = std::min(length(edge), 2 * depth), jump = length(s.velocity[to] - s.velocity[from]);
        const double speed = sound_speed(s, cell) + 2 * QUADRATIC_VISCOSITY * jump;
        if (!(width > 0 && speed >= 0))
            throw std::runtime_error("cell " + std::to_string(cell) + " has broken down");
        dt = std::min(dt, COURANT * width / speed);
    }
    return dt;
}

// Each cell pays from its internal energy for the work of its forces, so total energy is conserved.
inline State advance(const Mesh &m, State s, const std::vector<Vec> &force, double dt) {
    std::vector<double> node_mass(m.nodes());
    std::vector<Vec> node_force(m.nodes()), move(m.nodes());
    for (int c = 0; c < m.corners(); c++) {
        node_mass[m.corner_node[c]] += s.corner_mass[c];
        node_force[m.corner_node[c]] += force[c];
    }
    for (int node = 0; node < m.nodes(); node++) {
        const Vec kick = dt / node_mass[node] * m.constrain(node, node_force[node]);
        move[node] = dt * (s.velocity[node] + 0.5 * kick);
        s.position[node] += move[node];
        s.velocity[node] += kick;
    }
    for (int c = 0; c < m.corners(); c++) s.energy[m.corner_cell[c]] -= dot(force[c], move[m.corner_node[c]]);
    return s;
}

// Predictor and corrector: the forces at the half step drive the whole step.
inline State lagrangian_step(const Mesh &m, const State &s, double dt) {
    const State half = advance(m, s, corner_forces(m, s), dt / 2);
    return advance(m, s, corner_forces(m, half), dt);
}

#endif
