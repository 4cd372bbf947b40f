//! How much memory a handle takes, and when.

use fastrand::Rng;
use remap::ndarray::{Array1, Array2};
use remap::{Boundary, Limiter, Remap, Side};

use crate::common::allocations::{Usage, usage_of_all_threads};
use crate::common::generators::{jittered, mixed, polar, swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids};
use crate::common::process::in_own_process;

/// Goes from one mesh to the other and back, and returns what the library allocated.
fn round_trip(remap: &mut Remap, [one, other]: [&Mesh; 2], values: &mut Array2<f64>) -> Usage {
    let mut arrays: Vec<_> = values.rows_mut().into_iter().collect();
    let ([density, field], tracers) = arrays.split_first_chunk_mut().unwrap();
    let mut volumes = Array1::zeros(one.cells.len());
    usage_of_all_threads(|| {
        for (old, new) in [(one, other), (other, one)] {
            set_grids(remap, old, new).unwrap();
            remap.tracers_in_place(density, tracers).unwrap();
            remap.field_in_place(field).unwrap();
            remap.new_volumes(&mut volumes).unwrap();
        }
    })
}

fn a_steady_cycle_allocates_nothing(rng: &mut Rng) {
    let grid = jittered(40, 36, 0.15, rng);
    let tiles = voronoi(30, rng);
    let bend = polar([0.5, 1.0], 1.0);
    let bricks = mixed(30, 30, rng).jittered([0.005; 2], rng);
    for (name, old, new, kind) in [
        ("fast", grid.clone(), jittered(40, 36, 0.15, rng), Boundary::Closed),
        ("concave", grid.clone(), jittered(40, 36, 0.4, rng), Boundary::Mirror),
        ("far", grid.clone(), grid.mapped(swirl(0.1)), Boundary::Closed),
        ("open", grid.clone(), grid.mapped(|[x, y]| [x + 0.06, y - 0.01]), Boundary::Open),
        ("curved", grid.mapped(bend), grid.mapped(swirl(0.01)).mapped(bend), Boundary::Closed),
        ("Voronoi", tiles.clone(), tiles.mapped(swirl(0.1)), Boundary::Closed),
        ("mixed", bricks.clone(), bricks.mapped(swirl(0.01)), Boundary::Closed),
    ] {
        for (threads, limiter) in
            [(1, Limiter::Default), (1, Limiter::Steepening), (2, Limiter::Steepening), (7, Limiter::Default)]
        {
            let remap = &mut old.handle();
            let values = &mut Array2::from_shape_fn((11, old.cells.len()), |_| rng.f64());
            remap.set_threads(threads).and_then(|()| remap.set_boundary(Side::All, kind)).unwrap();
            remap.set_limiter(limiter);
            assert!(
                round_trip(remap, [&old, &new], values).requests > 0,
                "the counter must see the first cycle"
            );
            round_trip(remap, [&old, &new], values);
            let later: usize = (0..4).map(|_| round_trip(remap, [&old, &new], values).requests).sum();
            assert_eq!(later, 0, "{name}, {threads} threads, {limiter:?}");
        }
    }
}

/// On a grid, any cycle readies the fast route for any motion. The general route grows to the most that it has met.
fn a_patch_that_wanders_allocates_nothing(rng: &mut Rng) {
    let grid = jittered(40, 36, 0.1, rng);
    let moved = grid.jittered([0.002; 2], rng);
    let patch = |[a, b]: [f64; 2], radius: f64| {
        grid.moved(|node, [x, y]| if (x - a).hypot(y - b) < radius { moved.node(node) } else { [x, y] })
    };
    let path = [patch([0.3, 0.3], 0.1), patch([0.6, 0.5], 0.2), patch([1.0, 0.8], 0.15), moved.clone()];
    for (old, first_cycles) in [(grid.clone(), std::slice::from_ref(&grid)), (grid.unstructured(), &path[..])]
    {
        let remap = &mut old.handle();
        let values = &mut Array2::from_shape_fn((11, old.cells.len()), |_| rng.f64());
        remap.set_limiter(Limiter::Steepening);
        for new in first_cycles {
            round_trip(remap, [&old, new], values);
        }
        let later: usize = path.iter().map(|new| round_trip(remap, [&old, new], values).requests).sum();
        assert_eq!(later, 0, "{:?}", old.extent);
    }
}

fn a_grid_holds_at_most_400_bytes_a_cell(rng: &mut Rng) {
    let n = 256;
    let old = uniform(n, n);
    let near = jittered(n, n, 0.2, rng);
    let walls = [&old, &near].map(|mesh| mesh.mapped(polar([0.5, 1.0], 1.0)));
    for (name, meshes, counts) in
        [("fast", [&old, &near], [0, 8, 100]), ("curved", walls.each_ref(), [0, 8, 100])]
    {
        for count in counts {
            let values = &mut Array2::ones((2 + count, n * n));
            let mut remap = None;
            let creation = usage_of_all_threads(|| remap = Some(old.handle()));
            let cycles = round_trip(remap.as_mut().unwrap(), meshes, values);
            let bytes = (creation.bytes_kept() + cycles.bytes_kept()) / (n * n);
            println!("{name}, {count} tracers: {bytes} bytes a cell");
            assert!((32..=400).contains(&bytes), "{name}, {count} tracers: {bytes} bytes a cell");
        }
    }
}

#[test]
fn memory() {
    in_own_process("allocation::memory", || {
        let rng = &mut Rng::with_seed(1);
        a_grid_holds_at_most_400_bytes_a_cell(rng);
        a_steady_cycle_allocates_nothing(rng);
        a_patch_that_wanders_allocates_nothing(rng);
    });
}
