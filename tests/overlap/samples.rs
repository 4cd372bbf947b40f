//! One case of each kind, for the promises that hold on all of them.

use std::f64::consts::FRAC_PI_2;

use fastrand::Rng;

use super::case::{Case, Route};
use crate::common::generators::{jittered, mixed, polar, swirl, uniform, voronoi};

/// Grids of this size on the fast route, on both, with concave cells, with open sides and with curved walls.
pub fn grids(nx: usize, ny: usize, rng: &mut Rng) -> Vec<Case> {
    let cell = 1.0 / nx.max(ny) as f64;
    let mut pair = |name: &str, share: f64, cells: f64| {
        Case::new(
            name,
            jittered(nx, ny, share, rng),
            jittered(nx, ny, share, rng).mapped(swirl(cells * cell)),
        )
    };
    let mut open = pair("open", 0.1, 0.0).open();
    open.new = open.new.mapped(|[x, y]| [x + 0.4 * cell, y + 0.3 * cell * x]);
    let bend = polar([0.5, 1.5], 0.9 * FRAC_PI_2);
    vec![
        pair("fast", 0.15, 0.0).taking(Route::Fast),
        pair("far", 0.15, 1.8).taking(Route::Both),
        pair("concave", 0.4, 0.0).taking(Route::Both),
        open.taking(Route::Both),
        pair("walls", 0.15, 0.2).changed("curved", |mesh| mesh.mapped(bend)).taking(Route::Both),
    ]
}

/// Mixed and Voronoi meshes, about `n` cells across, that move by up to about this many cells.
pub fn polygons(n: usize, cells: f64, rng: &mut Rng) -> Vec<Case> {
    let bricks = mixed(n, n, rng);
    let tiles = voronoi(n, rng);
    let flow = swirl(cells / n as f64);
    let [old, new] = [(); 2].map(|()| bricks.jittered([0.15 / n as f64; 2], rng));
    vec![Case::new("mixed", old, new.mapped(flow)), Case::new("Voronoi", tiles.clone(), tiles.mapped(flow))]
}

/// Small cases of every kind, a transfer included.
pub fn all(rng: &mut Rng) -> Vec<Case> {
    let transfer = Case::new("transfer", voronoi(8, rng), uniform(9, 7));
    [grids(13, 11, rng), polygons(8, 0.7, rng), vec![transfer]].concat()
}
