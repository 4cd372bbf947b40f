//! In r-z, a radial flow on an equal-angle polar grid stays spherical.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Limiter, Method, Remap, Side, Simd, VelocityLimiter};

use super::blocks::Part;
use super::properties::{ROUND_OFF, assert_all_conserved};
use super::state::{CALLS, Call, Case, HydroState};
use super::weights::{area_weights, methods_for, shares_by, with_corner_masses};
use crate::common::checks::{assert_close, assert_within, range};
use crate::common::generators::{polar, uniform};
use crate::common::mesh::{Mesh, Point, set_grids};

const RINGS: usize = 11;
const WEDGES: usize = 5;

/// Density, energy and speed at a radius.
type Flow = fn(f64) -> [f64; 3];

/// Noh's implosion, a smooth flow, a cold one, and a ball in vacuum.
const FLOWS: [Flow; 4] = [
    |radius| if radius < 0.42 { [64.0, 0.5, 0.0] } else { [(1.0 + 0.4 / radius).powi(2), 1e-6, -1.0] },
    |radius| [2.0 + (7.0 * radius).sin(), 1.0 + 0.5 * (5.0 * radius).cos(), (6.0 * radius).sin()],
    |radius| [2.0 + (7.0 * radius).sin(), 1e-3, -radius],
    |radius| [if radius < 0.55 { 1.0 + radius } else { 0.0 }, 1.0 + radius, radius],
];

/// A polar grid about the `x` axis, with its rings moved by `bend`.
fn grid(angle: f64, bend: f64) -> Mesh {
    uniform(RINGS, WEDGES).mapped(|[s, t]| polar([0.0, 1.0], angle)([s + bend * s * (1.0 - s), t]))
}

/// The same cells as polygons, with triangles at one central node. The other nodes there are left unused.
fn with_triangles(grid: &Mesh) -> Mesh {
    let mut mesh = grid.unstructured();
    for nodes in mesh.cells.iter_mut().step_by(RINGS) {
        *nodes = vec![nodes[1], nodes[2], 0];
    }
    mesh
}

fn spherical(remap: &mut Remap, method: Method) {
    remap.set_method(method).unwrap();
    remap.set_geometry(Geometry::RadiusY);
    remap.set_velocity_limiter(VelocityLimiter::Vector);
}

fn methods_with_vector_limiter(mesh: &Mesh) -> impl Iterator<Item = Method> {
    methods_for(mesh).filter(|&method| method != Method::Ctu)
}

/// The direction and the ring of each of a call's velocities.
fn rays(call: Call, angle: f64) -> Vec<(Point, usize)> {
    let (offset, extra) = if call == Call::Centered { (0.5, 0) } else { (0.0, 1) };
    let ray = |j: usize| polar([0.0, 1.0], angle)([1.0, (j as f64 + offset) / WEDGES as f64]);
    (0..WEDGES + extra).flat_map(|j| (0..RINGS + extra).map(move |i| (ray(j), i))).collect()
}

fn radial_state(case: &Case, call: Call, angle: f64, flow: Flow) -> HydroState {
    let radius = |ring: usize, offset: f64| (ring as f64 + offset) / RINGS as f64;
    let in_cells = |k: usize| (0..RINGS * WEDGES).map(|cell| flow(radius(cell % RINGS, 0.5))[k]).collect();
    let speed = |ring: usize| flow(radius(ring, if call == Call::Centered { 0.5 } else { 0.0 }))[2];
    let [u, v] =
        [0, 1].map(|k| rays(call, angle).into_iter().map(|(ray, ring)| ray[k] * speed(ring)).collect());
    let state = HydroState { call, mass: in_cells(0), energy: in_cells(1), u, v, tracer: in_cells(2) };
    match call {
        Call::Corners => {
            with_corner_masses(&state, &case.old, &case.volumes[0], &shares_by(&case.old, |_, _| 1.0))
        }
        _ => state,
    }
}

/// Compares every wedge with the first.
#[track_caller]
fn assert_spherical(case: &Case, state: &HydroState, angle: f64, what: &str) {
    let density = &state.masses(&case.new, &case.volumes[1])[0] / &case.volumes[1];
    for values in [&density, &state.energy, &state.tracer] {
        let first = (0..values.len()).map(|cell| values[cell % RINGS]).collect();
        assert_close(values, &first, ROUND_OFF * range(&values.abs())[1].max(1.0), what);
    }
    let rays = rays(state.call, angle);
    let speed = |ring: usize| state.u[ring] * rays[0].0[0] + state.v[ring] * rays[0].0[1];
    for (k, values) in [&state.u, &state.v].into_iter().enumerate() {
        assert_close(
            values,
            &rays.iter().map(|&(ray, ring)| ray[k] * speed(ring)).collect(),
            ROUND_OFF,
            what,
        );
    }
}

#[test]
fn a_remap_along_the_radii_keeps_a_radial_flow_spherical() {
    let set_ups = [
        (FRAC_PI_2, Boundary::Closed, Boundary::Closed, Limiter::Default, 0.1),
        (FRAC_PI_2, Boundary::Mirror, Boundary::Wall, Limiter::Piecewise, -0.1),
        (PI, Boundary::Mirror, Boundary::Open, Limiter::Default, -0.15),
    ];
    for (angle, sides, outside, limiter, bend) in set_ups {
        let grids = [grid(angle, 0.0), grid(angle, bend)];
        for [old, new] in [grids.each_ref().map(with_triangles), grids] {
            for method in methods_with_vector_limiter(&old) {
                let mut case = Case::new("", &old, &new, |remap| {
                    spherical(remap, method);
                    remap.set_limiter(if method == Method::Overlap { limiter } else { Limiter::Default });
                    if old.extent.is_some() {
                        remap
                            .set_boundary(Side::JLow, sides)
                            .and(remap.set_boundary(Side::JHigh, sides))
                            .unwrap();
                        remap.set_boundary(Side::IHigh, outside).unwrap();
                    } else {
                        let arc: Vec<_> =
                            (1..=WEDGES).map(|j| [j, j + 1].map(|j| (j * (RINGS + 1) - 1) as i32)).collect();
                        remap
                            .set_boundary(Side::All, sides)
                            .and(remap.set_boundary_faces(&arc, outside))
                            .unwrap();
                    }
                });
                for (number, flow) in FLOWS.into_iter().enumerate() {
                    let what = format!("{method:?}, {:?}, {sides:?}, {outside:?}, flow {number}", old.extent);
                    case.remap.clear_corner_weights();
                    // A cell that was vacuum has no corner masses to say how this host shares them.
                    // With the swept methods, corner masses drift between the rays towards their subcells' volumes.
                    let has_shares = flow(1.0)[0] > 0.0 && method == Method::Overlap;
                    for call in CALLS.into_iter().filter(|&call| call != Call::Corners || has_shares) {
                        let after = radial_state(&case, call, angle, flow).remapped(&mut case.remap);
                        assert_spherical(&case, &after, angle, &format!("{what}, {call:?}"));
                    }
                    case.remap.set_corner_weights(&area_weights(&old, 1), &area_weights(&new, 1)).unwrap();
                    let before = radial_state(&case, Call::Staggered, angle, flow);
                    let after = before.remapped(&mut case.remap);
                    assert_spherical(&case, &after, angle, &format!("{what}, area weights"));
                    let speeds = |state: &HydroState| (&state.u * &state.u + &state.v * &state.v).sqrt();
                    // On the dual mesh a free outer node has a one-sided slope, which VECTOR does not cut.
                    let overshoot = if method == Method::Overlap { 1e-6 } else { 1e-2 };
                    assert_within(&speeds(&after), [0.0, range(&speeds(&before))[1] + overshoot], &what);
                }
            }
        }
    }
}

/// A flow on a whole polar grid that is radial but for `noise`.
fn disturbed(case: &Case, call: Call, noise: f64) -> HydroState {
    let mut rng = Rng::with_seed(91);
    let mut state = radial_state(case, call, PI, FLOWS[1]);
    state.mass.mapv_inplace(|mass| mass * (1.0 + noise * rng.f64()));
    let off_axis: Vec<_> =
        rays(call, PI).iter().map(|(ray, ring)| f64::from(ray[1] > 0.1 && *ring > 0)).collect();
    for values in [&mut state.u, &mut state.v] {
        values.iter_mut().zip(&off_axis).for_each(|(value, free)| *value += free * noise * (rng.f64() - 0.5));
    }
    state
}

fn open_sphere(old: &Mesh, new: &Mesh) -> Case {
    Case::new("", old, new, |remap| {
        spherical(remap, Method::Overlap);
        remap.set_boundary(Side::All, Boundary::Open).unwrap();
    })
}

/// The steps pass through every blend of the formulas for sectors with the general ones.
#[test]
fn a_growing_disturbance_is_conserved_and_changes_the_result_continuously() {
    let mut rng = Rng::with_seed(92);
    let [old, new] = [grid(PI, 0.0), grid(PI, 0.1)];
    let is_inner = |node: usize| {
        (1..RINGS).contains(&(node % (RINGS + 1))) && (1..WEDGES).contains(&(node / (RINGS + 1)))
    };
    let shifts: Vec<Point> = (0..old.x.len())
        .map(|node| [(); 2].map(|()| f64::from(is_inner(node)) * (rng.f64() - 0.5)))
        .collect();
    for call in CALLS {
        for [shaking, noise] in [[0.02, 0.0], [0.0, 0.3]] {
            let mut last: Option<[Array1<f64>; 2]> = None;
            for step in 0..=20 {
                let size = f64::from(step) / 20.0;
                let shaken = |mesh: &Mesh| {
                    mesh.moved(|node, at| [0, 1].map(|k| at[k] + size * shaking * shifts[node][k]))
                };
                let mut case = open_sphere(&shaken(&old), &shaken(&new));
                let before = disturbed(&case, call, size * noise);
                let after = before.remapped(&mut case.remap);
                let what = &format!("{call:?}, shaking {shaking}, step {step}");
                assert_all_conserved(&case, &before, &after, what);
                assert_eq!(case.remap.energy_deficit(), 0.0, "{what}");
                let changes = [&after.u - &before.u, &after.v - &before.v];
                for (change, last) in changes.iter().zip(last.iter().flatten()) {
                    assert_close(change, last, 0.02, what);
                }
                last = Some(changes);
            }
        }
    }
}

#[test]
fn sectors_keep_linear_fields_and_uniform_velocity() {
    let old = grid(PI, 0.0);
    let new = uniform(RINGS, WEDGES)
        .mapped(|[s, t]| [s + 0.1 * s * (1.0 - s), t + 0.1 * t * (1.0 - t) * s * (1.0 - s)]);
    let new = new.mapped(polar([0.0, 1.0], PI));
    // The mean of `3 + x - y / 2` over each cell's volume of revolution, from a fan of triangles.
    let means = |mesh: &Mesh| -> Array1<f64> {
        let mean = |corners: Vec<Point>| {
            let [mut volume, mut amount] = [0.0; 2];
            for pair in corners[1..].windows(2) {
                let [a, b, c] = [corners[0], pair[0], pair[1]];
                let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
                for [x, y] in
                    [[a, b], [b, c], [c, a]].map(|[p, q]| [(p[0] + q[0]) / 2.0, (p[1] + q[1]) / 2.0])
                {
                    volume += area * y;
                    amount += area * y * (3.0 + x - y / 2.0);
                }
            }
            amount / volume
        };
        (0..mesh.cells.len()).map(|cell| mean(mesh.corners(cell))).collect()
    };
    for [old, new] in [[&old, &new].map(with_triangles), [old.clone(), new.clone()]] {
        let mut case = open_sphere(&old, &new);
        case.remap.set_limiter(Limiter::None);
        let plain = case.state(Call::Centered, |_| [1.0, 1.0, 0.0, 0.0]);
        let dense = HydroState { mass: means(&old), ..plain.clone() }.remapped(&mut case.remap);
        let moving = HydroState { u: means(&old), tracer: means(&old), ..plain }.remapped(&mut case.remap);
        for values in [&dense.mass, &moving.u, &moving.tracer] {
            assert_close(values, &means(&new), ROUND_OFF, "a linear field");
        }

        case.remap.set_limiter(Limiter::Default);
        for call in CALLS {
            let before = case.state(call, |[x, y]| [2.0 + x * y, 1.0, 0.7, 0.0]);
            let after = before.remapped(&mut case.remap);
            assert_eq!([&after.u, &after.v], [&before.u, &before.v], "{call:?}");
        }
    }
}

#[test]
fn sectors_give_the_same_bits_in_blocks_and_in_scalar_code() {
    let [old, new] = [grid(PI, 0.0), grid(PI, 0.1)];
    let options = |remap: &mut Remap| spherical(remap, Method::Overlap);
    let mut case = Case::new("", &old, &new, options);
    for call in CALLS {
        let before = disturbed(&case, call, 0.02);
        let after = before.remapped(&mut case.remap);
        for owned in [[[0, 6], [0, WEDGES]], [[6, RINGS], [0, 1]]] {
            let part = Part::block([RINGS, WEDGES], owned, case.remap.staggered_ghost_depth());
            let mut remap = part.handle(&old, options);
            remap.set_simd(Simd::Portable).unwrap();
            set_grids(&mut remap, &part.mesh(&old), &part.mesh(&new)).unwrap();
            let found = part.state(&old, &before, &before).remapped(&mut remap);
            found.assert_same(&part.state(&old, &after, &before), &format!("{call:?}"));
        }
    }
}
