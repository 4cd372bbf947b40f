//! Making a handle, and giving it its grids.

use std::fmt;

use ndarray::{ArrayRef, Dimension};

use super::views::reader;
use crate::Result;
use crate::api::engine::Engine;
use crate::api::layouts::ArrayKind;

/// Remaps fields between two placements of one mesh, or between two meshes.
///
/// Arrays on a structured grid have the shape `(ny, nx)`, or `(ny + 1, nx + 1)` for nodes, with any
/// strides; a one-dimensional array with `i` fastest serves too. Arrays on a polygon mesh are
/// one-dimensional. A call that fails leaves its outputs untouched and the handle usable.
pub struct Remap {
    pub(super) engine: Engine,
}

impl Remap {
    /// A logically rectangular grid of `nx` by `ny` cells.
    pub fn new(nx: usize, ny: usize) -> Result<Self> {
        Engine::new(nx, ny).map(|engine| Self { engine })
    }

    /// A mesh of polygons. `cell_nodes` lists each cell's nodes in turn, in either winding, counted from
    /// `index_base`, which is 0 or 1.
    pub fn polygons(
        n_nodes: usize,
        nodes_per_cell: &[i32],
        cell_nodes: &[i32],
        index_base: usize,
    ) -> Result<Self> {
        Engine::polygons(n_nodes, nodes_per_cell, cell_nodes, index_base).map(|engine| Self { engine })
    }

    /// A transfer from the mesh of `source` to that of `target`, which it copies. Old coordinates and
    /// inputs then belong to the first mesh, and new coordinates and outputs to the second.
    ///
    /// It starts with the source's geometry, index base and mirror faces, and other options at their defaults.
    pub fn between(source: &Self, target: &Self) -> Result<Self> {
        Engine::between(&source.engine, &target.engine).map(|engine| Self { engine })
    }

    /// Copies and checks the old and the new node coordinates. Any number of remaps may follow.
    pub fn set_grids<D: Dimension, E: Dimension>(
        &mut self,
        x_old: &ArrayRef<f64, D>,
        y_old: &ArrayRef<f64, D>,
        x_new: &ArrayRef<f64, E>,
        y_new: &ArrayRef<f64, E>,
    ) -> Result {
        let old = self.engine.extent(ArrayKind::OldCoordinates);
        let new = self.engine.extent(ArrayKind::NewCoordinates);
        self.engine.set_grids_from(|| {
            let old = [reader("x_old", x_old, old)?, reader("y_old", y_old, old)?];
            Ok([old, [reader("x_new", x_new, new)?, reader("y_new", y_new, new)?]])
        })
    }

    /// Takes the place of [`set_grids`](Self::set_grids) for a mesh that stands still in a flow, with
    /// velocity `(u, v)` at its nodes. Each remap that follows advances its arguments by the time `dt`.
    ///
    /// A field or density obeys the continuity equation, so it rises where the flow converges. Tracers keep
    /// their values along the flow. The velocity is held steady, so for second order in time give its value
    /// at the middle of the step.
    pub fn set_transport<D: Dimension, E: Dimension>(
        &mut self,
        x: &ArrayRef<f64, D>,
        y: &ArrayRef<f64, D>,
        u: &ArrayRef<f64, E>,
        v: &ArrayRef<f64, E>,
        dt: f64,
    ) -> Result {
        let nodes = self.engine.extent(ArrayKind::NodeField);
        self.engine.set_transport_from(dt, || {
            Ok([
                [reader("x", x, nodes)?, reader("y", y, nodes)?],
                [reader("u", u, nodes)?, reader("v", v, nodes)?],
            ])
        })
    }
}

impl fmt::Debug for Remap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let engine = &self.engine;
        out.debug_struct("Remap")
            .field("cells", &engine.extent(ArrayKind::CellField))
            .field("geometry", &engine.meshes.geometry)
            .field("method", &engine.options.method)
            .field("order", &engine.options.order)
            .field("limiter", &engine.options.limiter)
            .field("threads", &engine.workers.count())
            .field("grids", &engine.grids)
            .finish_non_exhaustive()
    }
}
