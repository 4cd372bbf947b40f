//! The generated meshes are what the other tests take them for.

use fastrand::Rng;

use crate::common::checks::total;
use crate::common::generators::{jittered, mixed, swirl, tensor, voronoi};
use crate::common::mesh::{set_grids, volumes};

#[test]
fn generated_meshes_tile_the_unit_square() {
    let rng = &mut Rng::with_seed(1);
    let bricks = mixed(9, 8, rng).jittered([0.02; 2], rng);
    for old in [jittered(7, 5, 0.24, rng), tensor(9, 0.1), bricks, voronoi(12, rng)] {
        let (new, remap) = (old.mapped(swirl(0.1)), &mut old.handle());
        set_grids(remap, &old, &new).unwrap();
        for volumes in volumes(remap, &old, &new) {
            assert!((total(volumes) - 1.0).abs() < 1e-15);
        }
        for [a, b] in new.boundary_faces().into_iter().map(|face| face.map(|node| new.node(node))) {
            assert!((0..2).any(|axis| a[axis] == b[axis] && [0.0, 1.0].contains(&a[axis])), "{a:?} {b:?}");
        }
    }
}
