//! Steps against flows whose paths are known.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use remap::soroban::{Form, Outside, Scheme, Soroban};

use super::setup::{Lines, SCHEMES, at_nodes, gaussian, rms_error, set_exact, spaced};
use super::support::*;

fn departures(field: &Soroban, map: impl Fn([f64; 2]) -> [f64; 2]) -> (Vec<f64>, Vec<f64>) {
    field.planned_grids().flat_map(|grid| grid.nodes()).map(|node| map(node).into()).unzip::<f64, f64, _, _>()
}

#[test]
fn a_curved_map_carries_values_and_derivatives_exactly() {
    // The old field is X^2 + X Y + 3 Y^2, and (x, y) came from X = (x + x y) / 4, Y = (2 y + x y) / 4.
    let old = |[x, y]: [f64; 2]| [x * x + x * y + 3.0 * y * y, 2.0 * x + y, x + 6.0 * y, 1.0];
    let carried = |[x, y]: [f64; 2]| {
        let terms = [(2, 0, 1.0), (2, 1, 3.0), (2, 2, 5.0), (1, 1, 2.0), (1, 2, 14.0), (0, 2, 12.0)];
        let power = |x: f64, n: i32| [x.powi(n), f64::from(n) * x.powi((n - 1).max(0))];
        [0, 1, 2, 3]
            .map(|d| terms.iter().map(|&(i, j, c)| c / 16.0 * power(x, i)[d % 2] * power(y, j)[d / 2]).sum())
    };
    let squeezed = |[x, y]: [f64; 2]| {
        let ([f, fx, fy, fxy], ratio): ([f64; 4], f64) = (carried([x, y]), 2.0 + x + 2.0 * y);
        [ratio * f, ratio * fx + f, ratio * fy + 2.0 * f, ratio * fxy + fy + 2.0 * fx].map(|part| part / 16.0)
    };
    let random = &mut Rng::with_seed(1);
    for form in [Form::Advective, Form::Conservation] {
        let mut field = scattered(random, 6).build();
        set_exact(&mut field, Scheme::TypeC, old);
        scattered(random, 8).plan_for(&mut field, 0);
        let (x, y) = departures(&field, |[x, y]| [(x + x * y) / 4.0, (2.0 * y + x * y) / 4.0]);
        field.advect_from(form, &x, &y).unwrap();
        assert_exact(&errors_at_nodes(&field, |place| {
            if form == Form::Advective { carried(place) } else { squeezed(place) }
        }));
    }
}

#[test]
fn the_forms_differ_by_the_compression_of_the_flow() {
    for (form, expected) in [(Form::Advective, 2.0), (Form::Conservation, 2.0 * 1.5f64.exp())] {
        let mut field = scattered(&mut Rng::with_seed(2), 8).build();
        set_exact(&mut field, Scheme::TypeM, |_| [2.0, 0.0, 0.0, 0.0]);
        let [u, v] = at_nodes(&field, |[x, y]| [0.5 - x, 2.0 * (0.5 - y)]);
        field.advect(form, 0.5, &u, &v).unwrap();
        // Ten substeps of strain 0.1 each err by 0.1^4 / 24.
        let allowed = if form == Form::Advective { 0.0 } else { 5e-5 * expected };
        assert!(errors_at_nodes(&field, |_| [expected, 0.0, 0.0, 0.0])[0] <= allowed);
    }
}

#[test]
fn a_quarter_turn_can_be_one_step_in_either_direction() {
    for (dt, centre) in [(0.5 * PI, [0.5, 0.7]), (-0.5 * PI, [0.5, 0.3])] {
        let mut field = scattered(&mut Rng::with_seed(3), 64).build();
        set_exact(&mut field, Scheme::TypeC, |place| gaussian(place, [0.7, 0.5], 0.08));
        let [u, v] = at_nodes(&field, |[x, y]| [0.5 - y, x - 0.5]);
        field.advect(Form::Advective, dt, &u, &v).unwrap();
        let error = errors_at_nodes(&field, |place| gaussian(place, centre, 0.08))[0];
        assert!(error < 1e-3, "{error}");
    }
}

#[test]
fn order_holds_in_a_periodic_shear_on_grids_that_change_at_every_step() {
    // The flow u = 1 + sin(2 pi y) / 2 moves each row of the wave bodily.
    let speed = |y: f64| 1.0 + 0.5 * (TAU * y).sin();
    for ((_, scheme), least) in SCHEMES.into_iter().zip([1.9, 2.8]) {
        let [coarse, fine] = [32, 64].map(|n| {
            let random = &mut Rng::with_seed(4);
            let mut field = scattered(random, n).build();
            field.set_periodic(true, true).unwrap();
            set_exact(&mut field, scheme, wave);
            for _ in 0..n / 4 {
                scattered(random, n).plan_for(&mut field, 0);
                let [u, v] = at_nodes(&field, |[_, y]| [speed(y), 0.0]);
                field.advect(Form::Conservation, 2.0 / n as f64, &u, &v).unwrap();
            }
            rms_error(&field, |[x, y]| wave([x - 0.5 * speed(y), y])[0])
        });
        assert!((coarse / fine).log2() > least, "{scheme:?}: {coarse} {fine}");
    }
}

#[test]
fn a_velocity_taken_at_mid_step_is_second_order_in_time() {
    // In v = y cos t, the point y came from y exp(-sin t).
    let [coarse, fine] = [8, 16].map(|steps| {
        let mut field = Lines::single(spaced(0.0, 1.0, 10)).build();
        set_exact(&mut field, Scheme::TypeM, |[_, y]| [y, 0.0, 1.0, 0.0]);
        let dt = 1.0 / f64::from(steps);
        for step in 0..steps {
            let [v] = at_nodes(&field, |[_, y]| [y * ((f64::from(step) + 0.5) * dt).cos()]);
            field.advect(Form::Advective, dt, &[], &v).unwrap();
        }
        rms_error(&field, |[_, y]| y * (-1f64.sin()).exp())
    });
    assert!((1.8..2.2).contains(&(coarse / fine).log2()), "{coarse} {fine}");
}

/// The greatest |f| after 400 steps from a wave of height 1.
fn height_after_long_run(
    field: &mut Soroban,
    scheme: Scheme,
    velocity: impl Fn([f64; 2]) -> [f64; 2],
) -> f64 {
    set_exact(field, scheme, wave);
    let [u, v] = at_nodes(field, velocity);
    (0..400).for_each(|_| field.advect(Form::Advective, 0.02, &u, &v).unwrap());
    errors_at_nodes(field, |_| [0.0; 4])[0]
}

#[test]
fn a_closed_box_lets_nothing_in_and_its_stagnant_corners_stay_quiet() {
    for (_, scheme) in SCHEMES {
        let mut field = scattered(&mut Rng::with_seed(5), 16).build();
        field.set_outside(Outside::Refuse).unwrap();
        let cell = |[x, y]: [f64; 2]| [(PI * x).sin() * (PI * y).cos(), -(PI * x).cos() * (PI * y).sin()];
        // The true gradient in two of the corners grows by exp(8 pi).
        let height = height_after_long_run(&mut field, scheme, cell);
        assert!(height < 1.0, "{scheme:?}: {height}");
    }
}

#[test]
fn flow_along_and_through_a_steep_outline_is_stable() {
    let half_chord = |x: f64| (x * (1.0 - x)).sqrt();
    let disc = Lines::new(spaced(0.001, 0.999, 10), |x| spaced(0.5 - half_chord(x), 0.5 + half_chord(x), 50));
    for (_, scheme) in SCHEMES {
        let turned = height_after_long_run(&mut disc.build(), scheme, |[x, y]| [0.5 - y, x - 0.5]);
        let swept = height_after_long_run(&mut disc.build(), scheme, |_| [0.3, 0.2]);
        assert!(turned.max(swept) < 1.2, "{scheme:?}: {turned} {swept}");
    }
}
