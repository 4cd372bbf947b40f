//! Nodes slide along a WALL that bends gently, and are pinned at its corners.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Method, Side, VelocityLimiter};

use super::pistons::{STAGGERED, assert_no_work, walls};
use super::state::{Call, Case, HydroState};
use crate::common::checks::assert_close;
use crate::common::generators::{polar, uniform};
use crate::common::mesh::{Mesh, Point};

const RINGS: usize = 6;

/// A full ring whose nodes are turned by `turn` of a cell. Its sides J_LOW and J_HIGH coincide.
fn ring(sectors: usize, turn: f64) -> Mesh {
    let place = polar([1.0, 2.0], TAU);
    Mesh::grid(RINGS, sectors, |i, j| {
        place([i as f64 / RINGS as f64, ((j % sectors) as f64 + turn) / sectors as f64])
    })
}

fn ring_case(sectors: usize, turn: f64, method: Method, limiter: VelocityLimiter) -> Case {
    Case::new("", &ring(sectors, 0.0), &ring(sectors, turn), |remap| {
        walls(remap);
        remap.set_method(method).unwrap();
        remap.set_velocity_limiter(limiter);
        remap.set_boundary(Side::JLow, Boundary::Periodic).unwrap();
        remap.set_boundary(Side::JHigh, Boundary::Periodic).unwrap();
    })
}

/// Radial and azimuthal velocity at the nodes of both circles.
fn on_circles(mesh: &Mesh, state: &HydroState) -> [Array1<f64>; 2] {
    let nodes = (0..mesh.x.len()).filter(|node| [0, RINGS].contains(&(node % (RINGS + 1))));
    let parts = nodes.map(|k| {
        let [x, y] = mesh.node(k);
        [state.u[k] * x + state.v[k] * y, state.v[k] * x - state.u[k] * y].map(|part| part / x.hypot(y))
    });
    [0, 1].map(|k| parts.clone().map(|part| part[k]).collect())
}

/// An uneven swirl, and a speed outward.
fn swirling(outward: f64) -> impl Fn(Point) -> [f64; 4] {
    move |[x, y]| {
        let radius = x.hypot(y);
        let around = 1.0 + 0.3 * x;
        [1.0, 1.0, (outward * x - around * y) / radius, (outward * y + around * x) / radius]
    }
}

#[test]
fn flow_follows_a_circle_whose_nodes_slide() {
    for (method, limiter) in [
        (Method::Overlap, VelocityLimiter::Components),
        (Method::Overlap, VelocityLimiter::Vector),
        (Method::MultipointCtu, VelocityLimiter::Components),
        (Method::Swept, VelocityLimiter::Vector),
        (Method::SweptLogical, VelocityLimiter::Components),
    ] {
        for (call, outward) in STAGGERED.into_iter().zip([0.0, -0.7]) {
            let errors = [32, 128].map(|sectors| {
                let mut case = ring_case(sectors, 0.2, method, limiter);
                let before = case.state(call, swirling(outward));
                let after = before.remapped(&mut case.remap);
                assert_no_work(&case, &before, &after, "ring");
                let exact = HydroState::new(call, &case.new, &case.volumes[1], swirling(outward));
                let [[radial, around], [exact_radial, exact_around]] =
                    [after, exact].map(|it| on_circles(&case.new, &it));
                assert_close(&radial, &exact_radial, 1e-14, "radial velocity");
                (around - exact_around).abs().mean().unwrap()
            });
            // Nodes that were pinned would be off by the swirl's change over their move.
            let if_pinned = 0.3 * 1.5 * (0.2 * TAU / 128.0) * (4.0 / TAU);
            assert!(
                errors[1] < 0.2 * if_pinned && errors[1] < errors[0] / 3.0,
                "{method:?}, {limiter:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn in_a_transport_the_normals_are_those_of_the_fixed_mesh() {
    let mut case = ring_case(48, 0.0, Method::Overlap, VelocityLimiter::Components);
    let before = case.state(Call::Staggered, swirling(0.0));
    case.remap.set_transport(&case.old.x, &case.old.y, &-&case.old.y, &case.old.x, 0.02).unwrap();
    let after = before.remapped(&mut case.remap);
    let [[_, was], [radial, around]] = [&before, &after].map(|state| on_circles(&case.old, state));
    assert_close(&radial, &(&radial * 0.0), 1e-14, "radial velocity");
    assert!((around - was).abs().mean().unwrap() > 1e-3);
    assert_no_work(&case, &before, &after, "transport");
}

/// The change in the velocity of a node where the floor turns by `degrees`, and the part of it across the floor.
fn change_at_bend(degrees: f64) -> [f64; 2] {
    let slope = (degrees.to_radians() / 2.0).tan();
    let bent = |[x, y]: Point| [x, y + slope * (x - 0.5).abs()];
    let old = uniform(8, 6);
    let new = old.mapped(|[x, y]| [x, y + 0.2 * y * (1.0 - y)]);
    let mut case = Case::new("", &old.mapped(bent), &new.mapped(bent), walls);
    let before = case.state(Call::Staggered, |[x, y]| [1.0, 1.0, x + y * (1.0 + 4.0 * y), y]);
    let after = before.remapped(&mut case.remap);
    [after.u[4] - before.u[4], after.v[4] - before.v[4]]
}

#[test]
fn a_bend_becomes_a_corner_by_degrees() {
    let changes: Vec<_> =
        (0..=120).map(|half_degrees| change_at_bend(f64::from(half_degrees) / 2.0)).collect();
    assert!(changes.iter().all(|change| change[1].abs() < 1e-16));
    assert!(changes[..=60].iter().all(|change| change[0] != 0.0));
    assert!(changes[90..].iter().all(|change| *change == [0.0; 2]));
    let largest = changes.iter().map(|change| change[0].abs()).fold(0.0, f64::max);
    assert!(changes.windows(2).all(|pair| (pair[1][0] - pair[0][0]).abs() < 0.1 * largest));
}

#[test]
fn winding_and_numbering_do_not_matter() {
    let mut rng = Rng::with_seed(91);
    let square = uniform(5, 9);
    let [old, new] = [(); 2].map(|()| square.jittered([0.01; 2], &mut rng).mapped(polar([1.0, 2.0], 1.5)));
    let mut order: Vec<_> = (0..45).collect();
    rng.shuffle(&mut order);
    let mut cells: Vec<_> = order.iter().map(|&cell| old.cells[cell].clone()).collect();
    for nodes in &mut cells {
        nodes.rotate_left(rng.usize(0..4));
        if rng.bool() {
            nodes.reverse();
        }
    }
    let shuffled = [&old, &new].map(|mesh| Mesh { cells: cells.clone(), ..mesh.unstructured() });
    for geometry in [Geometry::Planar, Geometry::RadiusY] {
        let [grid, polygons] = [[&old, &new], shuffled.each_ref()].map(|[old, new]| {
            let mut case = Case::new("", old, new, |remap| {
                walls(remap);
                remap.set_geometry(geometry);
            });
            case.state(Call::Staggered, swirling(0.2)).remapped(&mut case.remap)
        });
        assert_close(&polygons.u, &grid.u, 1e-13, "u");
        assert_close(&polygons.v, &grid.v, 1e-13, "v");
    }
}
