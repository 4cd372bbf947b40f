//! Moves of every size on grids of convex cells, against the oracle.

use std::f64::consts::FRAC_PI_2;

use fastrand::Rng;

use super::case::{Case, Route};
use super::scheme::Scheme;
use crate::common::generators::{jittered, polar, swirl, tensor, uniform};
use crate::common::mesh::Mesh;
use crate::common::state::State;

/// Whether a node of a grid is off its boundary.
fn is_inner(mesh: &Mesh, node: usize) -> bool {
    let [nx, ny] = mesh.extent.unwrap();
    (1..nx).contains(&(node % (nx + 1))) && (1..ny).contains(&(node / (nx + 1)))
}

#[test]
fn small_random_moves() {
    let rng = &mut Rng::with_seed(1);
    for [nx, ny] in [[2, 2], [3, 2], [7, 5], [8, 3], [9, 9], [19, 6]] {
        let [old, new] = [(); 2].map(|()| jittered(nx, ny, 0.17, rng));
        Case::new(format!("{nx} x {ny}"), old, new).taking(Route::Fast).verify();
    }
}

#[test]
fn single_rows_and_columns() {
    let rng = &mut Rng::with_seed(2);
    for [nx, ny] in [[1, 1], [1, 2], [1, 13], [13, 1]] {
        let [old, new] = [(); 2].map(|()| jittered(nx, ny, 0.2, rng));
        Case::new(format!("{nx} x {ny}"), old, new).taking(Route::Fast).verify_first_order();
    }
}

#[test]
fn smooth_moves_on_graded_sheared_and_clockwise_grids() {
    let case = Case::new("tensor", tensor(11, 0.10), tensor(11, 0.115)).taking(Route::Fast);
    case.verify();
    case.changed("clockwise", |mesh| mesh.mapped(|[x, y]| [1.0 - x, y])).taking(Route::Fast).verify();
    let old = uniform(10, 9).mapped(swirl(0.1));
    let case = Case::new("swirl", old.clone(), old.mapped(swirl(0.04))).taking(Route::Fast);
    case.verify();
    // Rounding takes the sliding nodes off the slanted walls.
    case.changed("sheared", |mesh| mesh.mapped(|[x, y]| [x + 1.7 * y, 0.3 * x + y]))
        .taking(Route::Both)
        .within(1e-12)
        .verify();
}

#[test]
fn moves_of_nothing_and_of_rounding_size() {
    let rng = &mut Rng::with_seed(3);
    let bend = polar([0.5, 1.5], FRAC_PI_2 * 0.9);
    for (name, old) in [
        ("uniform", uniform(9, 7)),
        ("jittered", jittered(9, 7, 0.2, rng)),
        ("polar", uniform(9, 7).mapped(bend)),
    ] {
        let mut nudge =
            |value: f64| [value, value, value.next_up(), value.next_down(), value + 1e-14][rng.usize(0..5)];
        let new = old.moved(|node, point| if is_inner(&old, node) { point.map(&mut nudge) } else { point });
        Case::new(name, old, new).taking(Route::Fast).verify();
    }
}

#[test]
fn moves_along_grid_lines_and_diagonals() {
    let rng = &mut Rng::with_seed(4);
    for (name, old) in
        [("dyadic", uniform(8, 8)), ("uniform", uniform(9, 7)), ("jittered", jittered(9, 7, 0.1, rng))]
    {
        for _ in 0..3 {
            let ni = old.extent.unwrap()[0] + 1;
            let new = old.moved(|node, point| {
                if !is_inner(&old, node) {
                    return point;
                }
                let toward = old.node(node + rng.usize(0..3) - 1 + ni * rng.usize(0..3) - ni);
                [0, 1].map(|axis| point[axis] + 0.1875 * (toward[axis] - point[axis]))
            });
            Case::new(name, old.clone(), new).taking(Route::Fast).verify();
        }
    }
}

#[test]
fn translations_up_to_and_past_the_limit_of_the_fast_route() {
    let old = uniform(8, 8).mapped(|point| point.map(|value| value + 1.0));
    for (cells, route) in [
        (0.5, Route::Both),
        (0.98, Route::Both),
        (0.985, Route::General),
        (1.0, Route::General),
        (2.0, Route::General),
    ] {
        for [dx, dy] in [[1.0, 0.0], [0.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -0.3]] {
            let new = old.mapped(|[x, y]| [x + cells * dx / 8.0, y + cells * dy / 8.0]);
            Case::new(format!("{cells} cells along {dx}, {dy}"), old.clone(), new)
                .open()
                .taking(route)
                .verify();
        }
    }
}

#[test]
fn large_random_moves_that_mix_the_routes() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..6 {
        let old = jittered(11, 9, 0.24, rng);
        let new = jittered(11, 9, 0.24, rng).mapped(swirl(0.07 + 0.02 * f64::from(round)));
        let case = Case::new(format!("round {round}"), old, new).taking(Route::Both);
        case.verify();
        // The piecewise limiters look at all of an old cell's pieces, whichever route finds them.
        let state = State::mild(&case.old, 2, rng);
        for scheme in Scheme::ALL {
            let what = format!("{}, {scheme:?}", case.name);
            case.remap(&state, scheme).assert_close(&case.unstructured().remap(&state, scheme), 1e-12, &what);
        }
    }
}

#[test]
fn moves_of_many_cells_beside_a_thin_column() {
    let line = |i: usize| 11.0 + i as f64 - if i > 12 { 0.9 } else { 0.0 };
    let old = Mesh::grid(26, 5, |i, j| [line(i), j as f64]);
    for cells in [0.99, 1.0, 1.01, 10.0, -0.99, -1.0, -1.01, -10.0] {
        let new = old.mapped(|[x, y]| [x + cells, y]);
        Case::new(format!("{cells} cells"), old.clone(), new)
            .open()
            .taking(Route::General)
            .within(1e-12)
            .verify();
    }
    let new = old.mapped(|[x, y]| [x + 0.5, y + 0.1]);
    Case::new("half a cell", old, new).open().taking(Route::Both).within(1e-12).verify();
}

#[test]
fn rotations_by_any_angle() {
    let old = jittered(9, 9, 0.2, &mut Rng::with_seed(6));
    for (angle, route) in
        [(0.05, Route::Both), (0.4, Route::Both), (FRAC_PI_2, Route::General), (3.0, Route::General)]
    {
        let (sin, cos) = f64::sin_cos(angle);
        let new = old.mapped(|[x, y]| {
            [0.5 + cos * (x - 0.5) - sin * (y - 0.5), 0.5 + sin * (x - 0.5) + cos * (y - 0.5)]
        });
        let case = Case::new(format!("{angle} radians"), old.clone(), new).open();
        case.changed("off the axes", |mesh| mesh.mapped(|[x, y]| [x + 0.25, y + 0.25]))
            .taking(route)
            .verify();
    }
}
