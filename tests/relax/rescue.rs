//! A cycle whose Lagrangian step has folded a cell.

use ndarray::Array1;
use remap::rezone::Outcome;
use remap::{ErrorKind, Method};

use super::meshes::{Mesh, least};

#[test]
fn relaxation_and_a_swept_remap_rescue_a_bow_tie() {
    for reference in [Mesh::square(8), Mesh { grid: None, ..Mesh::square(8) }] {
        // The ends of one edge pass each other. The cell below it is a bow tie, and the one above is only concave.
        let mut folded = reference.clone();
        folded.nodes[4 * 9 + 3][0] += 0.3 / 8.0;
        folded.nodes[4 * 9 + 4][0] -= 0.8 / 8.0;
        folded.nodes[4 * 9 + 4][1] -= 0.2 / 8.0;
        assert!(least(folded.volumes(false)) > 0.0);
        let mut remap = reference.handle();
        let mut relaxed = folded.clone();
        assert_ne!(relaxed.relax(&mut remap).outcome, Outcome::Tangled);

        let [x, y] = folded.arrays();
        let [x_new, y_new] = relaxed.arrays();
        assert_eq!(remap.set_grids(&x, &y, &x_new, &y_new).unwrap_err().kind(), ErrorKind::TangledCell);
        remap.set_method(Method::Swept).unwrap();
        remap.set_grids(&x, &y, &x_new, &y_new).unwrap();

        let mut density = Array1::from_iter(reference.centres().map(|[x, y]| 2.0 + x + y * y));
        let mut energy = density.mapv(f64::sqrt);
        let totals = |mesh: &Mesh, density: &Array1<f64>, energy: &Array1<f64>| {
            let masses = Array1::from(mesh.volumes(false)) * density;
            [masses.sum(), masses.dot(energy)]
        };
        let before = totals(&folded, &density, &energy);
        remap.tracers_in_place(&mut density, &mut [energy.view_mut()]).unwrap();
        let after = totals(&relaxed, &density, &energy);
        assert!((0..2).all(|k| (after[k] / before[k] - 1.0).abs() < 1e-14), "{before:?} {after:?}");
        assert!(density.iter().all(|value| (1.5..2.7).contains(value)));
    }
}
