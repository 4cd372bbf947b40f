//! What the handle can tell about the grids that were last set.

use super::choices::Family;
use super::engine::{Engine, EngineMesh};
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

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn index_base(&self) -> usize {
        self.meshes.index_base
    }

    /// The cells of the old mesh, ghosts included.
    pub fn cell_count(&self) -> usize {
        self.meshes.topology.cell_count()
    }

    pub fn simd(&self) -> Simd {
        self.simd.get()
    }
}

/// Measurements of meshes in 2D.
impl Engine {
    pub fn write_volumes(&mut self, outputs: Outputs) -> Result {
        self.check_grids()?;
        check_memory(&outputs)?;
        let old = self.meshes.old_mesh();
        // In a transport the results end up in the cells that stand still.
        let new = if self.meshes.is_transport { old } else { self.meshes.new_mesh() };
        for (mesh, output) in [old, new].into_iter().zip(outputs) {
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

    pub fn write_coverage(&mut self, outputs: Outputs) -> Result {
        ensure!(!self.meshes.is_motion(), Unsupported, "coverage is for a transfer between two meshes");
        check_memory(&outputs)?;
        self.prepare()?;
        let meshes = [self.meshes.old_mesh(), self.meshes.new_mesh()];
        let mut covered =
            [filled(meshes[0].topology.cell_count(), 0.0)?, filled(meshes[1].topology.cell_count(), 0.0)?];
        for (receiver, pieces) in self.intersections.pieces.rows() {
            for piece in pieces.iter().filter(|piece| piece.kind == PieceKind::Overlap) {
                let volume = self.intersections.common_volume(piece);
                covered[0][piece.donor as usize] += volume;
                covered[1][receiver.cell as usize] += volume;
            }
        }
        for ((mesh, covered), output) in meshes.into_iter().zip(covered).zip(outputs) {
            let share = |cell| {
                if mesh.is_flat(cell) { 0.0 } else { (covered[cell as usize] / mesh.volume(cell)).min(1.0) }
            };
            if let Some(output) = output {
                write_cells(&mesh, output, self.simd, &mut self.workers, share)?;
            }
        }
        Ok(())
    }

    pub fn largest_displacement(&self) -> Result<f64> {
        self.check_grids()?;
        self.meshes.largest_displacement(self.simd, &mut Workers::default())
    }

    /// The same on the handle's threads, which a shared borrow cannot use.
    pub fn largest_displacement_on_threads(&mut self) -> Result<f64> {
        self.check_grids()?;
        self.meshes.largest_displacement(self.simd, &mut self.workers)
    }

    pub fn general_cells(&self) -> Result<usize> {
        self.check_grids()?;
        if self.options.method.family() == Family::Swept {
            return Ok(0);
        }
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

    pub fn boundary_swept_volume(&self) -> Result<f64> {
        self.check_grids().map(|()| self.meshes.boundary_swept_volume())
    }
}
