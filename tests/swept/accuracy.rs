//! Errors on smooth and rough meshes, against those of independent prototypes and of the overlap method.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Limiter, Method, Side};

use super::support::{Setup, case};
use crate::common::checks::{assert_close, total};
use crate::common::generators::{hexagons, swirl, triangles, uniform, voronoi};
use crate::common::mesh::{Mesh, Point, set_grids};
use crate::hydro::state::{Call, HydroState, periodic};

const N: usize = 64;

fn sine(turns: f64) -> f64 {
    (TAU * turns).sin()
}

fn cosine(turns: f64) -> f64 {
    (TAU * turns).cos()
}

fn waves([x, y]: Point) -> [f64; 4] {
    let density = 2.0 + sine(x) * sine(y);
    [density, 10.0 + cosine(x) * sine(y), 0.5 + sine(x) * cosine(y), cosine(x) * sine(2.0 * y) / 2.0]
}

/// A staggered state whose cells are sampled at their centroids.
fn sampled(mesh: &Mesh, flow: fn(Point) -> [f64; 4]) -> HydroState {
    let [mass, energy] = [0, 1].map(|k| mesh.at_centroids(|point| flow(point)[k]));
    HydroState { mass, energy, ..HydroState::new(Call::Staggered, mesh, &Array1::ones(1), flow) }
}

fn velocity_errors(found: &HydroState, exact: &HydroState) -> Array1<f64> {
    ((&found.u - &exact.u).pow2() + (&found.v - &exact.v).pow2()).sqrt()
}

/// A mesh whose nodes swing by `displacement`, through one period in `steps`.
fn swinging(mesh: &Mesh, steps: usize, displacement: impl Fn(Point) -> Point) -> impl Fn(usize) -> Mesh {
    let full = mesh.mapped(displacement);
    let mesh = mesh.clone();
    move |step| {
        let share = sine((step % steps) as f64 / steps as f64);
        Mesh { x: &mesh.x + &full.x * share, y: &mesh.y + &full.y * share, ..mesh.clone() }
    }
}

/// Output number `k` of SplitMix64 with the seed 0, from -1 to 1.
fn split_mix(k: usize) -> f64 {
    let mut z = (k as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((z ^ z >> 31) >> 11) as f64 * f64::EPSILON - 1.0
}

/// Periodic grids with noise of 0.15 cells. Numbers 0 and 20 have none.
fn jitter(step: usize) -> Mesh {
    let share = if step.is_multiple_of(20) { 0.0 } else { 0.15 };
    Mesh::grid(N, N, |i, j| {
        let first = 2 * (i % N + N * (j % N + N * step));
        [(i, first), (j, first + 1)].map(|(index, k)| (index as f64 + share * split_mix(k)) / N as f64)
    })
}

/// Remaps a periodic state through meshes `0..=steps`. Returns the mean errors of density and velocity.
fn periodic_errors(method: Method, steps: usize, meshes: &dyn Fn(usize) -> Mesh) -> [f64; 2] {
    let mut case = case("", method, [&meshes(0), &meshes(0)], periodic);
    let mut state = sampled(&case.old, waves);
    for step in 1..=steps {
        case.old = std::mem::replace(&mut case.new, meshes(step));
        set_grids(&mut case.remap, &case.old, &case.new).unwrap();
        state.remap(&mut case.remap).unwrap();
    }
    let exact = sampled(&case.new, waves);
    let at_nodes = velocity_errors(&state, &exact);
    let distinct = at_nodes.indexed_iter().filter(|(node, _)| node % (N + 1) < N && node / (N + 1) < N);
    [(state.mass - exact.mass).abs().mean().unwrap(), total(distinct.map(|node| *node.1)) / (N * N) as f64]
}

#[track_caller]
fn assert_about(found: f64, expected: f64, what: &str) {
    println!("{what}: {found:.3e}");
    assert!((found / expected - 1.0).abs() < 0.05, "{what}: {found:.3e}, not {expected:.3e}");
}

#[test]
fn on_grids_the_errors_are_those_of_the_prototype() {
    let square = uniform(N, N);
    let tensor = swinging(&square, 2 * N, |[x, y]| [0.08 * sine(x), 0.08 * sine(y)]);
    let wavy = swinging(&square, 2 * N, |[x, y]| [0.06 * sine(x) * sine(y); 2]);
    let diagonal = |step: usize| square.mapped(|point| point.map(|at| at + step as f64 / (4 * N) as f64));
    let cases: [(_, _, &dyn Fn(usize) -> Mesh, _); 5] = [
        ("tensor", 2 * N, &tensor, [3.931e-4, 8.980e-4]),
        ("wavy", 2 * N, &wavy, [2.742e-4, 2.876e-4]),
        ("diagonal", 4 * N, &diagonal, [1.764e-3, 5.191e-3]),
        ("jitter", 20, &jitter, [5.558e-4, 6.778e-4]),
        ("one jittered remap", 1, &|step| jitter(step + 1), [8.864e-4, 6.752e-3]),
    ];
    for (name, steps, meshes, expected) in cases {
        let logical = periodic_errors(Method::SweptLogical, steps, meshes);
        assert_about(logical[0], expected[0], &format!("{name}, density"));
        assert_about(logical[1], expected[1], &format!("{name}, velocity"));
        let placed = periodic_errors(Method::Swept, steps, meshes);
        assert!(placed[0] < 1.1 * expected[0] && placed[1] < 1.1 * expected[1], "{name}: {placed:?}");
    }
}

#[test]
fn true_places_keep_the_accuracy_of_the_overlap_method_on_a_rough_grid() {
    let [swept, overlap] =
        [Method::Swept, Method::Overlap].map(|method| periodic_errors(method, 20, &jitter)[0]);
    assert!(swept < 1.2 * overlap, "{swept:e}, {overlap:e}");
}

#[test]
fn a_vortex_that_crosses_the_grid_loses_little_kinetic_energy() {
    let old = uniform(N, N);
    let new = old.mapped(|point| point.map(|at| at + 0.25 / N as f64));
    let mut case = case("", Method::SweptLogical, [&old, &new], periodic);
    let mut state = sampled(&old, |[x, y]| {
        let angular_speed = (2.0 / (x - 0.5).hypot(y - 0.5) - 5.0).clamp(0.0, 5.0);
        [1.0, 10.0, angular_speed * (0.5 - y), angular_speed * (x - 0.5)]
    });
    let kinetic = |state: &HydroState| total(state.u.pow2() + state.v.pow2());
    let before = kinetic(&state);
    (0..4 * N).for_each(|_| state.remap(&mut case.remap).unwrap());
    assert_about(1.0 - kinetic(&state) / before, 0.0120, "loss");
}

/// The mean errors of a tracer and of nodal velocity, after the nodes of a mesh `n` cells wide have swung to and fro.
fn cyclic_errors(method: Method, mesh: &Mesh, n: usize) -> [f64; 2] {
    let meshes = swinging(mesh, 2 * n, |[x, y]| [0.05 * sine(x) * sine(y); 2]);
    let mut case = case("", method, [mesh, mesh], |_| ());
    let exact = HydroState {
        tracer: mesh.at_centroids(|[x, y]| 1.0 + cosine(x) * cosine(y)),
        ..sampled(mesh, |[x, y]| {
            [
                1.0 + sine(x) * sine(y) / 2.0,
                10.0,
                1.5 + sine(x) * cosine(y),
                1.0 + cosine(x) * sine(2.0 * y) / 2.0,
            ]
        })
    };
    let mut state = exact.clone();
    for step in 1..=2 * n {
        case.old = std::mem::replace(&mut case.new, meshes(step));
        set_grids(&mut case.remap, &case.old, &case.new).unwrap();
        match method {
            Method::Overlap => case.remap.tracers_in_place(&mut state.mass, &mut [state.tracer.view_mut()]),
            _ => state.remap(&mut case.remap),
        }
        .unwrap();
    }
    let areas = &case.volumes[0];
    [total((&state.tracer - &exact.tracer).abs() * areas), velocity_errors(&state, &exact).mean().unwrap()]
}

/// The error of a disc that is carried by `(0.3, 0.3)`.
fn disc_error(method: Method, mesh: &Mesh) -> f64 {
    let steps = 77;
    let departed = mesh.mapped(|point| point.map(|at| at - 0.3 / f64::from(steps)));
    let mut case =
        case("", method, [mesh, &departed], |remap| remap.set_boundary(Side::All, Boundary::Open).unwrap());
    // The edge is a ramp one cell wide, as the cells' means are.
    let per_width = (mesh.cells.len() as f64).sqrt();
    let disc = |centre: f64| {
        mesh.at_centroids(|[x, y]| {
            (0.5 + (0.15 - (x - centre).hypot(y - centre)) * per_width).clamp(0.0, 1.0)
        })
    };
    let mut density = Array1::ones(mesh.cells.len());
    let mut tracer = disc(0.35);
    (0..steps).for_each(|_| case.remap.tracers_in_place(&mut density, &mut [tracer.view_mut()]).unwrap());
    total((tracer - disc(0.65)).abs() * &case.volumes[0])
}

type Generator = fn(usize) -> Mesh;

const POLYGONS: [(&str, Generator); 4] = [
    ("quadrilaterals", |n| uniform(n, n).unstructured()),
    ("hexagons", hexagons),
    ("triangles", triangles),
    ("Voronoi", |n| voronoi(n, &mut Rng::with_seed(1))),
];

#[test]
fn on_quadrilaterals_the_errors_are_those_of_the_prototype() {
    let mesh = uniform(N, N).unstructured();
    assert_about(cyclic_errors(Method::Swept, &mesh, N)[0], 1.08e-4, "cyclic");
    assert_about(disc_error(Method::Swept, &mesh), 1.30e-2, "disc");
}

#[test]
fn on_polygons_tracers_are_as_accurate_as_by_the_overlap_method() {
    let n = 32;
    for (name, mesh) in POLYGONS {
        let mesh = mesh(n);
        let [swept, overlap] = [Method::Swept, Method::Overlap]
            .map(|method| [cyclic_errors(method, &mesh, n)[0], disc_error(method, &mesh)]);
        let ratios = [0, 1].map(|k| swept[k] / overlap[k]);
        println!("{name}: {ratios:.3?} of the overlap method's errors");
        assert!(ratios.iter().all(|&ratio| ratio < 1.05), "{name}: {ratios:?}");
    }
}

#[test]
fn nodal_velocity_converges_on_each_kind_of_polygon() {
    for ((name, mesh), least) in POLYGONS.into_iter().zip([1.9, 1.9, 1.9, 1.0]) {
        let [coarse, fine] = [24, 48].map(|n| cyclic_errors(Method::Swept, &mesh(n), n)[1]);
        let order = (coarse / fine).log2();
        println!("{name}: error {fine:.2e}, order {order:.2}");
        assert!(order > least, "{name}: {order}");
    }
}

#[test]
fn true_places_are_exact_for_a_linear_field_in_any_number_of_steps() {
    let rng = &mut Rng::with_seed(2);
    let linear = |[x, y]: Point| 3.0 + x - 2.0 * y;
    for setup in Setup::all(12, rng).into_iter().filter(|setup| setup.method == Method::Swept) {
        for new in [setup.jittered(rng), setup.mesh.mapped(swirl(0.15))] {
            let meshes = [&setup.mesh, &new];
            for (geometry, [mut field, exact]) in [
                (Geometry::Planar, meshes.map(|mesh| mesh.at_centroids(linear))),
                (Geometry::RadiusX, meshes.map(|mesh| revolved_means(mesh, linear))),
            ] {
                let mut case = setup.case(&new, |remap| remap.set_geometry(geometry));
                case.remap.set_limiter(Limiter::None);
                case.remap.field_in_place(&mut field).unwrap();
                assert_close(&field, &exact, 1e-13, &format!("{}, {geometry:?}", setup.name));
            }
        }
    }
}

/// The means of a linear field over the cells' rings about the y axis. The midpoints of a triangle's sides integrate
/// any quadratic.
fn revolved_means(mesh: &Mesh, linear: impl Fn(Point) -> f64) -> Array1<f64> {
    let mean = |corners: Vec<Point>| {
        let a = corners[0];
        let mut sums = [0.0; 2];
        for ends in corners.windows(2) {
            let [b, c] = [ends[0], ends[1]];
            let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
            for [p, q] in [[a, b], [b, c], [c, a]] {
                let middle = [(p[0] + q[0]) / 2.0, (p[1] + q[1]) / 2.0];
                sums = [sums[0] + area * middle[0], sums[1] + area * middle[0] * linear(middle)];
            }
        }
        sums[1] / sums[0]
    };
    (0..mesh.cells.len()).map(|cell| mean(mesh.corners(cell))).collect()
}

#[test]
fn the_default_limiter_leaves_a_linear_field_alone_away_from_the_sides() {
    let linear = |[x, y]: Point| 3.0 + x - 2.0 * y;
    for (name, mesh) in &POLYGONS[..3] {
        let old = mesh(16);
        let new = old.mapped(swirl(0.01));
        let mut field = old.at_centroids(linear);
        case(name, Method::Swept, [&old, &new], |_| ()).remap.field_in_place(&mut field).unwrap();
        let is_inside = old.sample(|point| f64::from(point.iter().all(|at| (at - 0.5).abs() < 0.35)));
        assert_close(&(field * &is_inside), &(new.at_centroids(linear) * &is_inside), 1e-14, name);
    }
}
