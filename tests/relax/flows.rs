//! Good meshes, and meshes that a flow distorts a little before each of hundreds of calls.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use remap::rezone::Outcome;
use remap::{Boundary, Side};

use super::meshes::{Mesh, Place, least, minus, most, norm, turned};

#[test]
fn a_good_mesh_keeps_its_bits() {
    let meshes = [
        Mesh::square(12),
        Mesh::graded(32, 1.2),
        Mesh::graded(32, 1.4),
        Mesh::disc(8, 32),
        Mesh::blocks(3, 4),
        Mesh::blocks(5, 4),
        Mesh::honeycomb(6),
        Mesh::square(8).cut(3),
        Mesh::disc(8, 32).merged(),
    ];
    for (number, reference) in meshes.iter().enumerate() {
        let mut remap = reference.handle();
        let shaken = reference.shaken(0.01, &mut Rng::with_seed(1));
        let similar = reference.mapped(&|node| turned(node, 1.0).map(|value| 1e-3 * value));
        for mesh in [reference, &shaken, &similar] {
            let mut relaxed = mesh.clone();
            let report = relaxed.relax(&mut remap);
            assert!(relaxed.nodes == mesh.nodes, "mesh {number}");
            assert_eq!((report.outcome, report.passes, report.largest_move), (Outcome::Converged, 0, 0.0));
        }
        // Without a reference, thin triangles and the disc's first rings look distorted.
        if ![3, 7, 8].contains(&number) {
            remap.clear_rezone_reference().unwrap();
            assert!(shaken.relaxed(&mut remap).nodes == shaken.nodes, "mesh {number} with no reference");
        }
    }
}

/// Moves the square's nodes by `step` before each call. Returns the least angle, and the mean share of nodes moved.
fn follow(
    n: usize,
    passes: usize,
    has_reference: bool,
    time: f64,
    step: fn(Place, f64) -> Place,
) -> (f64, f64) {
    let mut mesh = Mesh::square(n);
    let mut remap = mesh.handle();
    remap.set_rezone_passes(passes).unwrap();
    if !has_reference {
        remap.clear_rezone_reference().unwrap();
    }
    let dt = 0.25 / n as f64;
    let calls = (time / dt).floor();
    let mut angle = 90.0;
    let mut moved = 0.0;
    for _ in 0..calls as usize {
        let lagrangian = mesh.mapped(&|node| step(node, dt));
        mesh = lagrangian.relaxed(&mut remap);
        angle = mesh.least_angle().min(angle);
        moved += mesh.share_moved(&lagrangian) / calls;
    }
    println!("{n} x {n}, {passes} passes, reference {has_reference}: {angle:.1} degrees, {moved:.2} moved");
    (angle, moved)
}

fn gresho(node: Place, dt: f64) -> Place {
    turned(node, dt * (2.0 / norm(node) - 5.0).clamp(0.0, 5.0))
}

fn taylor_green(node: Place, dt: f64) -> Place {
    let moved = |[x, y]: Place, dt: f64| {
        [node[0] - dt * (PI * x).cos() * (PI * y).sin(), node[1] + dt * (PI * x).sin() * (PI * y).cos()]
    };
    moved(moved(node, dt / 2.0), dt)
}

#[test]
fn greshos_vortex_turns_twice_and_only_its_nodes_move() {
    let (angle, moved) = follow(32, 10, true, 2.51, gresho);
    assert!(angle > 39.0 && moved < 0.55);
    assert!(follow(32, 3, true, 2.51, gresho).0 > 28.5);
    assert!(follow(16, 10, false, 2.51, gresho).0 > 35.0);
}

#[test]
fn the_taylor_green_vortex_slides_along_its_walls() {
    assert!(follow(16, 10, true, 4.0, taylor_green).0 > 45.0);
}

#[test]
fn the_rings_of_a_twisted_disc_stay_round() {
    let mut mesh = Mesh::disc(8, 24);
    let mut remap = mesh.handle();
    remap.set_boundary(Side::JLow, Boundary::Periodic).unwrap();
    remap.set_boundary(Side::JHigh, Boundary::Periodic).unwrap();
    let reference = mesh.clone();
    for _ in 0..200 {
        mesh =
            mesh.mapped(&|node| turned(node, 0.02 * (1.0 - norm(node).powi(2)).powi(2))).relaxed(&mut remap);
    }
    for ring in 0..=8 {
        let radii = || mesh.nodes[ring..].iter().step_by(9).map(|&node| 8.0 * norm(node));
        assert!(most(radii()) - least(radii()) < 1e-11, "{ring}: {:e}", most(radii()) - least(radii()));
    }
    assert!(mesh.worst(&reference) > 0.5, "{}", mesh.worst(&reference));
}

#[test]
fn a_mirror_symmetric_flow_stays_so() {
    for (n, noise) in [(16, 0.0), (12, 1e-15)] {
        let mut mesh = Mesh::square(n);
        let mut remap = mesh.handle();
        let mut random = Rng::with_seed(2);
        let dt = 0.25 / n as f64;
        let flow = |[x, y]: Place| {
            [x + dt * (TAU * x).sin() * (TAU * y).cos(), y - dt * (TAU * x).cos() * (TAU * y).sin()]
        };
        for _ in 0..125 {
            mesh = mesh.mapped(&flow).shaken(noise, &mut random).relaxed(&mut remap);
        }
        let rows = mesh.nodes.chunks(n + 1).flat_map(|row| row.iter().zip(row.iter().rev()));
        let asymmetry = most(rows.map(|(&a, b)| norm(minus(a, [-b[0], b[1]])))) * n as f64;
        assert!(
            asymmetry <= 1e3 * noise && mesh.least_angle() > 30.0,
            "{asymmetry:e} {}",
            mesh.least_angle()
        );
    }
}

#[test]
fn a_squeezed_band_recovers() {
    let reference = Mesh::grid(32, 4, &|s, t| [32.0 * s, 4.0 * t]);
    let mut mesh = reference.mapped(&|[x, y]| [x - 0.95 * (x - 12.0).clamp(0.0, 8.0), y]);
    let mut remap = reference.handle();
    remap.set_rezone_max_move(f64::INFINITY).unwrap();
    (0..10).for_each(|_| _ = mesh.relax(&mut remap));
    assert!(mesh.worst(&reference) > 0.6, "{}", mesh.worst(&reference));
}

#[test]
fn a_planar_shock_stays_lagrangian_if_the_host_allows_its_compression() {
    for reference in [Mesh::square(12), Mesh::square(12).cut(1), Mesh::honeycomb(8)] {
        let mut remap = reference.handle();
        // Compressed six times, behind a front that is a few cells wide.
        let shocked = reference.mapped(&|[x, y]| [x - 5.0 / 6.0 * 0.1 * (x / 0.1).exp().ln_1p(), y]);
        assert!(shocked.relaxed(&mut remap).share_moved(&shocked) > 0.2);
        remap.set_rezone_compression(6.0).unwrap();
        assert!(shocked.relaxed(&mut remap).nodes == shocked.nodes);

        // Shear changes no size, and still counts in full.
        let sheared = reference.mapped(&|node| gresho(node, 0.15));
        assert!(sheared.relaxed(&mut remap).worst(&reference) > sheared.worst(&reference) + 0.1);
    }
}
