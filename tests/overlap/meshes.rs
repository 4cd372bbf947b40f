//! The generated meshes and the oracle are what the other tests take them for.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::Geometry;

use super::oracle::Oracle;
use crate::common::checks::total;
use crate::common::generators::{jittered, mixed, swirl, tensor, voronoi};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};

#[test]
fn generated_meshes_tile_the_unit_square() {
    let rng = &mut Rng::with_seed(1);
    let bricks = mixed(9, 8, rng).jittered([0.02; 2], rng);
    for old in [jittered(7, 5, 0.24, rng), tensor(9, 0.1), bricks, voronoi(12, rng)] {
        let new = old.mapped(swirl(0.1));
        let remap = &mut old.handle();
        set_grids(remap, &old, &new).unwrap();
        for volumes in volumes(remap, &old, &new) {
            assert!((total(volumes) - 1.0).abs() < 1e-15);
        }
        for [a, b] in new.boundary_faces().into_iter().map(|face| face.map(|node| new.node(node))) {
            assert!((0..2).any(|axis| a[axis] == b[axis] && [0.0, 1.0].contains(&a[axis])), "{a:?} {b:?}");
        }
    }
}

#[test]
fn the_oracle_gives_overlaps_that_are_known_in_closed_form() {
    let one = |corners: &[Point]| Mesh::polygons(corners, vec![(0..corners.len()).collect()]);
    let square = one(&[[0.0, 0.0], [0.0, 2.0], [2.0, 2.0], [2.0, 0.0]]);
    let dart = one(&[[0.0, 0.0], [4.0, 0.0], [1.0, 1.0], [0.0, 4.0]]);
    let mut oracle = Oracle::new(&dart, &square);
    assert!((oracle.covered()[1][0] - 8.0 / 3.0).abs() < 1e-15);
    oracle.geometry = Geometry::RadiusX;
    assert!((oracle.integrals(|[x, y]| x * y)[1][0] / TAU - 16.0 / 3.0).abs() < 1e-14);

    let touching = square.mapped(|[x, y]| [x + 2.0, y]);
    let sliver = touching.mapped(|[x, y]| [x.next_down(), y]);
    assert_eq!(Oracle::new(&square, &touching).covered()[0][0], 0.0);
    assert!((Oracle::new(&square, &sliver).covered()[0][0] / f64::EPSILON - 2.0).abs() < 1e-15);
}
