//! Fast, cold gas, in which any heat that a remap makes up is the whole of the pressure.

use std::f64::consts::TAU;

use remap::ndarray::Array1;
use remap::{Boundary, Limiter, Method, Order, Remap, Side};

use super::support::{METHODS, Options};
use crate::common::checks::{assert_close, assert_conserved, range};
use crate::common::generators::uniform;
use crate::common::mesh::{Mesh, set_grids};

const N: usize = 32;
const GAMMA: f64 = 5.0 / 3.0;

/// A staggered state on the unit square, with walls along the axes.
struct Gas {
    density: Array1<f64>,
    energy: Array1<f64>,
    velocity: [Array1<f64>; 2],
}

/// The derivative of a cell's area by the position of each corner.
fn area_gradients(mesh: &Mesh, cell: usize) -> [[f64; 2]; 4] {
    let corners = mesh.corners(cell);
    std::array::from_fn(|k| {
        let [after, before] = [corners[(k + 1) % 4], corners[(k + 3) % 4]];
        [(after[1] - before[1]) / 2.0, (before[0] - after[0]) / 2.0]
    })
}

fn area(mesh: &Mesh, cell: usize) -> f64 {
    let [first, second, ..] = area_gradients(mesh, cell);
    2.0 * (first[0] * second[1] - first[1] * second[0])
}

impl Gas {
    /// A compatible Lagrangian step, with a viscosity that pulls each corner towards its cell's mean velocity
    /// where the cell is compressed. Returns the moved mesh.
    fn step(&mut self, mesh: &Mesh, dt: f64) -> Mesh {
        let masses = &self.density / (N * N) as f64;
        let mut node_masses = vec![0.0; mesh.x.len()];
        let mut node_forces = vec![[0.0; 2]; mesh.x.len()];
        let mut corner_forces = Vec::new();
        for (cell, nodes) in mesh.cells.iter().enumerate() {
            let gradients = area_gradients(mesh, cell);
            let corners = || (0..8).map(|k| (k / 2, k % 2));
            let growth: f64 =
                corners().map(|(k, axis)| gradients[k][axis] * self.velocity[axis][nodes[k]]).sum();
            let jump = (-growth * N as f64).max(0.0);
            let sound = (GAMMA * (GAMMA - 1.0) * self.energy[cell].max(0.0)).sqrt();
            let drag = self.density[cell] * (jump + 0.5 * sound) / N as f64;
            let pressure = (GAMMA - 1.0) * self.density[cell] * self.energy[cell];
            let mean =
                self.velocity.each_ref().map(|part| nodes.iter().map(|&node| part[node]).sum::<f64>() / 4.0);
            for (k, axis) in corners() {
                let force =
                    pressure * gradients[k][axis] + 0.5 * drag * (mean[axis] - self.velocity[axis][nodes[k]]);
                node_forces[nodes[k]][axis] += force;
                node_masses[nodes[k]] += masses[cell] / 8.0;
                corner_forces.push((cell, nodes[k], axis, force));
            }
        }
        let mut mean = self.velocity.clone();
        for (node, axis) in (0..mesh.x.len()).flat_map(|node| [(node, 0), (node, 1)]) {
            if mesh.node(node)[axis] > 0.0 {
                let change = dt * node_forces[node][axis] / node_masses[node];
                mean[axis][node] += change / 2.0;
                self.velocity[axis][node] += change;
            }
        }
        for (cell, node, axis, force) in corner_forces {
            self.energy[cell] -= dt * force * mean[axis][node] / masses[cell];
        }
        let moved = mesh.moved(|node, [x, y]| [x + dt * mean[0][node], y + dt * mean[1][node]]);
        self.density = Array1::from_shape_fn(N * N, |cell| masses[cell] / area(&moved, cell));
        moved
    }

    fn remap(&mut self, remap: &mut Remap) {
        let [u, v] = &mut self.velocity;
        remap.staggered(&mut self.density, &mut self.energy, u, v, &mut []).unwrap();
    }
}

#[test]
fn an_eulerian_noh_problem_keeps_its_diagonal_symmetry() {
    let mesh = uniform(N, N);
    for &method in &METHODS[1..] {
        let mut remap = Options::of(method).handle(&mesh);
        remap.set_boundary(Side::All, Boundary::Mirror).unwrap();
        remap.set_boundary(Side::IHigh, Boundary::Open).unwrap();
        remap.set_boundary(Side::JHigh, Boundary::Open).unwrap();
        let inflow = mesh.mapped(|[x, y]| [x, y].map(|part| -part / x.hypot(y).max(f64::MIN_POSITIVE)));
        let mut gas = Gas {
            density: mesh.sample(|_| 1.0),
            energy: mesh.sample(|_| 1e-6),
            velocity: [inflow.x, inflow.y],
        };
        for _ in 0..150 {
            let moved = gas.step(&mesh, 0.6 / 150.0);
            set_grids(&mut remap, &moved, &mesh).unwrap();
            gas.remap(&mut remap);
            assert_eq!(remap.energy_deficit(), 0.0, "{method:?}");
        }
        let mirrored = mesh.rows(&gas.density).t().iter().copied().collect();
        assert_close(&gas.density, &mirrored, 1e-9, &format!("{method:?}"));
        // The exact density is 16 within a radius of 0.2, and 1 + t / r outside.
        assert!((12.0..18.0).contains(&range(&gas.density)[1]), "{method:?}: {:?}", range(&gas.density));
        assert!((gas.density[11 * N + 11] - 2.18).abs() < 0.1, "{method:?}: {}", gas.density[11 * N + 11]);
    }
}

#[test]
fn the_heat_of_a_remap_is_the_same_in_a_moving_frame_and_never_leaves_a_cell_short() {
    let old = uniform(N, N);
    let new = old.mapped(|[x, y]| [x + 0.3 / N as f64, y - 0.2 / N as f64]);
    let density = old
        .sample(|[x, y]| if (x - 0.5).hypot(y - 0.4) < 0.2 { 30.0 } else { 1.0 + (TAU * x).sin().powi(2) });
    for options in Options::bounded().chain([Options(Method::Ctu, Order::Second, Limiter::None)]) {
        let mut remap = options.handle(&old);
        remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
        set_grids(&mut remap, &old, &new).unwrap();
        let [at_rest, moving] = [0.0, 100.0].map(|speed| {
            let u = old.sample(|[x, y]| speed + (TAU * (x + y)).sin());
            let v = old.sample(|[x, _]| (2.0 * x).round() - speed);
            let total_energy =
                |[density, energy, u, v]: &[Array1<f64>; 4]| density * (energy + (u * u + v * v) / 2.0);
            let mut state = [density.clone(), old.sample(|_| 1e-6), u, v];
            let before = total_energy(&state);
            let [density, energy, u, v] = &mut state;
            remap.centered(density, energy, u, v, &mut []).unwrap();
            assert!(range(&*energy)[0] > 0.49e-6, "{options:?}: {:?}", range(&*energy));
            assert_conserved(&before, &total_energy(&state), 1e-14, "energy");
            state[1].clone()
        });
        assert_close(&moving, &at_rest, 1e-9, &format!("{options:?}"));
    }
}
