//! The limiters are continuous, and chosen tracers can be steepened alone.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{ErrorKind, Limiter, Method, Simd};

use super::case::Case;
use super::samples;
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_same_bits};
use crate::common::generators::{polar, swirl, tensor, uniform};
use crate::common::mesh::{Mesh, set_grids};
use crate::common::state::State;

#[test]
fn a_small_move_of_the_nodes_makes_a_small_change() {
    let n = 12;
    let rng = &mut Rng::with_seed(1);
    let old = uniform(n, n);
    // In each, many overlaps are just about to appear.
    let moves = [
        ("none", old.clone()),
        ("along x", old.mapped(|[x, y]| [x + 0.1 * x * (1.0 - x), y])),
        ("far along y", old.mapped(|[x, y]| [x, y + 0.9 * y * (1.0 - y)])),
    ];
    for (name, new) in moves {
        let grid = Case::new(name, old.clone(), new);
        for case in [grid.unstructured(), grid].iter().flat_map(Case::geometries) {
            let state = State::mild(&old, 2, rng);
            for scheme in Scheme::ALL {
                let exact = case.remap(&state, scheme);
                for cells in [1e-13, 1e-11, 1e-8, 1e-5] {
                    let nudged = Case { new: case.new.jittered([cells / n as f64; 2], rng), ..case.clone() };
                    let what = format!("{}, {scheme:?}, {cells:e} cells", case.name);
                    nudged.remap(&state, scheme).assert_close(&exact, 50.0 * cells, &what);
                }
            }
        }
    }
}

#[test]
fn a_small_change_of_the_values_makes_a_small_change() {
    let rng = &mut Rng::with_seed(2);
    for case in samples::grids(12, 10, rng) {
        let plateaus = case.old.sample(|[x, y]| 1.0 + (3.0 * x).floor() + (2.5 * y + x).floor());
        let noisy = plateaus.mapv(|value| value + 1e-12 * rng.f64());
        for scheme in Scheme::ALL {
            let [exact, found] =
                [&plateaus, &noisy].map(|values| case.remap(&State::of(values.clone()), scheme));
            found.assert_close(&exact, 1e-10, &format!("{}, {scheme:?}", case.name));
        }
    }
}

#[test]
fn rings_stay_rings_on_a_polar_grid_with_noise_in_its_coordinates() {
    let nr = 24;
    let na = 16;
    let rng = &mut Rng::with_seed(3);
    for scheme in [Scheme::PIECEWISE, Scheme::STEEPENING] {
        let mut grid_at = |step: usize| {
            let bend = 0.2 * (0.3 * step as f64).sin();
            let mesh = uniform(nr, na).jittered([1e-11 / nr as f64; 2], rng);
            mesh.mapped(|[s, t]| polar([0.2, 1.0], 1.5)([s + bend * s * (1.0 - s), t]))
        };
        let mut old = grid_at(0);
        let mut state =
            State::of(uniform(nr, na).sample(|[s, _]| if s < 0.4 { 16.0 } else { 1.0 + 0.4 / s }));
        let remap = &mut old.handle();
        scheme.set(remap).set_boundary(remap::Side::All, remap::Boundary::Mirror).unwrap();
        for step in 1..=100 {
            let new = grid_at(step);
            set_grids(remap, &old, &new).unwrap();
            (state, old) = (state.remapped(remap), new);
        }
        let rings = state.map(|values| Array1::from_shape_fn(nr * na, |cell| values[cell % nr]));
        state.assert_close(&rings, 1e-7, &format!("{scheme:?}"));
    }
}

#[test]
fn the_piecewise_limiter_keeps_a_linear_field_up_to_an_open_boundary() {
    let old = uniform(10, 10);
    let case =
        Case::new("shrinking", old.clone(), old.mapped(|[x, y]| [0.23 + 0.5 * x, 0.27 + 0.45 * y])).open();
    let linear = |mesh: &Mesh| mesh.sample(|[x, y]| 2.0 + x - 0.7 * y);
    let found =
        case.remap(&State { density: old.sample(|_| 3.0), ..State::of(linear(&old)) }, Scheme::PIECEWISE);
    assert_close(&found.field, &linear(&case.new), 1e-14, "field");
    assert_close(&found.tracers[0], &linear(&case.new), 1e-14, "tracer");
}

#[test]
fn steepening_some_tracers_leaves_the_bits_of_all_else() {
    let rng = &mut Rng::with_seed(4);
    let mut cases = samples::grids(21, 13, rng);
    cases.extend(samples::polygons(9, 0.3, rng));
    for case in cases {
        let old = State::mild(&case.old, 23, rng);
        let plain = case.remap(&old, Scheme::BARTH_JESPERSEN);
        let mut remap = case.handle();
        remap.set_steepened_tracers(6, 9).unwrap();
        let found = old.remapped(&mut remap);
        let volumes = crate::common::mesh::volumes(&mut remap, &case.old, &case.new);
        if case.boundaries.is_empty() {
            old.assert_conserved_in(&found, &volumes, 1e-13, &case.name);
        }
        assert_same_bits(&found.density, &plain.density, &case.name);
        for (k, (found, plain)) in found.tracers.iter().zip(&plain.tracers).enumerate() {
            assert_eq!(found != plain, (6..15).contains(&k), "{}, tracer {k}", case.name);
        }
        remap.set_simd(Simd::Portable).unwrap();
        old.remapped(&mut remap).assert_same_bits(&found, &case.name);
    }
}

#[test]
fn a_steepened_tracer_is_as_thin_as_under_the_steepening_limiter() {
    let n = 24;
    let jump = uniform(n, n).sample(|[x, y]| f64::from(u8::from(y < (x - 0.4) / 0.3)));
    let start = State { density: uniform(n, n).sample(|_| 2.0), ..State::of(jump) };
    let [chosen, all] = [true, false].map(|chooses| {
        let mut state = start.clone();
        let remap = &mut uniform(n, n).handle();
        remap.set_limiter(if chooses { Limiter::Default } else { Limiter::Steepening });
        remap.set_steepened_tracers(0, usize::from(chooses)).unwrap();
        for step in 0..15 {
            let [old, new] = [step, step + 1].map(|step| tensor(n, f64::from(step) / 120.0));
            set_grids(remap, &old, &new).unwrap();
            state = state.remapped(remap);
        }
        state
    });
    assert_close(&chosen.tracers[0], &all.tracers[0], 1e-11, "tracer");
    assert!((&chosen.field - &all.field).abs().sum() > 1.0);
}

#[test]
fn steepened_tracers_need_three_ghost_layers_and_the_overlap_method() {
    let old = uniform(6, 5);
    let case = Case::new("", old.clone(), old.mapped(swirl(0.02)));
    let state = State::of(old.sample(|[x, _]| x));
    let mut remap = case.handle();
    remap.set_steepened_tracers(0, 1).unwrap();
    assert_eq!(remap.ghost_depth(), 3);
    remap.set_method(Method::Ctu).unwrap();
    set_grids(&mut remap, &case.old, &case.new).unwrap();
    let error = state.try_onto(&mut remap, 30).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("set_steepened_tracers"), "{error}");
}
