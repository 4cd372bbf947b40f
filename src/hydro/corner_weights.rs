//! The shares of each cell's mass that a host gives to its corners, on the old mesh and on the new.

use super::corner_masses::{HostCorners, corner_name};
use crate::arrays::checks::not_negative;
use crate::arrays::strided::Reader;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, ensure, text};
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::{CornerMesh, corner_array_len};
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;

/// How far rounding may take a share below 0, or a cell's sum from 1. It allows for single precision.
const MARGIN: f64 = 1e-5;

/// A sum that is this near to 1 is as near as scaling would bring it.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// One of the host's two arrays of shares.
pub(crate) type HostShares<'a> = HostCorners<'a, Reader<'a>>;

/// A checked copy of the host's shares. None is negative, and those of a cell add up to 1.
#[derive(Default)]
pub(crate) struct CornerWeights {
    memory: WorkMemory,
    /// The length of a corner array, while weights are set.
    len: Option<usize>,
}

impl CornerWeights {
    /// The numbers of the two corner arrays.
    pub const OLD: usize = 0;
    pub const NEW: usize = 1;

    /// Checks and copies the old and the new shares. A refusal leaves any earlier ones in force.
    pub fn set<M: CornerMesh<D>, const D: usize>(
        &mut self,
        host: [HostShares; 2],
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result {
        let mesh = cell_loop.meshes.old_mesh();
        let len = corner_array_len(mesh.topology);
        if self.len.is_some() {
            cell_loop.run(mesh.topology, Region::All, &ReadShares { host, copy: None, mesh })?;
        }
        let copy = Some(self.memory.arrays(2, len)?);
        cell_loop.run(mesh.topology, Region::All, &ReadShares { host, copy, mesh })?;
        self.len = Some(len);
        Ok(())
    }

    pub fn clear(&mut self) {
        self.len = None;
    }

    /// The corner arrays [`OLD`](Self::OLD) and [`NEW`](Self::NEW), if weights are set. They are only to be read.
    pub fn arrays(&mut self) -> Result<Option<WorkArrays<'_>>> {
        self.len.map(|len| self.memory.arrays(2, len)).transpose()
    }
}

/// `copy = max(share, 0) / Σ max(share, 0)`. With no `copy` it only checks.
struct ReadShares<'a, M, const D: usize> {
    host: [HostShares<'a>; 2],
    copy: Option<WorkArrays<'a>>,
    mesh: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for ReadShares<'_, M, D> {
    compile_here!();
}

// SAFETY: it writes only the current cell's corners, in arrays that it does not read.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for ReadShares<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        for (array, shares) in self.host.iter().enumerate() {
            let sum = self.checked_sum(shares, cell)?;
            let Some(copy) = &self.copy else { continue };
            let scale = if (sum - 1.0).abs() <= ROUNDING { 1.0 } else { 1.0 / sum };
            for corner in 0..cell.corner_count() {
                cell.set_corner(copy, array, corner, not_negative(shares.get(cell, corner)) * scale);
            }
        }
        Ok(V::zero())
    }
}

impl<M: CornerMesh<D>, const D: usize> ReadShares<'_, M, D> {
    #[inline(always)]
    fn checked_sum(&self, shares: &HostShares, cell: &CellLanes<M, D>) -> Result<f64> {
        let mesh = &self.mesh;
        let mut sum = 0.0;
        for corner in 0..cell.corner_count() {
            let share = shares.get(cell, corner);
            let found = || text!("{} is {share:e} in {}", shares.name(), corner_name(mesh, cell, corner));
            ensure!(share.is_finite(), NotFinite, "{}; even a cell with no mass needs shares", found());
            ensure!(share >= -MARGIN, BadValue, "{}; a share of a cell's mass cannot be negative", found());
            sum += not_negative(share);
        }
        ensure!(
            (sum - 1.0).abs() <= MARGIN,
            BadValue,
            "{} add up to {sum:e} in {}; a cell's shares must add up to 1, within {MARGIN:e}, so divide them by \
             their sum",
            shares.name(),
            mesh.cell_name(cell.first)
        );
        Ok(sum)
    }
}
