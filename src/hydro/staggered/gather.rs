//! From the velocities at an old cell's corners to the tracers that carry them.
//!
//! ```text
//! mean    = Σ share_k u_k
//! kinetic = |mean|² / 2 + Σ share_k |u_k - mean|² / 2
//! ```
//!
//! The gradient and the bounds on the velocities go with these.

use super::bounds::VelocityBounds;
use super::corners::{CellCorner, CornerGeometry, old_mean, old_range};
use super::work::{CellArray, StaggeredArrays};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::driver::{CellKernel, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::hydro::floor::FloorCheck;
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::kinetic;

/// It checks the state too, and sums how far cells move beyond one cell.
pub(super) struct GatherCorners<'a, M, const D: usize> {
    pub work: &'a StaggeredArrays<'a, D>,
    pub bounds: &'a VelocityBounds<'a, D>,
    pub floor: &'a FloorCheck,
    pub old: Mesh<'a, M, D>,
    pub new: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for GatherCorners<'_, M, D> {
    compile_here!();
}

// SAFETY: it writes only work arrays by cell, and reads none of them.
unsafe impl<M: CornerGeometry<D>, const D: usize> CellKernel<M, D> for GatherCorners<'_, M, D> {
    type Scratch<V: Real> = CellCorner<V, D>;

    #[inline(always)]
    fn run<V: Real>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        corners: &mut [CellCorner<V, D>],
    ) -> Result<V> {
        let Self { work, bounds, floor, old, new } = self;
        let has_mass = work.load_corners(old, new, cells, corners).positive();
        floor.look::<V, D>(&work.fluid, cells.at, has_mass);
        let range = old_range(corners);
        let mean = old_mean(corners, &range);
        let motion = M::motion(corners, cells.has_volume::<V>(old));
        let mut variation = V::zero();
        for (k, corner) in corners.iter().enumerate() {
            let node = cells.node(k) as u32;
            let name = |lane| old.topology.node_name(node + lane, old.index_base);
            work.fluid.check_velocity(corner.old.velocity, cells.node_at(k), name)?;
            variation = kinetic(corner.old.velocity - mean).mul_add(corner.old.share, variation);
        }

        cells.set_point(&work.cells, CellArray::<D>::MEAN, mean);
        cells.set(&work.cells, CellArray::<D>::KINETIC, kinetic(mean) + variation);
        for component in 0..D {
            cells.set_point(
                &work.cells,
                CellArray::<D>::GRADIENT + D * component,
                motion.gradient.0[component],
            );
        }
        bounds.record(cells, corners, mean, range, has_mass);
        Ok((motion.courant - V::one()).at_least(V::zero()))
    }
}
