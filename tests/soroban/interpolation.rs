//! Sampling, estimated derivatives and remapping, against polynomials and smooth functions.

use fastrand::Rng;
use remap::soroban::{Outside, Scheme, Soroban};

use super::setup::{Lines, SCHEMES, at_nodes, set_exact, spaced};
use super::support::*;
use crate::verify::span;

#[test]
fn type_c_is_exact_for_bicubics() {
    let random = &mut Rng::with_seed(1);
    let mut field = scattered(random, 9).build();
    let exact = polynomial(random, |_, _| true);
    set_exact(&mut field, Scheme::TypeC, &exact);
    let points = points_inside(random, &field, 2000);
    assert_exact(&errors_at(&mut field, &points, exact));
}

#[test]
fn ragged_outlines_are_covered_at_full_order() {
    let random = &mut Rng::with_seed(2);
    for (scheme, degree, known) in [(Scheme::TypeM, 2, 3), (Scheme::TypeC, 3, 4)].repeat(20) {
        let mut field = ragged(random, 6).build();
        let exact = polynomial(random, |i, j| i + j <= degree);
        set_exact(&mut field, scheme, &exact);
        field.set_outside(Outside::Refuse).unwrap();
        let points = points_inside(random, &field, 500);
        assert_exact(&errors_at(&mut field, &points, exact)[..known]);
    }
}

#[test]
fn one_line_is_exact_for_cubics_and_ignores_x() {
    let random = &mut Rng::with_seed(3);
    let mut field = Lines::single(uneven(random, 0.0, 1.0, 7)).build();
    let exact = polynomial(random, |i, _| i == 0);
    let [f, _, fy, _] = at_nodes(&field, &exact);
    field.set_field(&f, &[], &fy, None).unwrap();
    assert_exact(&errors_at(&mut field, &(vec![9.0; 101], spaced(0.0, 1.0, 100)), &exact));
    field.set_values(&f, Scheme::TypeC).unwrap();
    assert_exact(&errors_at_nodes(&field, &exact));
    assert_eq!(field.sample(&[], &[2.0]).map(|samples| parts(&samples[0])), Ok([f[7], 0.0, 0.0, 0.0]));
}

#[test]
fn a_remap_to_the_same_grid_returns_every_bit() {
    let random = &mut Rng::with_seed(4);
    for ((_, scheme), bounded) in SCHEMES.into_iter().flat_map(|scheme| [(scheme, false), (scheme, true)]) {
        let mut field = ragged(random, 20).build();
        set_exact(&mut field, scheme, wave);
        field.set_bounded(bounded);
        let before = snapshot(&field);
        field.remap().unwrap();
        assert!(snapshot(&field) == before);
    }
}

#[test]
fn estimates_are_exact_for_bicubics_and_on_any_grid_for_planes() {
    let random = &mut Rng::with_seed(5);
    for trial in 0..40 {
        let (grid, degree) =
            if trial < 5 { (scattered(random, 8), 6) } else { (ragged(random, trial % 7 + 1), 1) };
        let mut field = grid.build();
        let exact = polynomial(random, |i, j| i + j <= degree);
        field.set_values(&at_nodes(&field, &exact)[0], Scheme::TypeC).unwrap();
        assert_exact(&errors_at_nodes(&field, exact));
    }
}

/// The order at which the greatest error of `remap` falls, from grids of 32 to 128 intervals.
fn order_of_remap(grid: impl Fn(usize) -> Lines, fill: impl Fn(&mut Soroban)) -> f64 {
    let [coarse, fine] = [32, 128].map(|n| {
        let mut field = grid(n).build();
        fill(&mut field);
        let points = points_inside(&mut Rng::with_seed(6), &field, 20_000);
        errors_at(&mut field, &points, wave)[0]
    });
    (coarse / fine).log2() / 2.0
}

#[test]
fn one_interpolation_is_fourth_order_for_type_c_and_third_for_type_m() {
    let square = |n| scattered(&mut Rng::with_seed(7), n);
    let lens = |n| {
        Lines::new(spaced(0.0, 1.0, n), |x| spaced(0.3 * x - 2.0 * x * (1.0 - x), 0.6 + x * (1.0 - x), n))
    };
    for (scheme, least) in [(Scheme::TypeM, 2.7), (Scheme::TypeC, 3.7)] {
        let given = |field: &mut Soroban| set_exact(field, scheme, wave);
        let estimated = |field: &mut Soroban| field.set_values(&at_nodes(field, wave)[0], scheme).unwrap();
        let orders =
            [order_of_remap(square, given), order_of_remap(square, estimated), order_of_remap(lens, given)];
        assert!(orders.iter().all(|&order| order > least), "{scheme:?}: {orders:?}");
        // Where no line reaches as far as a node, only first differences are left.
        let at_outline = order_of_remap(lens, estimated);
        assert!(at_outline > 1.9, "{scheme:?}: {at_outline}");
    }
}

#[test]
fn a_remap_lands_on_the_planned_grid() {
    let random = &mut Rng::with_seed(8);
    let mut field = scattered(random, 7).build();
    let exact = polynomial(random, |_, _| true);
    set_exact(&mut field, Scheme::TypeC, &exact);
    let target = scattered(random, 12);
    target.plan_for(&mut field, 0);
    assert_eq!(field.grids()[0].line_x().len(), 8);
    field.remap().unwrap();
    let grid = &field.grids()[0];
    assert_eq!((grid.line_x(), grid.node_y()), (&target.x[..], &target.y[..]));
    assert!(grid.nodes_per_line().eq(target.counts));
    assert_exact(&errors_at_nodes(&field, exact));
}

#[test]
fn bounded_results_stay_within_the_four_nodes_around_them() {
    let random = &mut Rng::with_seed(9);
    for (_, scheme) in SCHEMES {
        let mut field = Lines::square([0.0; 2], 8.0, 8).build();
        let f = Vec::from_iter((0..81).map(|_| random.f64().powi(8)));
        field.set_values(&f, scheme).unwrap();
        let (x, y) = points_inside(random, &field, 5000);
        let strays = [false, true].map(|bounded| {
            field.set_bounded(bounded);
            let samples = field.sample(&x, &y).unwrap().iter().zip(&x).zip(&y);
            let strays = samples.filter(|&((sample, &x), &y)| {
                let corner = 9 * (x as usize).min(7) + (y as usize).min(7);
                let [low, high] = span([0, 1, 9, 10].map(|step| f[corner + step]));
                sample.f < low || sample.f > high
            });
            strays.count()
        });
        assert!(strays[0] > 100 && strays[1] == 0, "{strays:?}");
    }
}

#[test]
fn each_rule_for_points_outside() {
    // The top edge runs from (0, 1) to (1, 2).
    let mut field = Soroban::new(&[0.0, 1.0], &[2, 3], &[0.0, 1.0, 0.0, 1.0, 2.0]).unwrap();
    set_exact(&mut field, Scheme::TypeC, |[x, y]| [x + 10.0 * y, 1.0, 10.0, 0.0]);
    let (x, y) = ([-3.0, 0.5, 0.5, 7.0, 1f64.next_up()], [0.5, 9.0, -1.0, 7.0, 0.5]);
    let sample = |field: &mut Soroban| Vec::from_iter(field.sample(&x, &y).unwrap().iter().map(parts));
    let inside = [6.0, 1.0, 10.0, 0.0];
    let nearest =
        [[5.0, 0.0, 10.0, 0.0], [15.5, 11.0, 0.0, 0.0], [0.5, 1.0, 0.0, 0.0], [21.0, 0.0, 0.0, 0.0], inside];
    assert_eq!(sample(&mut field), nearest);

    field.set_outside(Outside::Value(-4.0)).unwrap();
    let fill = [-4.0, 0.0, 0.0, 0.0];
    assert_eq!(sample(&mut field), [fill, fill, fill, fill, inside]);

    field.set_outside(Outside::Refuse).unwrap();
    assert!(
        Vec::from_iter((0..5).map(|k| field.sample(&x[k..=k], &y[k..=k]).is_ok()))
            == [false, false, false, false, true]
    );
}

#[test]
fn a_periodic_grid_repeats_and_its_estimates_wrap_round() {
    let mut field = Lines::square([0.0; 2], 1.0, 32).build();
    field.set_periodic(true, true).unwrap();
    field.set_outside(Outside::Refuse).unwrap();
    field.set_values(&at_nodes(&field, wave)[0], Scheme::TypeC).unwrap();
    // The central five-point difference errs by k (k h)^4 / 30; a one-sided one by six times that.
    let central = std::f64::consts::TAU.powi(5) / 32f64.powi(4) / 30.0;
    let [_, fx, fy, _] = errors_at_nodes(&field, wave);
    assert!(fx < central && fy < central, "{fx} {fy} {central}");
    let far_and_wide = (spaced(-7.0, 9.0, 999), spaced(30.0, -11.0, 999));
    assert!(errors_at(&mut field, &far_and_wide, wave)[0] < 1e-5);
}
