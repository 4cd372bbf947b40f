//! Linked and steepened tracers, and the piecewise limiters, beside a hydro state.

use std::f64::consts::FRAC_PI_2;

use fastrand::Rng;
use remap::{Boundary, Limiter, Side, VelocityLimiter};

use super::state::{CALLS, Call, Case, HydroState, each_case};
use crate::common::checks::{assert_close, assert_conserved, assert_same_bits};
use crate::common::generators::{polar, uniform};
use crate::common::mesh::set_grids;

#[test]
fn a_steepened_tracer_leaves_the_bits_of_the_state() {
    each_case(31, |case, call, what, rng| {
        let old = HydroState { tracer: case.old.sample(|_| rng.f64()), ..case.noise(call, 3.0, rng) };
        case.remap.set_steepened_tracers(0, 0).unwrap();
        let plain = old.remapped(&mut case.remap);
        case.remap.set_steepened_tracers(0, 1).unwrap();
        let steep = old.remapped(&mut case.remap);
        let [before, after] = case.amounts(&old, &steep);
        assert_conserved(&before.tracer, &after.tracer, 1e-13, what);
        assert_ne!(steep.tracer, plain.tracer, "{what}");
        HydroState { tracer: plain.tracer.clone(), ..steep }.assert_same(&plain, what);
    });
}

#[test]
fn linked_fractions_keep_their_sum() {
    each_case(32, |case, call, what, rng| {
        let mut state = case.noise(call, 3.0, rng);
        let plain = state.remapped(&mut case.remap);
        let [mut a, mut b] = [(); 2].map(|()| case.old.sample(|_| 0.5 * rng.f64()));
        let mut c = 1.0 - &a - &b;
        let HydroState { mass, energy, u, v, tracer, .. } = &mut state;
        let tracers = &mut [tracer.view_mut(), a.view_mut(), b.view_mut(), c.view_mut()];
        case.remap.set_linked_tracers(1, 3).unwrap();
        match call {
            Call::Centered => case.remap.centered(mass, energy, u, v, tracers),
            Call::Staggered => case.remap.staggered(mass, energy, u, v, tracers),
            Call::Corners => case.remap.staggered_corners(mass, energy, u, v, tracers),
        }
        .unwrap();
        assert_same_bits(&state.energy, &plain.energy, what);
        assert_same_bits(&state.tracer, &plain.tracer, what);
        let has_mass =
            plain.masses(&case.new, &case.volumes[1])[0].mapv(|mass| f64::from(u8::from(mass > 0.0)));
        assert_close(&((a + b + c) * &has_mass), &has_mass, 1e-14, what);
    });
}

#[test]
fn the_piecewise_limiters_keep_an_implosion_round_despite_noise_in_the_coordinates() {
    let nr = 24;
    let na = 12;
    let rng = &mut Rng::with_seed(33);
    for (call, limiter) in
        CALLS.into_iter().flat_map(|call| [Limiter::Piecewise, Limiter::Steepening].map(|it| (call, it)))
    {
        let mut grid_at = |step: usize| {
            let bend = 0.15 * (0.5 * step as f64).sin();
            let mesh = uniform(nr, na).jittered([1e-11 / nr as f64; 2], rng);
            mesh.mapped(|[s, t]| polar([0.1, 1.0], FRAC_PI_2)([s + bend * s * (1.0 - s), t]))
        };
        let mut old = grid_at(0);
        let mut case = Case::new("", &old, &old, |remap| {
            remap.set_limiter(limiter);
            remap.set_velocity_limiter(VelocityLimiter::Vector);
            [Side::JLow, Side::JHigh]
                .into_iter()
                .for_each(|side| remap.set_boundary(side, Boundary::Mirror).unwrap());
        });
        let mut state = case.state(call, |[x, y]| match x.hypot(y) {
            ..0.42 => [16.0, 0.5, 0.0, 0.0],
            radius => [1.0 + 0.4 / radius, 1e-6, -x / radius, -y / radius],
        });
        for step in 1..=20 {
            let new = grid_at(step);
            set_grids(&mut case.remap, &old, &new).unwrap();
            state.remap(&mut case.remap).unwrap();
            old = new;
        }
        let rings = (0..nr * na).map(|cell| state.energy[cell % nr]).collect();
        assert_close(&state.energy, &rings, 1e-8, &format!("{call:?}, {limiter:?}"));
    }
}
