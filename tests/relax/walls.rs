//! Sliding along straight, rounded, kinked and curved walls.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use remap::rezone::Nodes;
use remap::{Boundary, Geometry, Side};

use super::meshes::{Mesh, Place, most, norm, turned};

/// Shakes the inner nodes afresh before each call.
fn endure(reference: &Mesh, calls: usize) -> Mesh {
    let mut remap = reference.handle();
    let mut random = Rng::with_seed(8);
    (0..calls).fold(reference.clone(), |mesh, _| mesh.shaken(0.15, &mut random).relaxed(&mut remap))
}

#[test]
fn noise_leaves_arcs_as_they_are() {
    let reference = Mesh::annulus(8, 16);
    let mesh = endure(&reference, 300);
    assert!((0..17 * 9).filter(|k| k % 9 % 8 == 0).all(|k| mesh.nodes[k] == reference.nodes[k]));
    assert!((mesh.volume(false) / reference.volume(false) - 1.0).abs() < 1e-14);
    assert!(mesh.nodes[..9] != reference.nodes[..9] && mesh.nodes[..9].iter().all(|node| node[1] == 0.0));
}

#[test]
fn a_ramp_keeps_its_kink_however_slight() {
    for slope in [0.5, 0.1, 0.01] {
        let floor = |x: f64| slope * (x - 0.5).max(0.0);
        let reference = Mesh::grid(12, 8, &|s, t| [s, floor(s) + t * (1.0 - floor(s))]);
        let mut mesh = endure(&reference, 150);
        // Crowd the nodes on one side of the kink, so that it is pushed.
        let crowded = |[x, y]: Place| [x.min(0.5) * x.min(0.5).mul_add(-1.8, 1.9) + (x - 0.5).max(0.0), y];
        mesh.nodes[..6].iter_mut().for_each(|node| *node = crowded(*node));
        let mut remap = reference.handle();
        (0..5).for_each(|_| _ = mesh.relax(&mut remap));
        assert_eq!(mesh.nodes[6], reference.nodes[6]);
        assert!(most(mesh.nodes[..13].iter().map(|&[x, y]| (y - floor(x)).abs())) < 1e-14);
        assert!(most(mesh.distances(&reference)[7..13].to_vec()) > 0.05 / 12.0);
        assert!((mesh.volume(false) / reference.volume(false) - 1.0).abs() < 1e-14);
    }
}

#[test]
fn a_wall_that_was_stored_to_five_digits_is_straight() {
    let stored = |node: Place| turned(node, 0.4).map(|value| (value * 1e5).round() / 1e5);
    let reference = Mesh::square(12).mapped(&stored);
    let mesh = endure(&reference, 300);
    assert!(most(mesh.distances(&reference)[..13].to_vec()) > 0.1 / 12.0);
    assert!(most(mesh.nodes[..13].iter().map(|&node| (turned(node, -0.4)[1] + 0.5).abs())) < 2e-5);
}

/// The annulus, with its nodes crowded towards the middle of its arcs.
fn crowded(node: Place, amount: f64) -> Place {
    turned(node, amount * (4.0 * node[1].atan2(node[0])).sin())
}

/// The farthest that a node of the outer arc is from the unit circle, in lengths of an edge.
fn off_the_arc(mesh: &Mesh) -> f64 {
    let [rings, sectors] = mesh.grid.unwrap();
    let arc = mesh.nodes[rings..].iter().step_by(rings + 1);
    most(arc.map(|&node| (norm(node) - 1.0).abs())) * sectors as f64 / FRAC_PI_2
}

#[test]
fn nodes_spread_along_arcs_whose_shape_and_volume_are_kept() {
    let reference = Mesh::annulus(8, 16);
    for geometry in [Geometry::Planar, Geometry::RadiusX] {
        let revolved = geometry != Geometry::Planar;
        let mut remap = reference.handle();
        remap.set_geometry(geometry);
        let start = reference.mapped(&|node| crowded(node, 0.22));
        let mut mesh = start.clone();
        (0..10).for_each(|_| _ = mesh.relax(&mut remap));
        let change = mesh.volume(revolved) / start.volume(revolved) - 1.0;
        let slide = most(mesh.distances(&start).into_iter().skip(8).step_by(9)) * 32.0 / PI;
        let worst = mesh.worst(&reference);
        println!("slid {slide:.2}, off {:.1e}, volume {change:.1e}, worst {worst:.2}", off_the_arc(&mesh));
        assert!(start.worst(&reference) < 0.3 && worst > 0.65 && slide > 0.3);
        assert!(off_the_arc(&mesh) < 0.01 && change.abs() < 1e-8);
    }
}

#[test]
fn an_arc_keeps_its_shape_under_a_steady_flow() {
    let reference = Mesh::annulus(4, 16);
    let mut remap = reference.handle();
    let mut mesh = reference.clone();
    let mut slid = 0.0;
    let mut change = 0.0;
    for _ in 0..300 {
        let mut lagrangian = mesh.mapped(&|node| crowded(node, 0.005));
        // The host keeps its nodes on the true walls.
        for ring in lagrangian.nodes.chunks_mut(5) {
            for (k, radius) in [(0, 0.4), (4, 1.0)] {
                ring[k] = ring[k].map(|value| value * radius / norm(ring[k]));
            }
        }
        mesh = lagrangian.relaxed(&mut remap);
        slid += mesh.distances(&lagrangian)[4 + 5 * 5] * 32.0 / PI;
        change += (mesh.volume(false) / lagrangian.volume(false) - 1.0).abs();
    }
    let worst = mesh.worst(&reference);
    println!("slid {slid:.1}, off {:.1e}, volume {change:.1e}, worst {worst:.2}", off_the_arc(&mesh));
    assert!(slid > 3.0 && worst > 0.5 && off_the_arc(&mesh) < 0.01 && change < 1e-7);
}

#[test]
fn fixed_sides_stay_and_so_does_the_joint_between_two_kinds_of_boundary() {
    let grid = Mesh::square(8);
    let squeezed = grid.mapped(&|[x, y]| [(x + 0.5).powi(3) - 0.5, y]);
    let mut remap = grid.handle();
    remap.set_rezone_boundary(Side::JLow, Nodes::Fixed);
    let mesh = squeezed.relaxed(&mut remap);
    assert!(mesh.nodes[..9] == squeezed.nodes[..9] && mesh.nodes[72..] != squeezed.nodes[72..]);

    let mut remap = Mesh { grid: None, ..grid }.handle();
    assert!(squeezed.relaxed(&mut remap).nodes[2] != squeezed.nodes[2]);
    remap.set_boundary_faces(&[[0, 1], [1, 2]], Boundary::Open).unwrap();
    let mesh = squeezed.relaxed(&mut remap);
    assert!(mesh.nodes[2] == squeezed.nodes[2] && mesh.nodes[3] != squeezed.nodes[3]);
    remap.set_rezone_boundary(Side::All, Nodes::Fixed);
    assert!(squeezed.relaxed(&mut remap).nodes[72..] == squeezed.nodes[72..]);
}

#[test]
fn the_tip_of_a_slit_stays() {
    let mut reference = Mesh { grid: None, ..Mesh::square(6) };
    // The cells above the left half of the middle line get nodes of their own.
    for node in 21..24 {
        let twin = reference.nodes.len();
        reference.nodes.push(reference.nodes[node]);
        reference.cells[18..].iter_mut().flatten().filter(|old| **old == node).for_each(|old| *old = twin);
    }
    let squeezed = reference.mapped(&|[x, y]| [(x + 0.5).powi(3) - 0.5, y]);
    let mesh = squeezed.relaxed(&mut reference.handle());
    assert!(
        mesh.nodes[24] == squeezed.nodes[24]
            && mesh.nodes[22] != squeezed.nodes[22]
            && mesh.nodes[22][1] == 0.0
    );
}
