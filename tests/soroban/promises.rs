//! What the whole library promises: threads, units, symmetry and memory.

use fastrand::Rng;
use remap::ErrorKind;
use remap::soroban::{Form, Scheme, Soroban};

use super::setup::{Lines, at_nodes, gaussian};
use super::support::*;
use crate::common::allocations::{usage_of, with_refusal_after};

/// Three adaptive steps in a swirl, with a child. Lengths are in units of `length`, values of `size`.
fn swirl(mut main: Lines, threads: usize, length: f64, size: f64) -> Soroban {
    let mut child = Lines::square([0.25; 2], 0.5, 15);
    for grid in [&mut main, &mut child] {
        grid.x.iter_mut().chain(&mut grid.y).for_each(|place| *place *= length);
    }
    let mut field = main.build();
    child.add_to(&mut field);
    field.set_threads(threads).unwrap();
    let [f] = at_nodes(&field, |place| [size * gaussian(place.map(|x| x / length), [0.5, 0.4], 0.2)[0]]);
    field.set_values(&f, Scheme::TypeC).unwrap();
    for _ in 0..3 {
        let [u, v] = at_nodes(&field, |place| {
            let [x, y] = place.map(|x| x / length - 0.5);
            [length * x * y, length * (0.3 - x * x)]
        });
        field.plan_for_field(0, (length / size).powi(2), 0.0).unwrap();
        field.advect(Form::Conservation, 0.07, &u, &v).unwrap();
    }
    field
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let random = &mut Rng::with_seed(1);
        let mut field = swirl(scattered(random, 60), threads, 1.0, 1.0);
        let (x, y) = points_inside(random, &field, 10_000);
        (snapshot(&field), field.sample(&x, &y).unwrap().to_vec())
    });
    assert!(one == two && one == five);
}

#[test]
fn a_long_line_is_shared_among_threads() {
    let mut field = Lines::single(uneven(&mut Rng::with_seed(2), 0.0, 1.0, 7000)).build();
    field.set_threads(3).unwrap();
    let [f, v] = at_nodes(&field, |[_, y]| [y * y, y]);
    field.set_values(&f, Scheme::TypeM).unwrap();
    field.advect(Form::Advective, 1e-4, &[], &v).unwrap();
    assert_exact(&errors_at_nodes(&field, |[_, y]| [(y * (-1e-4f64).exp()).powi(2); 4])[..1]);
}

#[test]
fn units_change_no_bit() {
    let values = |length: f64, size: f64| {
        let field = swirl(scattered(&mut Rng::with_seed(3), 12), 1, length, size);
        Vec::from_iter(field.field().unwrap().iter().map(|node| node.f / size))
    };
    for (length, size) in [(-200, 100), (200, -100), (-300, -300)] {
        assert_eq!(values(2f64.powi(length), 2f64.powi(size)), values(1.0, 1.0));
    }
}

#[test]
fn a_symmetric_problem_stays_symmetric() {
    let field = swirl(Lines::square([0.0; 2], 1.0, 25), 1, 1.0, 1.0);
    let nodes = Vec::from_iter(field.nodes().zip(field.field().unwrap()).take(26 * 26));
    for (k, ([x, y], node)) in nodes.iter().enumerate() {
        let ([mirror_x, mirror_y], mirror) = nodes[(25 - k / 26) * 26 + k % 26];
        let asymmetry = [x + mirror_x - 1.0, y - mirror_y, node.f - mirror.f];
        assert!(asymmetry.iter().all(|part| part.abs() < 1e-13), "node {k}: {asymmetry:?}");
    }
}

/// Every call of a cycle, on a main grid and a child that has `child`'s counts.
fn cycle(field: &mut Soroban, child: &Lines, [f, u, v]: &[Vec<f64>; 3], call: usize) -> remap::Result {
    match call {
        0 => field.set_values(f, Scheme::TypeC),
        1 => field.plan_for_field(0, 1.0, 0.0),
        2 => field.plan_grid(1, &child.x, &child.counts, &child.y),
        3 => field.advect(Form::Conservation, 0.01, u, v),
        4 => field.sample(u, v).map(drop),
        _ => field.remap(),
    }
}

fn ready_for_cycles() -> (Soroban, Lines, [Vec<f64>; 3]) {
    let mut field = Lines::square([0.0; 2], 1.0, 10).build();
    let child = Lines::square([0.2; 2], 0.4, 6);
    child.add_to(&mut field);
    let arrays = at_nodes(&field, |[x, y]| [x * y, y, x]);
    (field, child, arrays)
}

#[test]
fn a_steady_cycle_allocates_nothing() {
    let (mut field, child, arrays) = ready_for_cycles();
    let counts = [(); 6].map(|()| {
        usage_of(|| (0..6).for_each(|call| cycle(&mut field, &child, &arrays, call).unwrap())).requests
    });
    assert!(counts[0] > 0 && counts[2..] == [0; 4], "{counts:?}");
}

#[test]
fn running_out_of_memory_anywhere_is_an_error_that_changes_nothing() {
    let (mut field, child, arrays) = ready_for_cycles();
    let mut failures = 0;
    for call in 0..7 {
        // Memory once had is kept, so failing the first request and then the second reaches every one.
        for granted in [0, 1].into_iter().cycle().take(20).chain(2..) {
            let before = snapshot(&field);
            let outcome = with_refusal_after(granted, || match call {
                6 => field.add_child(&child.x, &child.counts, &child.y).map(drop),
                _ => cycle(&mut field, &child, &arrays, call),
            });
            let Err(error) = outcome else { break };
            assert_eq!(error.kind(), ErrorKind::OutOfMemory);
            assert!(snapshot(&field) == before);
            failures += 1;
        }
    }
    assert!(failures > 20, "{failures}");
}
