//! Totals, constants, bounds, and what results must not depend on.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::ndarray::{Array1, Array2, Array3, Axis, s};
use remap::{Boundary, Geometry, Limiter, Method, Order, Side, Simd};

use super::support::{METHODS, Options, cells_of};
use crate::common::checks::{assert_same_bits, assert_within, range};
use crate::common::generators::{jittered, polar, swirl, uniform};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

const GEOMETRIES: [Geometry; 3] = [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY];

/// Remaps between independent rough grids, and checks every promise at every step.
fn shake(options: Options, geometry: Geometry, light: f64, steps: usize, rng: &mut Rng) {
    let what = format!("{options:?} {geometry:?} {light:e}");
    let mut old = jittered(19, 13, 0.24, rng);
    let mut state = State::rough(&old, light, rng);
    let mut remap = options.handle(&old);
    remap.set_geometry(geometry);
    for _ in 0..steps {
        let new = jittered(19, 13, 0.24, rng);
        let next = state.carried_between(&mut remap, &old, &new);
        state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, &what);
        state.assert_bounded(&next, &what);
        (old, state) = (new, next);
    }
}

#[test]
fn every_method_keeps_totals_constants_and_bounds_at_a_density_ratio_of_a_million() {
    let mut rng = Rng::with_seed(2);
    for method in METHODS {
        for geometry in GEOMETRIES {
            shake(Options::of(method), geometry, 1e-6, 30, &mut rng);
        }
    }
}

#[test]
fn every_order_and_limiter_does_so_at_any_ratio_and_beside_vacuum() {
    let mut rng = Rng::with_seed(3);
    for (options, geometry) in Options::bounded().zip(GEOMETRIES.into_iter().cycle()) {
        for light in [0.5, 1e-6, 1e-30, 1e-300, 0.0] {
            shake(options, geometry, light, 6, &mut rng);
        }
    }
}

#[test]
fn a_dense_disc_spreads_into_vacuum_with_its_tracers_in_bounds() {
    let mut rng = Rng::with_seed(4);
    let old = uniform(40, 40);
    let new = old.mapped(swirl(0.012));
    for limiter in [Limiter::Default, Limiter::Superbee, Limiter::None] {
        let mut remap = Options(Method::MultipointCtu, Order::Second, limiter).handle(&old);
        let mut state = State::rough(&old, 1.0, &mut rng);
        state.density *= &old.sample(|[x, y]| f64::from((x - 0.5).hypot(y - 0.4) < 0.15));
        for step in 0..40 {
            let [from, to] = if step % 8 < 7 { [&old, &new] } else { [&new, &old] };
            let next = state.carried_between(&mut remap, from, to);
            state.assert_conserved_in(&next, &volumes(&mut remap, from, to), 1e-14, "disc");
            state.assert_tracers_bounded(&next, "disc");
            state = next;
        }
    }
}

#[test]
fn a_huge_tracer_in_near_vacuum_does_not_spoil_its_total() {
    let mut rng = Rng::with_seed(5);
    let [old, new] = [(); 2].map(|()| jittered(16, 16, 0.2, &mut rng));
    let mut state = State::rough(&old, 1e-14, &mut rng);
    let mut remap = Options::BEST.handle(&old);
    state.tracers.push(1.0 / &state.density);
    let next = state.carried_between(&mut remap, &old, &new);
    state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, "hot vacuum");
}

#[test]
fn bounds_are_local() {
    let mut rng = Rng::with_seed(6);
    let n = 24;
    for options in Options::bounded() {
        let [old, new] = [(); 2].map(|()| jittered(n, n, 0.12, &mut rng));
        let mut state = State::rough(&old, 1e-6, &mut rng);
        state.field = old.sample(|[x, y]| 9.0 * x + 5.0 * y + rng.f64());
        state.tracers = vec![state.field.clone()];
        let next = state.carried_between(&mut options.handle(&old), &old, &new);
        for cell in 0..n * n {
            let near = |index: usize, rings| index.saturating_sub(rings)..n.min(index + rings + 1);
            for (values, rings) in [(&next.field, 1), (&next.tracers[0], 2)] {
                let around = cells_of(n, near(cell % n, rings), near(cell / n, rings));
                let bounds = range(around.iter().map(|&other| &state.field[other]));
                assert_within(&Array1::from_elem(1, values[cell]), bounds, &format!("{options:?}"));
            }
        }
    }
}

#[test]
fn cells_that_stand_still_keep_their_bits() {
    let mut rng = Rng::with_seed(7);
    let old = jittered(20, 9, 0.2, &mut rng);
    let new = old.moved(|node, [x, y]| [if node % 21 == 15 { x + 0.01 } else { x }, y]);
    let mut state = State::rough(&old, 1e-3, &mut rng);
    let still = cells_of(20, (0..14).chain(16..20), 0..9);
    state.field[0] = -0.0;
    for options in Options::bounded().chain([Options(Method::Ctu, Order::Second, Limiter::None)]) {
        let mut remap = options.handle(&old);
        state.carried_between(&mut remap, &old, &old).assert_same_bits(&state, "equal grids");
        remap.set_min_substeps(3).unwrap();
        state
            .carried_between(&mut remap, &old, &new)
            .select(&still)
            .assert_same_bits(&state.select(&still), "one line moved");
    }
}

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    let mut rng = Rng::with_seed(8);
    for ([nx, ny], geometry, reach) in [
        ([300, 70], Geometry::Planar, 0.001),
        ([5, 90], Geometry::RadiusX, 0.03),
        ([1, 1], Geometry::Planar, 0.0),
    ] {
        let old = jittered(nx, ny, 0.2, &mut rng);
        let new = old.mapped(swirl(reach));
        let state = State::rough(&old, 0.0, &mut rng);
        let run = |threads, simd| {
            let mut remap = Options::BEST.handle(&old);
            remap.set_geometry(geometry);
            remap.set_threads(threads).and(remap.set_simd(simd)).unwrap();
            state.carried_between(&mut remap, &old, &new)
        };
        let expected = run(1, Simd::Portable);
        for (threads, simd) in [(3, Simd::Portable), (1, Simd::Avx2), (2, Simd::Neon), (5, Simd::best())] {
            if simd.is_available() {
                run(threads, simd).assert_same_bits(&expected, &format!("{threads} {simd:?}"));
            }
        }
    }
}

#[test]
fn many_tracers_strided_or_in_place_give_the_bits_of_one_alone() {
    let mut rng = Rng::with_seed(9);
    let count = 19;
    let old = jittered(14, 10, 0.2, &mut rng);
    let mut state = State::rough(&old, 0.0, &mut rng);
    state.tracers = (0..count).map(|_| old.sample(|_| rng.f64())).collect();
    for reach in [0.02, 0.15] {
        let mut remap = Options::BEST.handle(&old);
        let together = state.carried_between(&mut remap, &old, &old.mapped(swirl(reach)));

        // Components innermost, with padding after each.
        let mut padded = Array3::from_elem((10, 14, 2 * count), -7.0);
        let mut density = Array2::zeros((14, 10));
        let inputs: Vec<_> = state.tracers.iter().map(|tracer| old.rows(tracer)).collect();
        let mut components = padded.slice_mut(s![.., .., ..;2]);
        let mut outputs: Vec<_> = components.axis_iter_mut(Axis(2)).collect();
        remap
            .tracers(
                &old.rows(&state.density),
                &mut density.view_mut().reversed_axes(),
                &inputs,
                &mut outputs,
            )
            .unwrap();
        assert_same_bits(&density.t().iter().copied().collect(), &together.density, "density");
        for (k, output) in outputs.iter().enumerate() {
            let alone =
                State { tracers: vec![state.tracers[k].clone()], ..state.clone() }.carried(&mut remap);
            assert_same_bits(&together.tracers[k], &alone.tracers[0], "in place");
            assert_same_bits(&output.iter().copied().collect(), &alone.tracers[0], "strided");
        }
        assert!(padded.slice(s![.., .., 1..;2]).iter().all(|&padding| padding == -7.0));
    }
}

#[test]
fn units_position_and_handedness_do_not_matter() {
    let mut rng = Rng::with_seed(10);
    let [old, new] = [(); 2].map(|()| jittered(17, 12, 0.24, &mut rng));
    let state = State::rough(&old, 0.1, &mut rng);
    let run = |state: &State, map: &dyn Fn([f64; 2]) -> [f64; 2]| {
        state.carried_between(&mut Options::BEST.handle(&old), &old.mapped(map), &new.mapped(map))
    };
    let expected = run(&state, &|point| point);
    for scale in [2f64.powi(-400), 2f64.powi(30), 2f64.powi(400)] {
        run(&state, &|point| point.map(|it| it * scale)).assert_same_bits(&expected, "lengths");
        run(&state.map(|it| it * scale), &|point| point)
            .assert_same_bits(&expected.map(|it| it * scale), "values");
    }
    run(&state, &|[x, y]| [-x, y]).assert_close(&expected, 1e-14, "clockwise");
    run(&state, &|[x, y]| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y]).assert_close(&expected, 1e-13, "turned");
    let far = run(&state, &|[x, y]| [0.6 * x - 0.8 * y + 1e6, 0.8 * x + 0.6 * y]);
    far.assert_close(&expected, 1e-7, "far from the origin");
    state.assert_bounded(&far, "far from the origin");
}

#[test]
fn a_radial_problem_on_a_polar_grid_stays_symmetric() {
    let rings = 20;
    let rays = 24;
    for (angle, kind) in [(TAU / 4.0, Boundary::Mirror), (TAU, Boundary::Periodic)] {
        let grid = |step: usize| {
            let bend = 0.12 * (0.4 * step as f64).sin();
            uniform(rings, rays)
                .mapped(|[s, t]| [s + 2.0 * bend * s * (1.0 - s), t])
                .mapped(polar([0.0, 1.0], angle))
        };
        let radial = |profile: fn(f64) -> f64| {
            Array1::from_shape_fn(rings * rays, |cell| profile((cell % rings) as f64))
        };
        for options in Options::bounded() {
            let mut remap = options.handle(&grid(0));
            for side in [Side::JLow, Side::JHigh] {
                remap.set_boundary(side, kind).unwrap();
            }
            let density = radial(|ring| if ring < 9.0 { 1.0 } else { 0.01 });
            let start = State { field: radial(f64::sin), density, tracers: vec![radial(f64::cos)] };
            let end = (0..20)
                .fold(start, |state, step| state.carried_between(&mut remap, &grid(step), &grid(step + 1)));
            let first_ray: Vec<_> = (0..rings * rays).map(|cell| cell % rings).collect();
            end.assert_close(&end.select(&first_ray), 1e-12, &format!("{options:?} {kind:?}"));
        }
    }
}

#[test]
fn the_error_is_of_second_order_in_r_z() {
    let error = |n: usize| {
        let grid = |step: usize| crate::common::generators::tensor(n, step as f64 / (10 * n) as f64);
        let start = grid(0).sample(|[r, z]| (-9.0 * r * r).exp() * (3.0 * z).cos());
        let mut remap = Options::BEST.handle(&grid(0));
        let mut values = start.clone();
        remap.set_geometry(Geometry::RadiusX);
        let meshes: Vec<Mesh> = (0..=5 * n / 2).map(|step| grid(2 * step)).collect();
        for pair in meshes.windows(2) {
            set_grids(&mut remap, &pair[0], &pair[1]).unwrap();
            remap.field_in_place(&mut values).unwrap();
        }
        (values - start).abs().mean().unwrap()
    };
    let order = (error(24) / error(48)).log2();
    assert!(order > 1.8, "{order}");
}
