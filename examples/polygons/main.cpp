// A staggered ALE code on a mesh of hexagons, which relaxes its mesh and remaps every cycle.
//
//     polygons [CELLS [STEM [PROBLEM [METHOD]]]]
//
// CELLS is the number across. PROBLEM is sedov, a blast in r-z, or gresho, a planar vortex. METHOD is overlap or
// swept. It writes STEM_000.vtk and on, and fails if the answer is wrong.

#include <remap.h>

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <numeric>

#include "../common/method.h"
#include "hydro.hpp"

namespace {

const int FRAMES = 5;

void check(int32_t status) {
    if (status != REMAP_OK) throw std::runtime_error(remap_last_error());
}

// Everything that this code has to do with the library.
class Remap {
  public:
    Remap(const Mesh &m, int32_t method) {
        remap_t *r;
        check(remap_create_polygons(m.nodes(), m.cells(), m.nodes_per_cell.data(), m.corner_node.data(), 0, &r));
        handle.reset(r);
        check(remap_set_method(r, method));
        check(remap_set_geometry(r, m.is_revolved ? REMAP_GEOMETRY_RADIUS_X : REMAP_GEOMETRY_PLANAR));
        check(remap_set_boundary(r, REMAP_SIDE_ALL, REMAP_BOUNDARY_MIRROR));
        for (int32_t interleaved : {REMAP_ARRAY_OLD_COORDINATES, REMAP_ARRAY_NEW_COORDINATES, REMAP_ARRAY_NODE_FIELD})
            check(remap_set_strides(r, interleaved, 2, 0));
        check(remap_set_totals(r, REMAP_QUANTITY_ENERGY, 1));
        check(remap_set_rezone_reference(r, &m.position[0].x, &m.position[0].y, nullptr));
        check(remap_set_rezone_max_move(r, 0.5));
    }

    void relax_and_remap(const Mesh &m, State &s) {
        const std::vector<Vec> &from = s.position;
        std::vector<Vec> to(m.nodes());
        check(remap_relax(handle.get(), &from[0].x, &from[0].y, nullptr, nullptr, &to[0].x, &to[0].y, nullptr));
        check(remap_set_grids(handle.get(), &from[0].x, &from[0].y, &to[0].x, &to[0].y));
        check(remap_staggered_corners(handle.get(), s.corner_mass.data(), s.energy.data(), &s.velocity[0].x,
                                      &s.velocity[0].y, 0, nullptr));
        s.position = to;
        s.mass.assign(m.cells(), 0);
        for (int c = 0; c < m.corners(); c++) s.mass[m.corner_cell[c]] += s.corner_mass[c];
    }

  private:
    std::unique_ptr<remap_t, decltype(&remap_destroy)> handle{nullptr, remap_destroy};
};

// Cold gas of unit density, and at the origin the energy that takes the shock to radius 1 at time 1.
State sedov(const Mesh &m) {
    const Geometry g(m, m.position);
    State s = {m.position, std::vector<Vec>(m.nodes()), g.volume, g.volume, g.corner_volume, 1};
    for (double &energy : s.energy) energy *= 1e-6;
    s.energy[0] = 0.851072 / 2;
    return s;
}

const Vec VORTEX_CENTRE = {0.5, 0.5};

// The core turns as a solid out to radius 0.2, and the speed then falls to 0 at 0.4.
Vec vortex_velocity(Vec place) {
    const Vec arm = place - VORTEX_CENTRE;
    const double radius = length(arm), spin = radius < 0.2 ? 5 : std::max(2 / radius - 5, 0.0);
    return -spin * normal(arm);
}

// Gas of unit density, whose pressure holds the vortex steady. It has no shock, and needs little damping.
State gresho(const Mesh &m) {
    const Geometry g(m, m.position);
    State s = {m.position, {}, g.volume, g.volume, g.corner_volume, 0.01};
    for (Vec place : m.position) s.velocity.push_back(vortex_velocity(place));
    for (int cell = 0; cell < m.cells(); cell++) {
        const double r = std::min(length(g.centre[cell] - VORTEX_CENTRE), 0.4);
        const double pressure = 5 + 12.5 * r * r + (r > 0.2 ? 4 - 20 * r + 4 * std::log(5 * r) : 0);
        s.energy[cell] *= pressure / (GAMMA - 1);
    }
    return s;
}

// The mean error in the nodes' velocities, over their mean speed.
double velocity_error(const Mesh &m, const State &s) {
    double error = 0, speed = 0;
    for (int c = 0; c < m.corners(); c++) {
        const Vec exact = vortex_velocity(s.position[m.corner_node[c]]);
        error += s.corner_mass[c] * length(s.velocity[m.corner_node[c]] - exact);
        speed += s.corner_mass[c] * length(exact);
    }
    return error / speed;
}

double sum(const std::vector<double> &values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double total_energy(const Mesh &m, const State &s) {
    double energy = sum(s.energy);
    for (int c = 0; c < m.corners(); c++)
        energy += s.corner_mass[c] * dot(s.velocity[m.corner_node[c]], s.velocity[m.corner_node[c]]) / 2;
    return energy;
}

// The radius of a half sphere as large as the region behind the shock, which sets gas moving at 1/3.
double shock_radius(const Mesh &m, const State &s) {
    const Geometry g(m, s.position);
    double ahead = 0;
    const std::vector<Vec> velocity = m.cell_means(s.velocity);
    for (int cell = 0; cell < m.cells(); cell++)
        if (length(g.centre[cell]) > 0.8 && length(velocity[cell]) < 1.0 / 6) ahead += g.volume[cell];
    return std::cbrt(3 * (sum(g.volume) - ahead) / TWO_PI);
}

void write_frame(const Mesh &m, const State &s, const std::string &stem, int frame, double time) {
    const Geometry g(m, s.position);
    std::vector<double> density(m.cells()), energy(m.cells());
    for (int cell = 0; cell < m.cells(); cell++) {
        density[cell] = s.mass[cell] / g.volume[cell];
        energy[cell] = s.energy[cell] / s.mass[cell];
    }
    const std::string name = stem + "_00" + std::to_string(frame) + ".vtk";
    write_vtk(name, time, m, s.position, s.velocity, {{"density", density}, {"energy", energy}});
}

void expect(const std::string &what, double measured, double limit) {
    std::printf("%s: %.3e (limit %.1e)\n", what.c_str(), measured, limit);
    if (!(measured <= limit)) throw std::runtime_error(what + " is too large");
}

} // namespace

int main(int argc, char **argv) try {
    const int across = argc > 1 ? std::atoi(argv[1]) : 30;
    if (across < 10 || across > 2000) throw std::runtime_error("CELLS must be from 10 to 2000");
    const std::string problem = argc > 3 ? argv[3] : "sedov";
    const bool is_blast = problem == "sedov";
    if (!is_blast && problem != "gresho") throw std::runtime_error("PROBLEM must be sedov or gresho");
    // The vortex's core turns twice.
    const double end_time = is_blast ? 1 : 2 * TWO_PI / 5;
    const Mesh m = honeycomb(across, is_blast ? 1.2 : 1, is_blast);
    State s = is_blast ? sedov(m) : gresho(m);
    Remap remap(m, method_named(argc > 4 ? argv[4] : "overlap"));

    const double mass = sum(s.mass), energy = total_energy(m, s);
    double time = 0, mass_drift = 0, energy_drift = 0;
    for (int frame = 0, cycles = 0; frame <= FRAMES; frame++) {
        for (const double frame_time = end_time * frame / FRAMES; time < frame_time; cycles++) {
            // The first steps are short, since the blast sets cold gas moving within one.
            const double dt = std::min(std::ldexp(stable_step(m, s), std::min(cycles - 10, 0)), frame_time - time);
            s = lagrangian_step(m, s, dt);
            remap.relax_and_remap(m, s);
            time += dt;
        }
        mass_drift = std::abs(sum(s.mass) / mass - 1);
        energy_drift = std::abs(total_energy(m, s) / energy - 1);
        std::printf("cycle %5d  time %6.4f  mass drift %.1e  energy drift %.1e\n", cycles, time, mass_drift,
                    energy_drift);
        write_frame(m, s, argc > 2 ? argv[2] : "polygons", frame, time);
    }
    expect("mass drift", mass_drift, 1e-11);
    expect("energy drift", energy_drift, 1e-11);
    if (is_blast)
        expect("shock error", std::abs(shock_radius(m, s) - 1), std::max(0.02, 1.0 / across));
    else
        expect("velocity error", velocity_error(m, s), 8.0 / across);
    return EXIT_SUCCESS;
} catch (const std::exception &error) {
    std::fprintf(stderr, "polygons: %s\n", error.what());
    return EXIT_FAILURE;
}
