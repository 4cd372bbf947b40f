//! Noise, mild folds and hopeless ones.

use fastrand::Rng;
use remap::rezone::Outcome;

use super::meshes::{Mesh, most};

/// One call, which must invert no corner, keep the worst quality, and report a tangle if and only if one is left.
fn relax_safely(mesh: &mut Mesh, reference: &Mesh, remap: &mut remap::Remap) -> bool {
    let before = mesh.clone();
    let report = mesh.relax(remap);
    let mut qualities = before.qualities(reference).into_iter().zip(mesh.qualities(reference));
    assert!(qualities.all(|(before, after)| before <= 0.0 || after > 0.0));
    let worst = before.worst(reference).min(0.7);
    assert!(worst <= 0.0 || mesh.worst(reference) >= worst * (1.0 - 1e-5));
    assert_eq!(report.outcome == Outcome::Tangled, mesh.worst(reference) <= 0.0);
    report.outcome != Outcome::Tangled
}

#[test]
fn mild_folds_are_undone_and_others_are_reported() {
    let reference = Mesh::square(32);
    let mut remap = reference.handle();
    for (noise, calls, seeds, least_cured) in
        [(0.5, 1, 10, 10), (0.7, 2, 10, 9), (0.8, 10, 10, 5), (1.3, 1, 1, 0)]
    {
        let mut cured = 0;
        for seed in 0..seeds {
            let mut mesh = reference.shaken(noise, &mut Rng::with_seed(seed));
            assert!(mesh.worst(&reference) < 0.0);
            cured += usize::from((0..calls).any(|_| relax_safely(&mut mesh, &reference, &mut remap)));
        }
        assert!(cured >= least_cured && (cured == 0) == (least_cured == 0), "noise {noise}: {cured} cured");
    }
}

#[test]
fn noise_is_removed_from_cells_of_any_shape() {
    let meshes = [
        Mesh::square(12).cut(1),
        Mesh::graded(16, 1.4).cut(3),
        Mesh::annulus(8, 16).cut(2),
        Mesh::honeycomb(10),
        Mesh::blocks(5, 5),
        Mesh::disc(8, 24).merged(),
    ];
    for (number, reference) in meshes.iter().enumerate() {
        let mut remap = reference.handle();
        let mut mesh = reference.shaken(0.3, &mut Rng::with_seed(3));
        relax_safely(&mut mesh, reference, &mut remap);
        assert!(mesh.worst(reference) > 0.68, "mesh {number}: {}", mesh.worst(reference));

        mesh = reference.shaken(0.6, &mut Rng::with_seed(4));
        assert!((0..3).any(|_| relax_safely(&mut mesh, reference, &mut remap)), "mesh {number}");
        (0..7).for_each(|_| _ = relax_safely(&mut mesh, reference, &mut remap));
        assert!(mesh.worst(reference) > 0.68, "mesh {number}: {}", mesh.worst(reference));
    }
}

#[test]
fn no_call_makes_a_pinned_and_noisy_mesh_worse() {
    let mut random = Rng::with_seed(5);
    for trial in 0..60 {
        let reference =
            [Mesh::annulus(5, 9), Mesh::annulus(4, 12).cut(2), Mesh::honeycomb(5)][trial % 3].clone();
        let mut remap = reference.handle();
        let pinned: Vec<i32> = (0..reference.nodes.len() as i32).filter(|_| random.u8(..5) == 0).collect();
        remap.set_rezone_pinned(&pinned).unwrap();
        remap.set_rezone_passes(random.usize(1..6)).unwrap();
        remap.set_rezone_max_move(f64::INFINITY).unwrap();
        let stretch = 1.0 + 4.0 * random.f64();
        let mut mesh =
            reference.shaken(0.5 * random.f64(), &mut random).mapped(&|[x, y]| [stretch * x + y * y, y]);
        (0..3).for_each(|_| _ = relax_safely(&mut mesh, &reference, &mut remap));
    }
}

#[test]
fn only_nodes_near_a_fold_move() {
    let reference = Mesh::square(16);
    let mut mesh = reference.clone();
    mesh.nodes[8 * 17 + 8] = [0.08, 0.03];
    assert!(relax_safely(&mut mesh, &reference, &mut reference.handle()));
    let moved = mesh.nodes.iter().zip(&reference.nodes).filter(|(new, old)| new != old);
    assert!(most(moved.flat_map(|(_, old)| old.map(f64::abs))) <= 2.0 / 16.0);
}

#[test]
fn a_hanging_node_stays_and_a_tangle_there_is_reported() {
    let mut reference = Mesh { grid: None, ..Mesh::square(6) };
    // Two cells become one, with a flat corner in each of its long sides.
    reference.cells[14] = vec![16, 17, 18, 25, 24, 23];
    reference.cells.remove(15);
    let mut remap = reference.handle();
    let noisy = reference.shaken(0.4, &mut Rng::with_seed(6));
    let mut mesh = noisy.relaxed(&mut remap);
    assert!(reference.cells[14].iter().all(|&node| mesh.nodes[node] == noisy.nodes[node]));
    assert!(mesh.share_moved(&noisy) > 0.1);
    mesh.nodes.swap(17, 24);
    assert_eq!(mesh.relax(&mut remap).outcome, Outcome::Tangled);
}

#[test]
fn a_fold_is_undone_without_a_reference_whichever_way_the_mesh_winds() {
    let square = Mesh::square(10);
    let mut remap = square.handle();
    remap.clear_rezone_reference().unwrap();
    let folded = square.shaken(0.6, &mut Rng::with_seed(7));
    let relaxed = folded.relaxed(&mut remap);
    assert!(
        folded.least_angle() < 0.0 && relaxed.least_angle() > 30.0,
        "{} {}",
        folded.least_angle(),
        relaxed.least_angle()
    );
    let mirror = |mesh: &Mesh| mesh.mapped(&|[x, y]| [-x, y]);
    assert!(mirror(&folded).relaxed(&mut remap).nodes == mirror(&relaxed).nodes);
}
