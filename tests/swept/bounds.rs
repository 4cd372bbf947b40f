//! Bounds hold with no rounding, and totals to round-off, through many remaps in a row.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Limiter, Method, Order, Side};

use super::support::{METHODS, Setup, case, with_vacuum};
use crate::common::checks::{assert_close, assert_conserved, assert_within, range};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::{set_grids, volumes};
use crate::common::state::State;
use crate::hydro::pistons::assert_no_work;
use crate::hydro::state::{CALLS, Call, Case, HydroState, periodic};

const LIGHT: [f64; 3] = [1e-6, 1e-30, 0.0];

const LIMITERS: [Limiter; 5] =
    [Limiter::Default, Limiter::Minmod, Limiter::Superbee, Limiter::Piecewise, Limiter::Steepening];

/// Goes on from a case's new mesh to another: at random, and every fifth time far enough for sub-steps.
fn advance(case: &mut Case, setup: &Setup, step: usize, rng: &mut Rng) {
    let next = if step % 5 == 4 { setup.mesh.mapped(swirl(0.12)) } else { setup.jittered(rng) };
    case.old = std::mem::replace(&mut case.new, next);
    set_grids(&mut case.remap, &case.old, &case.new).unwrap();
    case.volumes = volumes(&mut case.remap, &case.old, &case.new);
}

#[test]
fn tracers_keep_their_bounds_and_totals_at_any_density_ratio() {
    let rng = &mut Rng::with_seed(11);
    for setup in Setup::all(12, rng) {
        for (limiter, light) in LIMITERS.into_iter().flat_map(|limiter| LIGHT.map(|light| (limiter, light))) {
            let geometry = [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY][rng.usize(0..3)];
            let what = &format!("{}, {limiter:?}, {light:e}, {geometry:?}", setup.name);
            let mut case = setup.case(&setup.mesh, |remap| {
                remap.set_limiter(limiter);
                remap.set_geometry(geometry);
            });
            let mut state = State::rough(&setup.mesh, light, rng);
            for step in 0..20 {
                advance(&mut case, &setup, step, rng);
                let next = state.remapped(&mut case.remap);
                state.assert_bounded(&next, what);
                state.assert_conserved_in(&next, &case.volumes, 1e-14, what);
                state = next;
            }
        }
    }
}

#[test]
fn a_cold_state_keeps_its_bounds_and_its_energy_at_any_density_ratio() {
    let rng = &mut Rng::with_seed(12);
    for setup in Setup::all(12, rng) {
        for (call, light) in CALLS.into_iter().flat_map(|call| LIGHT.map(|light| (call, light))) {
            let what = &format!("{}, {call:?}, {light:e}", setup.name);
            let mut case = setup.case(&setup.mesh, |_| ());
            let mut state = case.state(call, |_| {
                [if rng.bool() { light } else { 1.0 }, 1e-6, rng.f64().round(), -rng.f64().round()]
            });
            for step in 0..20 {
                advance(&mut case, &setup, step, rng);
                let next = state.remapped(&mut case.remap);
                assert_no_work(&case, &state, &next, what);
                assert_within(&next.u, [0.0, 1.0], what);
                assert_within(&next.v, [-1.0, 0.0], what);
                assert_within(&next.energy, [0.0, f64::MAX], what);
                state = next;
            }
        }
    }
}

#[test]
fn moves_up_to_the_step_limit_take_one_step_and_keep_bounds() {
    let rng = &mut Rng::with_seed(13);
    let old = uniform(32, 32);
    for (method, shift) in METHODS.into_iter().flat_map(|it| [(it, [0.85, 0.85]), (it, [-0.98, 0.0])]) {
        let new = old.mapped(|[x, y]| [x + shift[0] / 32.0, y + shift[1] / 32.0]);
        let mut case = case("", method, [&old, &new], periodic);
        assert_eq!(case.remap.substeps(), Ok(1));
        for light in LIGHT {
            let mut state = State::rough(&old, light, rng);
            for _ in 0..20 {
                let next = state.carried(&mut case.remap);
                state.assert_bounded(&next, "shift");
                state.assert_conserved_in(&next, &case.volumes, 1e-14, "shift");
                state = next;
            }
        }
    }
}

/// At first order a uniform move gives each cell the exact overlaps of four.
#[test]
fn a_uniform_move_has_the_pieces_of_the_overlap_method() {
    let rng = &mut Rng::with_seed(14);
    let old = uniform(9, 7);
    let new = old.mapped(|[x, y]| [x + 0.3 / 9.0, y - 0.2 / 7.0]);
    let state = State::harsh(&old, rng);
    for kind in [Boundary::Periodic, Boundary::Open] {
        let [expected, swept, logical] =
            [Method::Overlap, Method::Swept, Method::SweptLogical].map(|method| {
                let mut case =
                    case("", method, [&old, &new], |remap| remap.set_boundary(Side::All, kind).unwrap());
                case.remap.set_order(Order::First);
                // What flows in at an open corner is each method's own choice.
                let inside: Vec<_> =
                    (0..63).filter(|cell| kind != Boundary::Open || cell / 9 > 0 && cell % 9 < 8).collect();
                state.remapped(&mut case.remap).select(&inside)
            });
        swept.assert_close(&expected, 1e-14, "true places");
        logical.assert_close(&expected, 1e-14, "logical places");
    }
}

#[test]
fn a_cold_disc_is_heated_alike_in_any_frame() {
    let old = uniform(32, 32);
    let new = old.mapped(|point| point.map(|at| at + 0.25 / 32.0));
    for method in METHODS {
        let mut case = case("", method, [&old, &new], periodic);
        let [slow, fast] = [0.0, 1000.0].map(|speed| {
            let mut state = case.state(Call::Staggered, |[x, y]| {
                let density = if (x - 0.5).hypot(y - 0.5) < 0.25 { 1.0 } else { 1e-6 };
                [density, 1e-6, speed + 16.0 * x * (1.0 - x) * y * (1.0 - y), x * (1.0 - x)]
            });
            for _ in 0..20 {
                state.remap(&mut case.remap).unwrap();
                assert_eq!(case.remap.energy_deficit(), 0.0);
            }
            assert_within(&state.energy, [f64::MIN_POSITIVE, 1.0], "energy");
            state.energy
        });
        assert_close(&fast, &slow, 1e-12, "energy");
    }
}

#[test]
fn open_sides_and_moving_walls_keep_bounds_and_constants() {
    let rng = &mut Rng::with_seed(15);
    for setup in Setup::all(10, rng) {
        let old = State::rough(&setup.mesh, 1e-6, rng);
        for reach in [0.02, 0.23] {
            let new = setup.mesh.mapped(|[x, y]| [x + reach * (1.0 - y), y - reach * x]);
            let mut case = setup.case(&new, |remap| remap.set_boundary(Side::All, Boundary::Open).unwrap());
            old.assert_bounded(&old.remapped(&mut case.remap), setup.name);
        }
        let squeezed = setup.mesh.mapped(|[x, y]| [0.002 + 0.997 * x, y * (1.0 + 0.003 * x)]);
        let mut case = setup.case(&squeezed, |_| ());
        let new = old.remapped(&mut case.remap);
        old.assert_tracers_bounded(&new, setup.name);
        old.assert_conserved_in(&new, &case.volumes, 1e-14, setup.name);
    }
}

#[test]
fn junk_in_vacuum_changes_nothing_however_large() {
    let rng = &mut Rng::with_seed(16);
    for setup in Setup::all(10, rng) {
        let mut case = setup.case(&setup.jittered(rng), |_| ());
        for call in CALLS {
            let state = case.noise(call, 1.0, rng);
            let [one, other] = [f64::NAN, -f64::MAX].map(|junk| {
                let mut new = with_vacuum(&case, state.clone(), junk).remapped(&mut case.remap);
                let has_mass = new.masses(&case.new, &case.volumes[1])[1].mapv(|mass| f64::from(mass > 0.0));
                new.u = new.u * &has_mass + 0.0;
                new.v = new.v * &has_mass + 0.0;
                new
            });
            one.assert_same(&other, &format!("{}, {call:?}", setup.name));
        }
    }
}

/// The front thins by a large factor in each step, down to where masses underflow.
#[test]
fn gas_spreads_into_vacuum_for_hundreds_of_remaps() {
    let old = uniform(300, 2);
    let new = old.mapped(|[x, y]| [x - 0.01 / 300.0, y]);
    for (method, order) in METHODS.into_iter().zip([Order::Second, Order::First]) {
        let mut case = case("", method, [&old, &new], periodic);
        case.remap.set_order(order);
        let start =
            case.state(Call::Staggered, |[x, _]| [f64::from(x < 0.05), 1e-3, 1.0 + x * (1.0 - x), 0.5]);
        let mut state = start.clone();
        (0..300).for_each(|_| state.remap(&mut case.remap).unwrap());
        let [before, after] = case.amounts(&start, &state);
        assert_conserved(&before.energy, &after.energy, 1e-13, "energy");
        assert_conserved(&before.momentum[0], &after.momentum[0], 1e-13, "momentum");
        assert_within(&state.u, range(&start.u), "u");
        assert_within(&state.v, [0.5; 2], "v");
    }
}

#[test]
fn a_torn_seam_is_mended_with_its_momentum_and_energy() {
    let rng = &mut Rng::with_seed(17);
    let old = uniform(7, 5);
    for (method, shift) in METHODS.into_iter().zip([0.0, 0.03]) {
        let mut case = case("", method, [&old, &old.mapped(|[x, y]| [x + shift, y - shift])], periodic);
        for call in [Call::Staggered, Call::Corners] {
            let before = HydroState::random(call, &old, &case.volumes[0], 2.0, rng);
            let after = before.remapped(&mut case.remap);
            assert!((0..6).all(|j| after.u[8 * j] == after.u[8 * j + 7]));
            assert!((0..8).all(|i| after.v[i] == after.v[40 + i]));
            assert_no_work(&case, &before, &after, "seam");
            let [before, after] = case.amounts(&before, &after);
            assert_conserved(&before.momentum[0], &after.momentum[0], 1e-14, "seam");
        }
    }
}

#[test]
fn linked_fractions_add_up_to_one_in_the_lightest_cell_and_in_any_batch() {
    let rng = &mut Rng::with_seed(18);
    for setup in Setup::all(12, rng) {
        for (limiter, steepened) in [(Limiter::Default, 0), (Limiter::Default, 3), (Limiter::Piecewise, 0)] {
            let what = &format!("{}, {limiter:?}, {steepened} steepened", setup.name);
            let mut case = setup.case(&setup.mesh, |remap| remap.set_limiter(limiter));
            case.remap.set_linked_tracers(9, 3).unwrap();
            case.remap.set_steepened_tracers(9, steepened).unwrap();
            let mut state = State::mild(&setup.mesh, 20, rng);
            state.density.mapv_inplace(|density| if rng.bool() { density } else { 1e-30 });
            state.tracers[9] = setup.mesh.sample(|_| rng.f64());
            state.tracers[10] = state.tracers[9].mapv(|first| (1.0 - first) * rng.f64().round());
            state.tracers[11] = 1.0 - &state.tracers[9] - &state.tracers[10];
            for step in 3..6 {
                advance(&mut case, &setup, step, rng);
                let next = state.remapped(&mut case.remap);
                state.assert_bounded(&next, what);
                state.assert_conserved_in(&next, &case.volumes, 1e-14, what);
                state = next;
            }
            let sum = &state.tracers[9] + &state.tracers[10] + &state.tracers[11];
            assert_close(&sum, &Array1::ones(sum.len()), 2e-13, what);
        }
    }
}
