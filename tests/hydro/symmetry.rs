//! Symmetric problems stay symmetric.

use std::f64::consts::{FRAC_PI_2, TAU};

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Side, VelocityLimiter};

use super::state::{CALLS, Call, Case, HydroState};
use crate::common::checks::{assert_close, range};
use crate::common::generators::{jittered, polar, uniform};
use crate::common::mesh::{Mesh, Point, set_grids};

type Turn = fn(Point) -> Point;

/// Noh's implosion: hot gas at rest behind a shock, and cold gas falling in.
fn implosion([x, y]: Point) -> [f64; 4] {
    let radius = x.hypot(y);
    if radius < 0.42 { [16.0, 0.5, 0.0, 0.0] } else { [1.0 + 0.4 / radius, 1e-6, -x / radius, -y / radius] }
}

/// How far the implosion is from radial, and its greatest speed, after 20 remaps of a polar grid.
fn asymmetry(call: Call, limiter: VelocityLimiter, angle: f64, as_polygons: bool) -> [f64; 2] {
    let nr = 24;
    let na = if angle == TAU { 48 } else { 12 };
    let grid = |step: usize| {
        let bend = 0.15 * (0.5 * step as f64).sin();
        let mesh = uniform(nr, na).mapped(|[s, t]| polar([0.0, 1.0], angle)([s + bend * s * (1.0 - s), t]));
        // The sides must lie exactly on the axes, or on each other.
        let mesh = mesh.mapped(|point| point.map(|value| if value.abs() < 1e-12 { 0.0 } else { value }));
        if as_polygons { mesh.unstructured() } else { mesh }
    };
    let mut case = Case::new("", &grid(0), &grid(1), |remap| {
        remap.set_velocity_limiter(limiter);
        let on_side = |face: &[usize; 2]| face[1] == face[0] + 1;
        let sides: Vec<_> =
            grid(0).boundary_faces().into_iter().filter(on_side).map(|face| face.map(|n| n as i32)).collect();
        let kind = if angle == TAU { Boundary::Periodic } else { Boundary::Mirror };
        match as_polygons {
            true => remap.set_boundary_faces(&sides, kind).unwrap(),
            false => {
                [Side::JLow, Side::JHigh].into_iter().for_each(|side| remap.set_boundary(side, kind).unwrap())
            }
        }
    });
    let mut state = case.state(call, implosion);
    for step in 0..20 {
        set_grids(&mut case.remap, &grid(step), &grid(step + 1)).unwrap();
        state.remap(&mut case.remap).unwrap();
    }

    let last = grid(20);
    let width = if call == Call::Centered { nr } else { nr + 1 };
    let [x, y] =
        if call == Call::Centered { [0, 1].map(|k| last.sample(|point| point[k])) } else { [last.x, last.y] };
    let radius = (&x * &x + &y * &y).sqrt() + f64::MIN_POSITIVE;
    let outward = (&state.u * &x + &state.v * &y) / &radius;
    let around = (&state.v * &x - &state.u * &y) / &radius;
    let spread = |values: &Array1<f64>, width: usize| {
        values.indexed_iter().map(|(k, value)| (value - values[k % width]).abs()).fold(0.0, f64::max)
    };
    let worst = spread(&outward, width).max(spread(&state.energy, nr)).max(range(&around.abs())[1]);
    [worst, range(&outward.abs())[1]]
}

#[test]
fn a_radial_flow_stays_radial_with_the_vector_limiter() {
    for call in CALLS {
        for (angle, as_polygons) in [(TAU, false), (FRAC_PI_2, false), (FRAC_PI_2, true)] {
            let [[components, _], [vector, speed]] = [VelocityLimiter::Components, VelocityLimiter::Vector]
                .map(|it| asymmetry(call, it, angle, as_polygons));
            println!(
                "{call:?}, angle {angle:.2}: components {components:.1e}, vector {vector:.1e}, speed {speed:.4}"
            );
            // A corner may stray along the radius by as much as the velocity turns across half a cell.
            assert!(
                vector < 1e-11 && speed < 1.0 + TAU / 48.0 / 2.0,
                "{call:?}, angle {angle}: {vector:e}, {speed}"
            );
        }
    }
}

#[test]
fn reflecting_transposing_or_rescaling_a_problem_does_the_same_to_its_answer() {
    let mut rng = Rng::with_seed(21);
    let [old, new] = [(); 2].map(|()| jittered(21, 13, 0.2, &mut rng));
    let flow = |[x, y]: Point| {
        [
            1.0 + (9.0 * x * y).sin().abs(),
            0.01,
            x * (1.0 - x) * (20.0 * y).sin(),
            y * (1.0 - y) * (x - 0.4).signum(),
        ]
    };
    let maps: [(Turn, f64); 4] = [
        (|[x, y]| [-x, y], 1.0),
        (|[x, y]| [y, x], 1.0),
        (|[x, y]| [y, -x], 2f64.powi(90)),
        (|p| p, 2f64.powi(-90)),
    ];
    for (call, limiter) in CALLS
        .into_iter()
        .flat_map(|call| [(call, VelocityLimiter::Components), (call, VelocityLimiter::Vector)])
    {
        let mut case = Case::new("", &old, &new, |remap| remap.set_velocity_limiter(limiter));
        let start = case.state(call, flow);
        let answer = start.remapped(&mut case.remap);
        for (turn, scale) in maps {
            let mesh = |mesh: &Mesh| mesh.mapped(|point| turn(point).map(|value| value * scale));
            let turned = |state: &HydroState| {
                let [u, v] =
                    [0, 1].map(|k| state.u.iter().zip(&state.v).map(|(&u, &v)| turn([u, v])[k]).collect());
                HydroState { u, v, ..state.clone() }
            };
            set_grids(&mut case.remap, &mesh(&old), &mesh(&new)).unwrap();
            for (found, expected) in
                turned(&start).remapped(&mut case.remap).arrays().into_iter().zip(turned(&answer).arrays())
            {
                assert_close(found, expected, 1e-12, &format!("{call:?}, {limiter:?}"));
            }
        }
    }
}
