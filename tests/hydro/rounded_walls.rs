//! Slanted walls whose coordinates have been rounded still keep the flow from going through.

use remap::ndarray::Array1;
use remap::{Boundary, Side};

use super::pistons::assert_no_work;
use super::properties::ROUND_OFF;
use super::state::{Call, Case, HydroState};
use crate::common::checks::{assert_close, assert_conserved, assert_within, range};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::{Mesh, Point, set_grids};

const KINDS: [Boundary; 3] = [Boundary::Closed, Boundary::Mirror, Boundary::Wall];
const CELLS: usize = 20;

type Rounding = fn(f64) -> f64;

/// With the angle by which each may turn a face.
const ROUNDINGS: [(Rounding, f64); 4] = [
    (|x| x, 1e-14),
    (|x| f64::from(x as f32), 4e-6),
    (|x| (x * 1e9).round() / 1e9, 2e-8),
    (|x| x + 4e6, 1e-8),
];

fn turned([x, y]: Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

fn turned_state(state: &HydroState, angle: f64) -> HydroState {
    let [u, v] =
        [0, 1].map(|k| state.u.iter().zip(&state.v).map(|(&u, &v)| turned([u, v], angle)[k]).collect());
    HydroState { u, v, ..state.clone() }
}

/// The unit square, as a slanted one with cells of 0.1.
fn slanted(mesh: &Mesh, rounding: Rounding) -> Mesh {
    mesh.mapped(|point| turned(point, 0.7).map(|value| rounding(2.0 * value)))
}

/// Along the sides of the square, but for `leak` times the speed through its floor.
fn flow(leak: f64) -> impl Fn(Point) -> [f64; 4] {
    move |[x, y]| {
        let along = 4.0 * x * (1.0 - x) * (1.0 + 0.5 * (5.0 * y).sin());
        [1.0 + x * y, 1.0, along, 4.0 * y * (1.0 - y) * (1.5 - x) + leak * along]
    }
}

/// Goes back and forth between two meshes, and gives the state along the square's own axes.
fn after_remaps(kind: Boundary, rounding: Rounding, leak: f64, count: usize) -> HydroState {
    let square = uniform(CELLS, CELLS);
    let meshes = [&square, &square.mapped(swirl(0.02))].map(|mesh| slanted(mesh, rounding));
    let mut case =
        Case::new("", &meshes[0], &meshes[1], |remap| remap.set_boundary(Side::All, kind).unwrap());
    let mut state =
        turned_state(&HydroState::new(Call::Staggered, &square, &case.volumes[0], flow(leak)), 0.7);
    for step in 0..count {
        set_grids(&mut case.remap, &meshes[step % 2], &meshes[1 - step % 2]).unwrap();
        state.remap(&mut case.remap).unwrap();
    }
    turned_state(&state, -0.7)
}

fn on_floor(values: &Array1<f64>) -> Array1<f64> {
    values.iter().copied().take(CELLS + 1).collect()
}

#[test]
fn rounded_walls_let_nothing_through_and_their_nodes_still_slide() {
    for kind in KINDS {
        let unrounded = after_remaps(kind, |x| x, 0.0, 9);
        let start = after_remaps(kind, |x| x, 0.0, 0);
        assert!((on_floor(&unrounded.u) - on_floor(&start.u)).abs().mean().unwrap() > 0.02, "{kind:?}");
        for (number, (rounding, angle)) in ROUNDINGS.into_iter().enumerate() {
            let state = after_remaps(kind, rounding, 0.0, 9);
            let what = &format!("{kind:?}, rounding {number}");
            assert_within(&on_floor(&state.v), [-angle, angle], what);
            assert_close(&state.u, &unrounded.u, 20.0 * angle, what);
        }
    }
}

#[test]
fn a_closed_face_lets_go_by_degrees_as_flow_goes_through_it() {
    let change = |leak: f64| {
        let [before, after] = [0, 1].map(|count| after_remaps(Boundary::Closed, |x| x, leak, count));
        after.v[CELLS / 2] - before.v[CELLS / 2]
    };
    let changes: Vec<_> = (0..=60).map(|k| change(f64::from(k) * 7.5e-7)).collect();
    let free = changes[60];
    assert!(changes[10].abs() < 1e-14 && free.abs() > 1e-4, "{changes:?}");
    assert!(changes.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.1 * free.abs()), "{changes:?}");
}

#[test]
fn a_slow_closed_piston_is_not_taken_for_a_wall() {
    let old = uniform(8, 3);
    let mut case = Case::new("", &old, &old.mapped(|[x, y]| [x + 0.2 * x * (1.0 - x), y]), |_| ());
    let before = case.state(Call::Staggered, |[x, _]| [1.0, 1.0, if x == 0.0 { 1e-6 } else { -1.0 }, 0.0]);
    let after = before.remapped(&mut case.remap);
    let [before, after] = case.amounts(&before, &after);
    assert_conserved(&before.momentum[0], &after.momentum[0], ROUND_OFF, "momentum");
}

#[test]
fn a_slanted_channel_keeps_a_uniform_flow_and_the_bounds_of_any_other() {
    let square = uniform(CELLS, CELLS);
    let [old, new] = [&square, &square.mapped(swirl(0.02))].map(|mesh| slanted(mesh, |x| x));
    for kind in KINDS {
        let mut case = Case::new("", &old, &new, |remap| {
            remap.set_boundary(Side::JLow, kind).unwrap();
            remap.set_boundary(Side::JHigh, kind).unwrap();
        });
        let [u, v] = turned([1.0, 0.0], 0.7);
        let before = case.state(Call::Staggered, |[x, _]| [2.0 + x.sin(), 1.0, u, v]);
        let after = before.remapped(&mut case.remap);
        assert_eq!((&after.u, &after.v, &after.energy), (&before.u, &before.v, &before.energy), "{kind:?}");
    }
    // Flow along x alone, which sliding along the slant would turn.
    let mut case = Case::new("", &old, &new, super::pistons::walls);
    let before = case.state(Call::Staggered, |[x, y]| [1.0, 1.0, (3.0 * x + y).sin(), 0.0]);
    let after = before.remapped(&mut case.remap);
    assert_within(&after.u, range(&before.u), "u");
    assert_within(&after.v, [-1e-15, 1e-15], "v");
    assert_no_work(&case, &before, &after, "slanted pistons");
}
