//! Linked tracers keep their linear relations, and every other promise.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Limiter, Order, Remap, Side, Simd};

use super::blocks::{Block, N, layers};
use super::support::{METHODS, Options};
use crate::common::checks::{assert_close, total};
use crate::common::generators::{jittered, swirl, uniform};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};
use crate::common::state::State;

fn all_options() -> impl Iterator<Item = Options> {
    Options::bounded().chain(METHODS[1..].iter().map(|&method| Options(method, Order::Second, Limiter::None)))
}

fn linked(options: Options, mesh: &Mesh, first: usize, count: usize) -> Remap {
    let mut remap = options.handle(mesh);
    remap.set_linked_tracers(first, count).unwrap();
    remap
}

/// Three materials that meet at a point, with their fractions as tracers.
fn triple_point(mesh: &Mesh, densities: [f64; 3]) -> State {
    let material = |[x, y]: Point| if x < 0.4 { 0 } else { 1 + usize::from(y + 0.2 * x > 0.6) };
    let density = mesh.sample(|point| densities[material(point)]);
    let tracers = (0..3).map(|k| mesh.sample(|point| f64::from(material(point) == k))).collect();
    State { field: density.clone(), density, tracers }
}

/// Random fractions that add up to 1, over a rough density.
fn mixture(mesh: &Mesh, count: usize, light: f64, rng: &mut Rng) -> State {
    let parts: Vec<_> = (0..count)
        .map(|k| mesh.sample(|_| if k == 0 || rng.bool() { 0.01 + rng.f64() } else { 0.0 }))
        .collect();
    let whole = parts.iter().fold(mesh.sample(|_| 0.0), |sum, part| sum + part);
    State { tracers: parts.iter().map(|part| part / &whole).collect(), ..State::rough(mesh, light, rng) }
}

#[track_caller]
fn assert_add_up(fractions: &[Array1<f64>], density: &Array1<f64>, tolerance: f64, what: &str) {
    let sums = Array1::from_shape_fn(density.len(), |cell| total(fractions.iter().map(|part| part[cell])));
    assert_close(&sums, &density.mapv(|density| f64::from(density > 0.0)), tolerance, what);
}

#[test]
fn fractions_add_up_at_a_triple_point_after_100_remaps() {
    let grid = |step: usize| uniform(24, 20).mapped(swirl(0.17 * (0.2 * step as f64).sin()));
    for options in all_options() {
        for densities in [[1.0, 0.125, 1.0], [1e6, 1.0, 1e-6], [1.0, 0.0, 5.0]] {
            let what = format!("{options:?} {densities:?}");
            let mut remap = linked(options, &grid(0), 0, 3);
            let mut state = triple_point(&grid(0), densities);
            for step in 0..100 {
                let [old, new] = [grid(step), grid(step + 1)];
                let next = state.carried_between(&mut remap, &old, &new);
                state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, &what);
                state.assert_tracers_bounded(&next, &what);
                state = next;
            }
            assert_add_up(&state.tracers, &state.density, 1e-12, &what);
        }
    }
}

#[test]
fn linked_tracers_stay_nearly_as_sharp_as_free_ones() {
    let grid = |step: usize| uniform(32, 32).mapped(swirl(0.015 * step.min(20 - step) as f64));
    let start = triple_point(&grid(0), [1.0, 0.5, 2.0]);
    let error = |options: Options, count: usize| {
        let mut remap = linked(options, &grid(0), 0, count);
        let end = (0..20).fold(start.clone(), |state, step| {
            state.carried_between(&mut remap, &grid(step), &grid(step + 1))
        });
        start.tracers.iter().zip(&end.tracers).map(|(start, end)| (end - start).abs().sum()).sum::<f64>()
    };
    for &method in &METHODS[1..] {
        let [free, tied] = [0, 3].map(|count| error(Options::of(method), count));
        let first_order = error(Options(method, Order::First, Limiter::Default), 3);
        assert!(tied < 1.25 * free && tied < 0.75 * first_order, "{method:?}: {free} {tied} {first_order}");
    }
}

#[test]
fn any_number_are_linked_among_others_through_sub_steps_in_r_z() {
    let mut rng = Rng::with_seed(50);
    let old = jittered(19, 11, 0.2, &mut rng);
    let new = old.mapped(swirl(0.15));
    for (options, count) in all_options().zip([2, 3, 9, 21, 70].into_iter().cycle()) {
        let what = format!("{options:?} {count}");
        let mut state = mixture(&old, count, [0.0, 1e-9][count % 2], &mut rng);
        let others = State::rough(&old, 1.0, &mut rng).tracers;
        // Another relation, and then tracers that are not linked on both sides.
        state.tracers.push(&state.tracers[0] * 3.0 - &state.tracers[1] + 2.0);
        state.tracers.splice(0..0, others.clone());
        state.tracers.extend(others);
        let run = |count: usize, simd: Simd, threads: usize| {
            let mut remap = linked(options, &old, 3, count);
            remap.set_geometry(Geometry::RadiusX);
            remap.set_simd(simd).unwrap();
            remap.set_threads(threads).unwrap();
            let next = state.carried_between(&mut remap, &old, &new);
            assert!(remap.substeps().unwrap() > 1);
            state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, &what);
            next
        };
        let next = run(count + 1, Simd::best(), 3);
        next.assert_same_bits(&run(count + 1, Simd::Portable, 1), &what);
        state.assert_tracers_bounded(&next, &what);
        assert_add_up(&next.tracers[3..3 + count], &next.density, 1e-13, &what);
        let offset = next.density.mapv(|density| 2.0 * f64::from(density > 0.0));
        assert_close(
            &next.tracers[3 + count],
            &(&next.tracers[3] * 3.0 - &next.tracers[4] + offset),
            1e-13,
            &what,
        );
        let free = run(0, Simd::best(), 1);
        assert_eq!(next.tracers[..3], free.tracers[..3], "{what}");
        assert_eq!(next.tracers[count + 4..], free.tracers[count + 4..], "{what}");
    }
}

#[test]
fn blocks_agree_with_no_more_ghosts() {
    let mut rng = Rng::with_seed(51);
    for options in all_options() {
        let [old, new] = [(); 2].map(|()| jittered(N, N, 0.12, &mut rng));
        let state = mixture(&old, 4, 0.0, &mut rng);
        let whole = state.carried_between(&mut linked(options, &old, 0, 4), &old, &new);
        for block in Block::quarters(layers(options, true)) {
            let mut remap = block.handle(options, &old);
            remap.set_linked_tracers(0, 4).unwrap();
            set_grids(&mut remap, &block.part(&old), &block.part(&new)).unwrap();
            block.assert_agrees(&mut remap, &state, &whole, &format!("{options:?}"));
        }
    }
}

#[test]
fn hydro_states_keep_their_fractions() {
    let mut rng = Rng::with_seed(52);
    let old = jittered(14, 12, 0.2, &mut rng);
    let new = old.mapped(|[x, y]| [x + 0.03, y - 0.1]);
    for (options, is_staggered) in all_options().flat_map(|options| [(options, false), (options, true)]) {
        let State { mut density, mut tracers, .. } = mixture(&old, 6, 1e-3, &mut rng);
        let mut remap = linked(options, &old, 0, 6);
        remap.set_boundary(Side::All, Boundary::Open).unwrap();
        set_grids(&mut remap, &old, &new).unwrap();
        let places = if is_staggered { old.x.len() } else { old.cells.len() };
        let [mut u, mut v] = [(); 2].map(|()| Array1::from_shape_fn(places, |_| rng.f64()));
        let mut energy = old.sample(|_| rng.f64());
        let mut views: Vec<_> = tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        match is_staggered {
            true => remap.staggered(&mut density, &mut energy, &mut u, &mut v, &mut views),
            false => remap.centered(&mut density, &mut energy, &mut u, &mut v, &mut views),
        }
        .unwrap();
        assert_add_up(&tracers, &density, 1e-13, &format!("{options:?}"));
    }
}

#[test]
fn a_small_change_of_input_makes_a_small_change_of_output() {
    let mut rng = Rng::with_seed(53);
    let old = uniform(24, 20);
    // The second leaves the edges along i still, so their fluxes change sign with the least disturbance.
    let moves = [old.mapped(swirl(0.02)), old.mapped(|[x, y]| [swirl(0.02)([x, y])[0], y])];
    let mut jumps = Vec::new();
    for (options, new) in all_options().flat_map(|options| moves.iter().map(move |new| (options, new))) {
        let mut remap = linked(options, &old, 0, 4);
        let mut state = triple_point(&old, [1.0, 0.125, 1.0]);
        state.tracers.push(old.sample(|_| 0.3));
        for step in 0..3 {
            let wanted = state.carried_between(&mut remap, &old, new);
            let shaken = state.carried_between(&mut remap, &old, &new.jittered([1e-12; 2], &mut rng));
            let noise = old.sample(|_| 1.0 + f64::EPSILON * f64::from(rng.i8(-1..=1)));
            let rounded = state.map(|values| values * &noise).carried_between(&mut remap, &old, new);
            for (cause, found) in [("moved nodes", shaken), ("rounding", rounded)] {
                let changes =
                    found.arrays().zip(wanted.arrays()).map(|(found, wanted)| (found - wanted).abs().sum());
                let change: f64 = changes.sum();
                if change.is_nan() || change > 1e-6 {
                    jumps.push(format!("{options:?}, step {step}, {cause}: {change:e}"));
                }
            }
            state = wanted;
        }
    }
    assert!(jumps.is_empty(), "{jumps:#?}");
}
