//! Overlapping grids.

use fastrand::Rng;
use remap::soroban::{Form, Scheme, Soroban};

use super::setup::{Lines, at_nodes, gaussian, set_exact, spaced};
use super::support::*;

#[test]
fn the_last_grid_that_covers_a_point_answers_for_it() {
    let mut field = Lines::square([0.0; 2], 10.0, 1).build();
    assert_eq!([[1.0; 2], [3.0; 2]].map(|corner| Lines::square(corner, 4.0, 1).add_to(&mut field)), [1, 2]);
    field.set_values(&[[0.0; 4], [1.0; 4], [2.0; 4]].concat(), Scheme::TypeM).unwrap();
    let diagonal = [0.5, 2.0, 4.0, 6.0, 9.0];
    let answers =
        |field: &mut Soroban| Vec::from_iter(field.sample(&diagonal, &diagonal).unwrap().iter().map(|s| s.f));
    assert_eq!(answers(&mut field), [0.0, 1.0, 2.0, 2.0, 0.0]);
    field.remove_child(1).unwrap();
    assert_eq!(answers(&mut field), [0.0, 0.0, 2.0, 2.0, 0.0]);
}

#[test]
fn a_child_takes_the_field_and_keeps_it_as_it_moves_and_adapts() {
    let random = &mut Rng::with_seed(1);
    let mut field = scattered(random, 5).build();
    let exact = polynomial(random, |_, _| true);
    set_exact(&mut field, Scheme::TypeC, &exact);
    let child = Lines::square([0.1, 0.2], 0.5, 6).add_to(&mut field);
    assert_exact(&errors_at_nodes(&field, &exact));

    Lines::square([0.4, 0.3], 0.6, 9).plan_for(&mut field, child);
    field.remap().unwrap();
    let before = field.grids().to_vec();
    field.plan_for_field(child, 10.0, 0.0).unwrap();
    field.remap().unwrap();
    assert_eq!(field.grids()[0].node_y(), before[0].node_y());
    assert_ne!(field.grids()[child].node_y(), before[child].node_y());
    assert_exact(&errors_at_nodes(&field, &exact));
}

#[test]
fn a_child_on_one_line_resolves_a_pulse_that_its_parent_cannot() {
    let pulse = |centre: f64| move |[_, y]: [f64; 2]| gaussian([0.0, y], [0.0, centre], 0.02);
    // The child is wider than the pulse by an interval of the parent, whose cubics would spread it outside.
    let around = |centre: f64| Lines::single(spaced(centre - 0.15, centre + 0.15, 150));
    let mut field = Lines::single(spaced(0.0, 1.0, 20)).build();
    around(0.2).add_to(&mut field);
    set_exact(&mut field, Scheme::TypeM, pulse(0.2));
    for step in 1..=50 {
        around(0.2 + 0.009 * f64::from(step)).plan_for(&mut field, 1);
        let [v] = at_nodes(&field, |_| [1.0]);
        field.advect(Form::Advective, 0.0093, &[], &v).unwrap();
    }
    let error = errors_at_nodes(&field, pulse(0.2 + 50.0 * 0.0093))[0];
    assert!(error < 1e-4, "{error}");
}
