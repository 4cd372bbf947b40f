//! Orders of convergence against exact solutions. `--nocapture` prints them.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::{Boundary, Geometry, Limiter, Remap, Side, VelocityLimiter};

use super::state::{CALLS, Call, Case, HydroState, periodic};
use crate::common::checks::assert_close;
use crate::common::generators::{jittered, swirl, tensor, triangles, uniform, voronoi};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};

fn smooth([x, y]: Point) -> [f64; 4] {
    let (x, y) = (TAU * x, TAU * y);
    [2.0 + (x + y).sin(), 3.0 + x.cos(), 0.3 + (x + 0.5).sin() * y.cos(), (x - y + 1.0).cos()]
}

/// The mean error of the velocity after a remap through each of `meshes`.
fn error(call: Call, meshes: &[Mesh], options: impl Fn(&mut Remap)) -> f64 {
    let mut case = Case::new("", &meshes[0], &meshes[1], options);
    let mut state = case.state(call, smooth);
    for pair in meshes.windows(2) {
        set_grids(&mut case.remap, &pair[0], &pair[1]).unwrap();
        state.remap(&mut case.remap).unwrap();
    }
    let last = &meshes[meshes.len() - 1];
    let exact = HydroState::new(call, last, &volumes(&mut case.remap, last, last)[1], smooth);
    ((state.u - exact.u).abs() + (state.v - exact.v).abs()).mean().unwrap()
}

/// Checks the order between 24 and 48 cells a side, for every call.
fn assert_order(name: &str, least: f64, meshes: impl Fn(usize) -> Vec<Mesh>, options: impl Fn(&mut Remap)) {
    let meshes = [24, 48].map(meshes);
    let orders = CALLS.map(|call| {
        let [coarse, fine] = [0, 1].map(|k| error(call, &meshes[k], &options));
        println!("{name}, {call:?}: error {fine:.1e}, order {:.2}", (coarse / fine).log2());
        (coarse / fine).log2()
    });
    assert!(orders.iter().all(|&order| order >= least), "{name}: orders {orders:?}");
}

fn cycle(n: usize) -> Vec<Mesh> {
    (0..=3 * n).map(|step| tensor(n, 0.5 * step as f64 / (3 * n) as f64)).collect()
}

/// The uniform grid, moved diagonally by a quarter of its period in so many steps.
fn translation(n: usize, steps: usize) -> Vec<Mesh> {
    let shift = |step: usize| 0.25 * step as f64 / steps as f64;
    (0..=steps).map(|step| uniform(n, n).mapped(|[x, y]| [x + shift(step), y + 0.6 * shift(step)])).collect()
}

fn swirling(mesh: &Mesh, steps: usize) -> Vec<Mesh> {
    (0..=steps).map(|step| mesh.mapped(swirl(0.1 * step as f64 / steps as f64))).collect()
}

#[test]
fn smooth_flow_converges_at_second_order_on_grids() {
    assert_order("tensor cycle", 1.8, cycle, |_| ());
    assert_order("tensor cycle, r-z", 1.8, cycle, |remap| remap.set_geometry(Geometry::RadiusX));
    assert_order("tensor cycle, vector", 1.8, cycle, |remap| {
        remap.set_velocity_limiter(VelocityLimiter::Vector)
    });
    assert_order("one long move", 1.8, |n| swirling(&uniform(n, n), 1), |_| ());
}

#[test]
fn translation_converges_at_second_order_in_steps_of_any_size() {
    assert_order("steps of 0.05 cells", 1.8, |n| translation(n, 5 * n), periodic);
    assert_order("steps of 0.5 cells", 1.8, |n| translation(n, n / 2), periodic);
    assert_order("steps of 1.5 cells", 1.8, |n| translation(n, n / 6), periodic);
}

#[test]
fn smooth_flow_converges_at_second_order_on_triangles() {
    assert_order("triangles", 1.8, |n| swirling(&triangles(n), n / 4), |_| ());
}

/// Nodal masses put a cell's momentum at the mean of its corners, which here is not its centroid. For
/// the centred call the errors are mostly the test's own, since it samples the flow at that mean too.
#[test]
fn smooth_flow_converges_on_rough_meshes() {
    let shaken = |n| (0..4).map(|seed| jittered(n, n, 0.2, &mut Rng::with_seed(seed))).collect();
    assert_order("random grids", 0.9, shaken, |_| ());
    assert_order("voronoi", 0.9, |n| swirling(&voronoi(n, &mut Rng::with_seed(1)), n / 4), |_| ());
}

#[test]
fn a_linear_velocity_is_exact_on_rectangles() {
    let linear = |[x, y]: Point| [1.0, 1.0, 0.3 + 2.0 * x - y, x + 0.5 * y];
    for (call, time) in CALLS.into_iter().flat_map(|call| [(call, 0.004), (call, 0.1)]) {
        let mut case = Case::new("", &tensor(16, 0.0), &tensor(16, time), |remap| {
            remap.set_limiter(Limiter::None);
            remap.set_boundary(Side::All, Boundary::Open).unwrap();
        });
        let new = case.state(call, linear).remapped(&mut case.remap);
        let exact = HydroState::new(call, &case.new, &case.volumes[1], linear);
        assert_close(&new.u, &exact.u, 1e-13, "u");
        assert_close(&new.v, &exact.v, 1e-13, "v");
    }
}
