//! Errors after many remaps, against known solutions.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::Geometry;
use remap::ndarray::Array1;

use super::oracle::Oracle;
use super::scheme::Scheme;
use crate::common::checks::{assert_within, range, total};
use crate::common::generators::{jittered, swirl, tensor, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

/// The L1 errors of the field and of the tracer after a tour of meshes that ends where it began. Unless the
/// limiter is off, every step must stay within the first range.
fn errors(
    start: &State,
    scheme: Scheme,
    geometry: Geometry,
    steps: usize,
    mut mesh_at: impl FnMut(f64) -> Mesh,
) -> [f64; 2] {
    let mut mesh = mesh_at(0.0);
    let mut state = start.clone();
    let remap = &mut mesh.handle();
    scheme.set(remap).set_geometry(geometry);
    for step in 1..=steps {
        let next = mesh_at((step % steps) as f64 / steps as f64);
        set_grids(remap, &mesh, &next).unwrap();
        (state, mesh) = (state.remapped(remap), next);
        for ((name, first), (_, now)) in
            start.named_arrays().zip(state.named_arrays()).filter(|_| scheme != Scheme::UNLIMITED)
        {
            assert_within(now, range(first), &format!("{scheme:?}, step {step}, {name}"));
        }
    }
    set_grids(remap, &mesh, &mesh).unwrap();
    let volumes = volumes(remap, &mesh, &mesh);
    start.assert_conserved_in(&state, &volumes, 1e-13, &format!("{scheme:?}"));
    let error =
        |now: &Array1<f64>, first: &Array1<f64>| total((now - first).abs() * &volumes[0]) / volumes[0].sum();
    [error(&state.field, &start.field), error(&state.tracers[0], &start.tracers[0])]
}

/// A field that is a product of sines, and a tracer like it on a density that varies.
fn sine(mesh: &Mesh) -> State {
    let oracle = Oracle::new(mesh, &uniform(1, 1));
    let [x, y] = [0, 1].map(|axis| &oracle.integrals(|point| point[axis])[0] / &oracle.volumes()[0]);
    State { density: 1.0 + &x * &x + &y, ..State::of(1.0 + (TAU * x).sin() * (TAU * y).sin()) }
}

fn assert_second_order([coarse, fine]: [[f64; 2]; 2], what: &str) {
    for (coarse, fine) in coarse.into_iter().zip(fine) {
        assert!((coarse / fine).log2() > 1.8, "{what}: the error falls from {coarse:e} to {fine:e}");
    }
}

#[test]
fn a_sine_converges_at_second_order_on_tensor_grids() {
    for geometry in [Geometry::Planar, Geometry::RadiusX] {
        for scheme in [Scheme::UNLIMITED, Scheme::BARTH_JESPERSEN, Scheme::PIECEWISE, Scheme::STEEPENING] {
            let errors = [24, 48].map(|n| {
                errors(&sine(&uniform(n, n)), scheme, geometry, 5 * n / 4, |time| tensor(n, time / 4.0))
            });
            assert_second_order(errors, &format!("{geometry:?}, {scheme:?}"));
        }
    }
}

#[test]
fn a_sine_converges_at_second_order_on_voronoi_meshes() {
    let errors = [16, 32].map(|n| {
        let mesh = voronoi(n, &mut Rng::with_seed(1));
        let mesh_at = |time: f64| mesh.mapped(swirl(0.1 * (TAU * time).sin()));
        errors(&sine(&mesh), Scheme::UNLIMITED, Geometry::Planar, n, mesh_at)
    });
    assert_second_order(errors, "Voronoi");
}

#[test]
fn the_piecewise_limiters_keep_a_jump_sharper_on_random_grids_and_on_polygons() {
    let n = 24;
    let start = State {
        density: uniform(n, n).sample(|_| 1.0),
        ..State::of(uniform(n, n).sample(|[x, y]| f64::from(u8::from(y < (x - 0.4) / 0.3))))
    };
    let tour = |scheme, as_polygons: bool| {
        let rng = &mut Rng::with_seed(2);
        errors(&start, scheme, Geometry::Planar, 60, |time| {
            let mesh = jittered(n, n, if time == 0.0 { 0.0 } else { 0.24 }, rng);
            if as_polygons { mesh.unstructured() } else { mesh }
        })
    };
    for as_polygons in [false, true] {
        let [plain, piecewise, steep] = [Scheme::BARTH_JESPERSEN, Scheme::PIECEWISE, Scheme::STEEPENING]
            .map(|scheme| tour(scheme, as_polygons));
        assert!(
            (0..2).all(|k| piecewise[k] < plain[k] && steep[k] < 0.8 * plain[k]),
            "{plain:?} {piecewise:?} {steep:?}"
        );
    }
}
