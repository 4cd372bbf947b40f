//! Monitors, caps, pins, the threshold, and memory.

use fastrand::Rng;
use remap::Geometry;
use remap::rezone::Outcome;

use super::meshes::{Mesh, cross, least, minus, most, norm};
use crate::common::allocations::{usage_of, with_refusal_after};

/// The root mean square of the relative errors in the cells' sizes.
fn size_error(sizes: &[f64], monitor: &[f64]) -> f64 {
    let loads = Vec::from_iter(sizes.iter().zip(monitor).map(|(size, monitor)| size * monitor));
    let count = loads.len() as f64;
    let mean = loads.iter().sum::<f64>() / count;
    (loads.iter().map(|load| (load / mean - 1.0).powi(2)).sum::<f64>() / count).sqrt()
}

#[test]
fn sizes_follow_a_ring() {
    let mut mesh = Mesh::square(32);
    let mut remap = mesh.handle();
    let ring = |mesh: &Mesh| {
        Vec::from_iter(
            mesh.centres().map(|centre| 1.0 + 4.0 * (-((norm(centre) - 0.25) / 0.06).powi(2)).exp()),
        )
    };
    assert!(size_error(&mesh.volumes(false), &ring(&mesh)) > 0.7);
    for call in 1..=20 {
        let monitor = ring(&mesh);
        let report = mesh.try_relax(&mut remap, Some(&monitor)).unwrap();
        assert!((report.size_error - size_error(&mesh.volumes(false), &monitor)).abs() < 1e-12);
        assert!(call < 10 || size_error(&mesh.volumes(false), &ring(&mesh)) < 0.105);
    }
    assert!(mesh.least_angle() > 50.0);
}

#[test]
fn a_constant_monitor_on_any_scale_keeps_a_graded_mesh() {
    let reference = Mesh::graded(8, 1.4).cut(2);
    let mut remap = reference.handle();
    remap.set_geometry(Geometry::RadiusX);
    for scale in [1e-300, 1e300] {
        let mut mesh = reference.clone();
        let report = mesh.try_relax(&mut remap, Some(&vec![scale; mesh.cells.len()])).unwrap();
        assert!(
            mesh.nodes == reference.nodes && report.outcome == Outcome::Converged && report.size_error == 0.0
        );
    }
}

#[test]
fn in_r_z_a_monitor_governs_volumes_or_areas() {
    let start = Mesh::grid(8, 4, &|s, t| [0.5 + s, 0.5 * t]);
    let mut remap = start.handle();
    remap.clear_rezone_reference().unwrap();
    remap.set_geometry(Geometry::RadiusX);
    let ones = [1.0; 32];
    let mut mesh = start.clone();
    (0..10).for_each(|_| _ = mesh.try_relax(&mut remap, Some(&ones)).unwrap());
    let errors = [&start, &mesh].map(|mesh| size_error(&mesh.volumes(true), &ones));
    assert!(errors[1] < errors[0] / 3.0, "{errors:?}");
    remap.set_rezone_volumes(false);
    mesh = start.clone();
    mesh.try_relax(&mut remap, Some(&ones)).unwrap();
    assert!(mesh.nodes == start.nodes);
}

#[test]
fn the_cap_and_the_pins_hold() {
    let reference = Mesh::square(16);
    let start = reference.shaken(0.3, &mut Rng::with_seed(12));
    let mut remap = reference.handle();
    let pinned = Vec::from_iter((8..17 * 17).step_by(17));
    remap.set_rezone_pinned(&pinned).unwrap();
    remap.set_rezone_max_move(0.03).unwrap();
    let mut mesh = start.clone();
    let report = mesh.relax(&mut remap);
    assert!(pinned.iter().all(|&node| mesh.nodes[node as usize] == start.nodes[node as usize]));

    // A move across an edge, times the edge, over twice the cell's largest triangle.
    let edge = |from: usize, to: usize| minus(start.nodes[to], start.nodes[from]);
    let mut widths: f64 = 0.0;
    for corners in start.corners().chunks(4) {
        let largest = most(corners.iter().map(|&[a, b, c]| cross(edge(a, b), edge(a, c))));
        for &[apex, next, previous] in corners {
            let step = minus(mesh.nodes[apex], start.nodes[apex]);
            let across = [next, previous].map(|end| cross(step, edge(apex, end)).abs());
            widths = widths.max(most(across) / largest);
        }
    }
    assert!(
        (widths - 0.03).abs() < 1e-14 && (report.largest_move - 0.03).abs() < 1e-14,
        "{widths} {report:?}"
    );
    assert_eq!((report.outcome, report.passes), (Outcome::Capped, 10));

    remap.set_rezone_pinned(&Vec::from_iter(0..17 * 17)).unwrap();
    assert_eq!(start.clone().relax(&mut remap).outcome, Outcome::Stalled);
    remap.set_rezone_pinned(&[]).unwrap();
    mesh = start.relaxed(&mut remap);
    assert!(pinned.iter().any(|&node| mesh.nodes[node as usize] != start.nodes[node as usize]));
}

#[test]
fn the_threshold_and_the_strength_set_how_much_moves() {
    let reference = Mesh::square(12);
    let start = reference.shaken(0.25, &mut Rng::with_seed(13));
    let worst = least(start.qualities(&reference));
    let mut remap = reference.handle();
    remap.set_rezone_threshold(worst - 1e-9).unwrap();
    assert!(start.relaxed(&mut remap).nodes == start.nodes);
    remap.set_rezone_threshold(worst + 1e-9).unwrap();
    assert!(start.relaxed(&mut remap).nodes != start.nodes);
    remap.set_rezone_threshold(0.95).unwrap();
    assert!(start.relaxed(&mut remap).worst(&reference) > 0.9);
    remap.set_rezone_smoothing(0.0).unwrap();
    assert!(start.relaxed(&mut remap).nodes == start.nodes);
}

#[test]
fn memory_is_small_and_is_taken_in_the_first_call() {
    for reference in [Mesh::annulus(30, 30), Mesh::annulus(80, 80).cut(1), Mesh::honeycomb(20)] {
        let [x, y] = reference.arrays();
        let [x_bad, y_bad] = reference.shaken(0.5, &mut Rng::with_seed(14)).arrays();
        let [mut x_out, mut y_out] = reference.arrays();
        let mut remap = reference.handle();
        remap.set_rezone_passes(2).unwrap();
        let first = usage_of(|| _ = remap.relax(&x, &y, None, &mut x_out, &mut y_out).unwrap());
        let later = usage_of(|| {
            remap.relax(&x_bad, &y_bad, None, &mut x_out, &mut y_out).unwrap();
            remap.relax_more(&mut x_out, &mut y_out).unwrap();
        });
        // The reference takes 16 more.
        let bytes = first.bytes_kept() / x.len() + 16;
        assert!(bytes < 200 && later.requests == 0, "{bytes} bytes a node, then {later:?}");
    }
}

#[test]
fn a_handle_outlives_any_failed_allocation() {
    let reference = Mesh::annulus(3, 6).cut(2);
    let start = reference.shaken(0.6, &mut Rng::with_seed(15));
    let expected = start.relaxed(&mut reference.handle());
    let [x, y] = start.arrays();
    for granted in 0.. {
        let mut remap = reference.handle();
        let [mut x_out, mut y_out] = reference.arrays();
        let Err(error) = with_refusal_after(granted, || remap.relax(&x, &y, None, &mut x_out, &mut y_out))
        else {
            return assert!(granted > 10);
        };
        assert!(error.kind() == remap::ErrorKind::OutOfMemory && [x_out, y_out] == reference.arrays());
        assert!(start.relaxed(&mut remap).nodes == expected.nodes);
    }
}
