//! Linked tracers keep the linear relations among them.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{ErrorKind, Simd};

use super::blocks::Part;
use super::case::Case;
use super::samples;
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_same_bits, assert_within, range};
use crate::common::generators::{swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

fn triple_point(mesh: &Mesh) -> State {
    let material = mesh.sample(|[x, y]| {
        if x < 0.4 + 0.2 * y {
            0.0
        } else if y < 0.5 {
            1.0
        } else {
            2.0
        }
    });
    let tracers = [0.0, 1.0, 2.0].map(|own| material.mapv(|found| f64::from(u8::from(found == own))));
    State {
        tracers: tracers.into(),
        ..State::of(material.mapv(|number| [1.0, 0.125, 1e-3][number as usize]))
    }
}

fn sum(tracers: &[Array1<f64>]) -> Array1<f64> {
    tracers[1..].iter().fold(tracers[0].clone(), |sum, tracer| sum + tracer)
}

#[test]
fn fractions_add_up_to_one_through_a_hundred_remaps_of_a_triple_point() {
    for mesh in [uniform(20, 20), voronoi(12, &mut Rng::with_seed(1))] {
        for scheme in [Scheme::BARTH_JESPERSEN, Scheme::PIECEWISE, Scheme::STEEPENING] {
            let [unlinked, linked] = [0, 3].map(|count| {
                let mut state = triple_point(&mesh);
                let remap = &mut mesh.handle();
                scheme.set(remap).set_linked_tracers(0, count).unwrap();
                for step in 0..100 {
                    let [old, new] = [step, step + 1]
                        .map(|step| mesh.mapped(swirl(0.1 * (TAU * f64::from(step) / 25.0).sin())));
                    set_grids(remap, &old, &new).unwrap();
                    state = state.remapped(remap);
                    state.tracers.iter().for_each(|tracer| assert_within(tracer, [0.0, 1.0], "a fraction"));
                }
                set_grids(remap, &mesh, &mesh).unwrap();
                triple_point(&mesh).assert_conserved_in(
                    &state,
                    &volumes(remap, &mesh, &mesh),
                    1e-13,
                    "totals",
                );
                range(&(sum(&state.tracers) - 1.0).abs())[1]
            });
            println!("{scheme:?}: the sum is off by {unlinked:.1e}, and by {linked:.1e} when linked");
            assert!(unlinked > 1e-3 && linked < 1e-12, "{scheme:?}: {unlinked:e}, {linked:e}");
        }
    }
}

/// Noise, in which the last of the `linked` tracers is a combination of the others.
fn related(mesh: &Mesh, total: usize, linked: &std::ops::Range<usize>, rng: &mut Rng) -> State {
    let mut state = State::mild(mesh, total, rng);
    state.density.iter_mut().filter(|_| rng.u8(0..9) == 0).for_each(|density| *density = 0.0);
    state.tracers[linked.end - 1] = combination(&state.tracers[linked.start..linked.end - 1]);
    state
}

fn combination(tracers: &[Array1<f64>]) -> Array1<f64> {
    sum(tracers) - &tracers[0] * 2.5
}

#[test]
fn any_relation_holds_on_both_routes_and_across_batches() {
    let rng = &mut Rng::with_seed(2);
    let mut cases = samples::grids(17, 9, rng);
    cases.extend(samples::polygons(7, 0.4, rng));
    cases.push(cases[0].in_geometry(remap::Geometry::RadiusY));
    for case in cases {
        for (total, linked) in [(3, 0..3), (12, 6..10), (30, 3..28)] {
            let old = related(&case.old, total, &linked, rng);
            for (scheme, steepened) in
                Scheme::ALL.map(|it| (it, 0)).into_iter().chain([(Scheme::UNLIMITED, total)])
            {
                let what = format!("{}, {scheme:?}, {linked:?}, {steepened} steepened", case.name);
                let remap = &mut case.handle();
                scheme.set(remap).set_steepened_tracers(0, steepened).unwrap();
                let apart = old.remapped(remap);
                remap.set_linked_tracers(linked.start, linked.len()).unwrap();
                let new = old.remapped(remap);
                let expected = combination(&new.tracers[linked.start..linked.end - 1]);
                assert_close(&new.tracers[linked.end - 1], &expected, 1e-12, &what);
                if case.boundaries.is_empty() {
                    old.assert_conserved_in(&new, &volumes(remap, &case.old, &case.new), 1e-13, &what);
                }
                for k in (0..total).filter(|k| !linked.contains(k)) {
                    assert_same_bits(&new.tracers[k], &apart.tracers[k], &what);
                }
                remap.set_simd(Simd::Portable).unwrap();
                remap.set_threads(2).unwrap();
                old.remapped(remap).assert_same_bits(&new, &what);
            }
        }
    }
}

#[test]
fn a_tracer_that_is_constant_but_for_rounding_does_not_limit_the_others() {
    let rng = &mut Rng::with_seed(3);
    let case = samples::grids(17, 9, rng).remove(0);
    let mut old = State::mild(&case.old, 2, rng);
    old.tracers[0] = case.old.sample(|[x, y]| (5.0 * x + 3.0 * y).sin());
    old.tracers[1] = case.old.sample(|_| 0.3 + f64::EPSILON * rng.f64());
    for scheme in Scheme::ALL {
        let remap = &mut case.handle();
        let apart = old.remapped(scheme.set(remap));
        remap.set_linked_tracers(0, 2).unwrap();
        old.remapped(remap).assert_close(&apart, 1e-13, &format!("{scheme:?}"));
    }
}

#[test]
fn blocks_give_the_bits_of_the_whole() {
    let rng = &mut Rng::with_seed(4);
    let grid = samples::grids(23, 19, rng).remove(0);
    let polygons = samples::polygons(14, 0.05, rng).remove(0);
    let half = (0..polygons.old.cells.len() / 2).collect();
    let parts = [Part::block(&grid, [7..15, 0..9], 3), Part::partition(&polygons, half, 3, rng)];
    for (case, mut part) in [grid, polygons].iter().zip(parts) {
        let old = related(&case.old, 5, &(1..4), rng);
        let whole = &mut case.handle();
        for remap in [&mut *whole, &mut part.remap] {
            remap.set_linked_tracers(1, 3).unwrap();
            remap.set_steepened_tracers(0, 4).unwrap();
        }
        for scheme in [Scheme::BARTH_JESPERSEN, Scheme::PIECEWISE] {
            assert!(part.agrees(&old, &old.remapped(scheme.set(whole)), scheme));
        }
    }
}

#[test]
fn a_choice_of_tracers_that_a_call_cannot_keep_is_refused() {
    let old = uniform(4, 3);
    let remap = &mut Case::new("", old.clone(), old.mapped(swirl(0.02))).handle();
    let state = State::mild(&old, 3, &mut Rng::with_seed(5));
    assert_eq!(remap.set_linked_tracers(0, 129).unwrap_err().kind(), ErrorKind::BadSize);
    assert_eq!(remap.set_linked_tracers(usize::MAX, 2).unwrap_err().kind(), ErrorKind::BadSize);

    remap.set_linked_tracers(1, 3).unwrap();
    let error = state.try_onto(remap, 12).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadSize);
    assert!(
        error.to_string().contains("has 3 tracers, but set_linked_tracers chose 3 from number 1"),
        "{error}"
    );
    State::mild(&old, 1, &mut Rng::with_seed(5)).remapped(remap);

    remap.set_linked_tracers(1, 2).unwrap();
    remap.set_steepened_tracers(0, 2).unwrap();
    assert_eq!(state.try_onto(remap, 12).unwrap_err().kind(), ErrorKind::Unsupported);
}
