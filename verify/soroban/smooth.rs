//! Orders of accuracy on smooth data: sections 2 and 3 of Yabe et al.
//!
//! The reference errors come from an independent implementation with analytic velocity derivatives. They are
//! plain RMS errors; the paper's own norm (its equation 7) adds half an order for each dimension.

use std::f64::consts::{PI, TAU};

use remap::soroban::{Form, Outside, Scheme, Soroban};

use super::common::table::Table;
use super::setup::{Lines, SCHEMES, at_nodes, gaussian, order, rms_error, set_exact, spaced};

/// A name, and [size, error] pairs.
pub type Curve = (String, Vec<[f64; 2]>);

/// Runs an experiment at each size, and checks that its errors are within `share` of the references.
fn converge(
    table: &mut Table,
    name: String,
    cases: impl IntoIterator<Item = (usize, f64)>,
    share: f64,
    run: impl Fn(usize) -> f64,
) -> Curve {
    let errors = cases.into_iter().map(|(size, reference)| {
        let error = run(size);
        table.near(format!("{name}: RMS error, {size} intervals"), error, reference, share);
        [size as f64, error]
    });
    let errors = errors.collect();
    (name, errors)
}

fn advect(field: &mut Soroban, form: Form, time: f64, steps: usize, velocity: impl Fn([f64; 2]) -> [f64; 2]) {
    field.set_outside(Outside::Value(0.0)).unwrap();
    field.set_threads(if field.node_count() > 20_000 { 0 } else { 1 }).unwrap();
    let [u, v] = at_nodes(field, velocity);
    (0..steps).for_each(|_| field.advect(form, time / steps as f64, &u, &v).unwrap());
}

/// Four periods of a sine at CFL 0.2, where a fifth of the intervals are `1 / ratio` as wide as the rest.
fn sine(n: usize, ratio: f64) -> f64 {
    let width = 1.0 / (n as f64 * (0.2 + 0.8 * ratio));
    let odd_before = |k: usize| k.saturating_sub(n / 4).min(n / 5);
    let place = |k| width * (odd_before(k) as f64 + ratio * (k - odd_before(k)) as f64);
    let mut field = Lines::single((0..=n).map(place).collect()).build();
    let exact = |[_, y]: [f64; 2]| [2.0 + (TAU * y).sin(), 0.0, TAU * (TAU * y).cos(), 0.0];
    field.set_periodic(false, true).unwrap();
    set_exact(&mut field, Scheme::TypeM, exact);
    advect(&mut field, Form::Advective, 4.0, (20.0 / width).round() as usize, |_| [0.0, 1.0]);
    rms_error(&field, |place| exact(place)[0])
}

/// A pulse in the velocity 1 / (1 + y), in conservation form.
fn pulse(n: usize, cfl: f64) -> f64 {
    let mut field = Lines::single(spaced(0.0, 1.0, n)).build();
    let start = |y| gaussian([0.0, y], [0.0, 0.3], 0.05);
    set_exact(&mut field, Scheme::TypeM, |[_, y]| start(y));
    let steps = (0.4 * n as f64 / cfl).round() as usize;
    advect(&mut field, Form::Conservation, 0.4, steps, |[_, y]| [0.0, 1.0 / (1.0 + y)]);
    rms_error(&field, |[_, y]| {
        let from = ((1.0 + y).powi(2) - 0.8).sqrt();
        start(from - 1.0)[0] * (1.0 + y) / from
    })
}

/// The 1D tests, on the first `levels` of their four grids.
pub fn one_dimension(table: &mut Table, levels: usize) -> Vec<Curve> {
    table.section("CIP in 1D");
    let mut curves = Vec::new();
    for (name, ratio, references) in [
        ("uniform", 1.0, [4.112e-5, 5.142e-6, 6.428e-7, 8.036e-8]),
        ("abrupt, ratio 0.5", 0.5, [7.428e-5, 9.286e-6, 1.161e-6, 1.451e-7]),
        ("abrupt, ratio 1.5", 1.5, [5.219e-5, 6.529e-6, 8.164e-7, 1.021e-7]),
    ] {
        let cases = [100, 200, 400, 800].into_iter().zip(references).take(levels);
        curves.push(converge(table, name.into(), cases, 0.01, |n| sine(n, ratio)));
    }
    for (cfl, references) in
        [(0.2, [1.89e-3, 3.16e-5, 4.95e-7, 6.19e-8]), (5.0, [1.11e-4, 1.90e-6, 3.03e-8, 3.80e-9])]
    {
        let cases = [100, 400, 1600, 3200].into_iter().zip(references).take(levels);
        curves.push(converge(table, format!("variable u, CFL {cfl}"), cases, 0.01, |n| pulse(n, cfl)));
    }
    for (name, errors) in &curves {
        table.within(format!("{name}: order"), order(errors), 3.0, 0.05);
    }
    curves
}

/// The paper's waisted grid, with `24 k` by `12 k` intervals.
pub fn trapezoids(k: usize) -> Lines {
    Lines::new(spaced(0.0, 192.0, 24 * k), |x| {
        let half = 48.0 * (0.5 + 0.5 * ((x - 96.0).abs() / 56.0).min(1.0));
        spaced(48.0 - half, 48.0 + half, 12 * k)
    })
}

/// The paper's profile. Its curvature jumps at its edge, which limits any scheme to second order.
pub fn bell([x, y]: [f64; 2]) -> [f64; 4] {
    let dx = x - 16.0;
    let dy = y - 80.0;
    let wave = PI / 15.0;
    match dx.hypot(dy) {
        0.0 => [1.0, 0.0, 0.0, 0.0],
        15.0.. => [0.0; 4],
        r => {
            let (sin, cos) = (wave * r).sin_cos();
            let slope = -0.5 * wave * sin / r;
            let bend = -0.5 * wave * wave * cos;
            [0.5 * (1.0 + cos), slope * dx, slope * dy, (bend - slope) * dx * dy / (r * r)]
        }
    }
}

/// Carries a profile through the waist; gives the field and its error.
pub fn through_waist(
    n: usize,
    scheme: Scheme,
    time: f64,
    start: impl Fn([f64; 2]) -> [f64; 4],
) -> (Soroban, f64) {
    let mut field = trapezoids(n / 24).build();
    set_exact(&mut field, scheme, &start);
    advect(&mut field, Form::Advective, time, (time * n as f64 / 384.0).round() as usize, |_| [0.1, -0.04]);
    let error = rms_error(&field, |[x, y]| start([x - 0.1 * time, y + 0.04 * time])[0]);
    (field, error)
}

/// A hump in the velocity u = v = 1 / (1 + x + y), in conservation form.
fn hump(n: usize, scheme: Scheme, cfl: f64) -> f64 {
    let mut field = Lines::square([0.0; 2], 1.0, n).build();
    let start = |place| gaussian(place, [0.3; 2], 0.05);
    set_exact(&mut field, scheme, start);
    let steps = (0.4 * n as f64 / cfl).round() as usize;
    advect(&mut field, Form::Conservation, 0.4, steps, |[x, y]| [1.0 / (1.0 + x + y); 2]);
    rms_error(&field, |[x, y]| {
        let now = 1.0 + x + y;
        let then = ((1.0 + x + y).powi(2) - 1.6).sqrt();
        // What has come in through the corner is zero.
        if then > 1.0 { start([x, y].map(|place| place + 0.5 * (then - now)))[0] * now / then } else { 0.0 }
    })
}

/// The 2D tests against their references, on the first `levels` of their three grids.
pub fn two_dimensions(table: &mut Table, levels: usize) -> Vec<Curve> {
    table.section("CIP in 2D");
    let references = [
        [[2.01e-2, 6.41e-3, 1.84e-3], [1.05e-2, 3.22e-3, 8.18e-4], [9.06e-3, 2.59e-3, 6.62e-4]],
        [[1.02e-2, 2.24e-3, 4.98e-4], [4.92e-3, 9.10e-4, 1.25e-4], [3.45e-3, 5.26e-4, 6.90e-5]],
    ];
    let mut curves = Vec::new();
    for ((name, scheme), [bells, gaussians, humps]) in SCHEMES.into_iter().zip(references) {
        let cases = |sizes: [usize; 3], references: [f64; 3]| sizes.into_iter().zip(references).take(levels);
        converge(table, format!("{name}, bell, trapezoids"), cases([48, 96, 192], bells), 0.01, |n| {
            through_waist(n, scheme, 1600.0, bell).1
        });
        curves.push(converge(
            table,
            format!("{name}, trapezoids"),
            cases([96, 192, 384], gaussians),
            0.01,
            |n| through_waist(n, scheme, 1400.0, |place| gaussian(place, [26.0, 76.0], 5.0)).1,
        ));
        let humps = cases([50, 100, 200], humps);
        curves.push(converge(table, format!("{name}, variable u"), humps, 0.01, |n| hump(n, scheme, 0.2)));
    }
    curves
}

/// Checks that a 2D run has its scheme's order.
pub fn check_order(table: &mut Table, (name, errors): &Curve) {
    table.at_least(
        format!("{name}: order"),
        order(errors),
        if name.starts_with("Type-C") { 2.8 } else { 1.9 },
    );
}

/// The variable-velocity test again at CFL 4, on grids of `n` and `2 n` intervals.
pub fn long_steps(table: &mut Table, n: usize) {
    for (name, scheme) in SCHEMES {
        let errors = [n, 2 * n].map(|n| [n as f64, hump(n, scheme, 4.0)]);
        check_order(table, &(format!("{name}, variable u, CFL 4"), errors.into()));
    }
}
