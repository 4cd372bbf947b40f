//! Each swept method with each kind of mesh that it takes.

use fastrand::Rng;
use remap::{Method, Remap};

use crate::common::generators::{hexagons, jittered, mixed, voronoi};
use crate::common::mesh::Mesh;
use crate::hydro::state::{Case, HydroState, corners_of};

pub const METHODS: [Method; 2] = [Method::Swept, Method::SweptLogical];

/// A method and a mesh of the unit square.
pub struct Setup {
    pub name: &'static str,
    pub method: Method,
    pub mesh: Mesh,
    /// How far each node may go at random, and leave every cell a volume.
    reach: f64,
}

impl Setup {
    /// Rough meshes about `n` cells wide.
    pub fn all(n: usize, rng: &mut Rng) -> [Self; 6] {
        let grid = jittered(n, n, 0.1, rng);
        let mut shards = mixed(n, n, rng);
        shards.cells.iter_mut().filter(|_| rng.bool()).for_each(|nodes| nodes.reverse());
        [
            ("logical grid", Method::SweptLogical, grid.clone(), 0.2),
            ("left-handed grid", Method::Swept, grid.mapped(|[x, y]| [1.0 - x, y]), 0.2),
            ("quadrilaterals", Method::Swept, grid.unstructured(), 0.2),
            ("hexagons", Method::Swept, hexagons(n), 0.15),
            ("mixed polygons", Method::Swept, shards, 0.15),
            ("Voronoi", Method::Swept, voronoi(n, rng).mapped(|point| point.map(onto_sides)), 0.05),
        ]
        .map(|(name, method, mesh, share)| Self { name, method, mesh, reach: share / n as f64 })
    }

    pub fn jittered(&self, rng: &mut Rng) -> Mesh {
        self.mesh.jittered([self.reach; 2], rng)
    }

    /// From its mesh to `new`.
    pub fn case(&self, new: &Mesh, options: impl FnOnce(&mut Remap)) -> Case {
        case(self.name, self.method, [&self.mesh, new], options)
    }
}

fn onto_sides(coordinate: f64) -> f64 {
    if (coordinate - coordinate.round()).abs() < 1e-12 { coordinate.round().abs() } else { coordinate }
}

pub fn case(name: &str, method: Method, [old, new]: [&Mesh; 2], options: impl FnOnce(&mut Remap)) -> Case {
    Case::new(name, old, new, |remap| {
        remap.set_method(method).unwrap();
        options(remap);
    })
}

/// Empties the cells in a pattern of blots, and puts `junk` for every value that then has no mass.
pub fn with_vacuum(case: &Case, mut state: HydroState, junk: f64) -> HydroState {
    let is_empty = case.old.sample(|[x, y]| (9.0 * x).sin() * (7.0 * y).cos()).mapv(|wave| wave > 0.1);
    let cells: Vec<_> = match state.mass.len() == is_empty.len() {
        true => (0..is_empty.len()).collect(),
        false => corners_of(&case.old).map(|(cell, _)| cell).collect(),
    };
    state.mass.iter_mut().zip(cells).filter(|&(_, cell)| is_empty[cell]).for_each(|(mass, _)| *mass = 0.0);
    let [cells, moving] = state.masses(&case.old, &case.volumes[0]);
    let HydroState { energy, u, v, tracer, .. } = &mut state;
    for (values, masses) in [(energy, &cells), (tracer, &cells), (u, &moving), (v, &moving)] {
        values.zip_mut_with(masses, |value, &mass| *value = if mass == 0.0 { junk } else { *value });
    }
    state
}
