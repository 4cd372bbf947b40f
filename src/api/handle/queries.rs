//! What the handle can tell about the grids that were last set.

use ndarray::{ArrayRef, Dimension};

use super::remap::Remap;
use super::views::writer;
use crate::{Result, Simd};

impl Remap {
    /// The instruction set in use.
    pub fn simd(&self) -> Simd {
        self.engine.simd()
    }

    /// Writes the volume of each owned cell of the old mesh.
    pub fn old_volumes(&mut self, volumes: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.engine.write_volumes([Some(writer("volumes", volumes, self.engine.cell_extents()[0])?), None])
    }

    /// Writes the volume of each owned cell of the new mesh, which in a transport is the old one.
    pub fn new_volumes(&mut self, volumes: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.engine.write_volumes([None, Some(writer("volumes", volumes, self.engine.cell_extents()[1])?)])
    }

    /// For a transfer [`between`](Self::between) two meshes: writes the share of each source cell that
    /// the target covers, and of each target cell that the source covers. A flat cell has 0.
    pub fn coverage(
        &mut self,
        source: &mut ArrayRef<f64, impl Dimension>,
        target: &mut ArrayRef<f64, impl Dimension>,
    ) -> Result {
        let [old, new] = self.engine.cell_extents();
        self.engine
            .write_coverage([Some(writer("source", source, old)?), Some(writer("target", target, new)?)])
    }

    /// The furthest that a node moved, in cells: its distance across an edge of an old cell that it
    /// belongs to, over that cell's width across the same edge. It takes a pass over the mesh.
    pub fn largest_displacement(&self) -> Result<f64> {
        self.engine.largest_displacement()
    }

    /// How many owned cells took the general route, which is several times slower than the fast one.
    pub fn general_cells(&self) -> Result<usize> {
        self.engine.general_cells()
    }

    /// The sum over boundary faces of the magnitude of the volume that each swept.
    pub fn boundary_swept_volume(&self) -> Result<f64> {
        self.engine.boundary_swept_volume()
    }
}
