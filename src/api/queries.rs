//! What the handle can tell about the grids that were last set.

use ndarray::{ArrayRef, Dimension};

use super::Remap;
use super::views::writer;
use crate::arrays::strided::Writer;
use crate::base::error::{Result, ensure};
use crate::base::memory::filled;
use crate::base::simd::Simd;
use crate::base::workers::Workers;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::measure::write_cells;
use crate::overlap::pieces::PieceKind;

/// Arrays on the old and on the new mesh, each if it is wanted.
pub(crate) type Outputs<'a> = [Option<Writer<'a>>; 2];

fn check_memory([old, new]: &Outputs) -> Result {
    [old, new].into_iter().flatten().try_for_each(Writer::check_strides)?;
    old.zip(*new).map_or(Ok(()), |(old, new)| old.check_apart(&new.reader()))
}

impl Remap {
    /// The instruction set in use.
    pub fn simd(&self) -> Simd {
        self.simd.get()
    }

    /// Writes the volume of each owned cell of the old mesh.
    pub fn old_volumes(&mut self, volumes: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.write_volumes([Some(writer("volumes", volumes, self.cell_extents()[0])?), None])
    }

    /// Writes the volume of each owned cell of the new mesh, which in a transport is the old one.
    pub fn new_volumes(&mut self, volumes: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.write_volumes([None, Some(writer("volumes", volumes, self.cell_extents()[1])?)])
    }

    pub(crate) fn write_volumes(&mut self, outputs: Outputs) -> Result {
        self.check_grids()?;
        check_memory(&outputs)?;
        let (old, new) = (self.meshes.old_mesh(), self.meshes.new_mesh());
        for (mesh, output) in [old, if self.meshes.is_transport { old } else { new }].into_iter().zip(outputs)
        {
            let Some(output) = output else { continue };
            let frame = self.meshes.frame;
            write_cells(
                &mesh,
                output,
                self.simd,
                &mut self.workers,
                #[inline(always)]
                |cell| frame.host_volume(mesh.volume(cell)),
            )?;
        }
        Ok(())
    }

    /// For a transfer [`between`](Self::between) two meshes: writes the share of each source cell that
    /// the target covers, and of each target cell that the source covers. A flat cell has 0.
    pub fn coverage(
        &mut self,
        source: &mut ArrayRef<f64, impl Dimension>,
        target: &mut ArrayRef<f64, impl Dimension>,
    ) -> Result {
        let [old, new] = self.cell_extents();
        self.write_coverage([Some(writer("source", source, old)?), Some(writer("target", target, new)?)])
    }

    pub(crate) fn write_coverage(&mut self, outputs: Outputs) -> Result {
        ensure!(!self.meshes.is_motion(), Unsupported, "coverage is for a transfer between two meshes");
        check_memory(&outputs)?;
        self.prepare()?;
        let meshes = [self.meshes.old_mesh(), self.meshes.new_mesh()];
        let mut covered =
            [filled(meshes[0].topology.cell_count(), 0.0)?, filled(meshes[1].topology.cell_count(), 0.0)?];
        for (receiver, pieces) in self.general.pieces.rows() {
            for piece in pieces.iter().filter(|piece| piece.kind == PieceKind::Overlap) {
                let volume = self.general.common_volume(piece);
                covered[0][piece.donor as usize] += volume;
                covered[1][receiver.cell as usize] += volume;
            }
        }
        for ((mesh, covered), output) in meshes.into_iter().zip(covered).zip(outputs) {
            let share = |cell| {
                if mesh.is_flat(cell) { 0.0 } else { (covered[cell as usize] / mesh.volume(cell)).min(1.0) }
            };
            output
                .map_or(Ok(()), |output| write_cells(&mesh, output, self.simd, &mut self.workers, share))?;
        }
        Ok(())
    }

    /// The furthest that a node moved, in cells: its distance across an edge of an old cell that it
    /// belongs to, over that cell's width across the same edge. It takes a pass over the mesh.
    pub fn largest_displacement(&self) -> Result<f64> {
        self.check_grids()?;
        self.meshes.largest_displacement(self.simd, &mut Workers::default())
    }

    /// The same on the handle's threads, which a shared borrow cannot use.
    pub(crate) fn largest_displacement_on_threads(&mut self) -> Result<f64> {
        self.check_grids()?;
        self.meshes.largest_displacement(self.simd, &mut self.workers)
    }

    /// How many owned cells took the general route, which is several times slower than the fast one.
    pub fn general_cells(&self) -> Result<usize> {
        self.check_grids()?;
        let new = self.meshes.new_mesh();
        let Some(grid) = new.grid() else {
            return Ok((0..new.topology.cell_count() as u32).filter(|&cell| new.topology.owns(cell)).count());
        };
        if !new.flags.any(CellFlag::General) {
            return Ok(0);
        }
        let in_row =
            |j| grid.owned(0).filter(|&i| new.flags.has(grid.index([i, j]), CellFlag::General)).count();
        Ok(grid.owned(1).map(in_row).sum())
    }

    /// The sum over boundary faces of the magnitude of the volume that each swept.
    pub fn boundary_swept_volume(&self) -> Result<f64> {
        self.check_grids().map(|()| self.meshes.boundary_swept_volume())
    }
}
