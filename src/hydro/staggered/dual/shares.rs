//! Each corner's share of its cell's mass, at the start and the end of each sub-step.
//!
//! Between the old and the new shares they change linearly. With corner masses the new ones are not given, and are
//! those of [`share_by_volume`], for `retained = max(1 - courant, 0)`.
//!
//! A corner with no share, as on the axis of an area-weighted host, must still get a velocity. It *borrows* a share,
//! which is stored negated. If it ends an edge whose other end has none either, that is the share of its other
//! neighbour, so that the nodes on an axis move just as the next line of nodes does.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::{CornerMesh, corner_array_len};
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, CornerScratch, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::hydro::fluid::Fluid;
use crate::hydro::staggered::corners::{CellCorner, CornerGeometry};
use crate::hydro::staggered::spread::share_by_volume;
use crate::hydro::staggered::work::CornerShares;
use crate::mesh::adjacency::Region;
use crate::mesh::pair::MeshPair;
use crate::swept::SubStep;

/// What any other corner with no share borrows.
const TOKEN_SHARE: f64 = 1.0 / (1u64 << 60) as f64;

/// A share below this is none. Rounding leaves such a one at a node that is on the axis only to within `sin(π)`.
const LEAST_SHARE: f64 = 1e-12;

#[derive(Default)]
pub(super) struct StepShares<const D: usize> {
    /// With corner masses, one corner array of the new shares.
    targets: WorkMemory,
    step: WorkMemory,
    scratch: CornerScratch<CellCorner<f64, D>>,
}

impl<const D: usize> StepShares<D> {
    fn targets<'a>(
        memory: &'a mut WorkMemory,
        shares: CornerShares,
        topology: &impl CornerMesh<D>,
    ) -> Result<Option<WorkArrays<'a>>> {
        matches!(shares, CornerShares::Remapped(_))
            .then(|| memory.arrays(1, corner_array_len(topology)))
            .transpose()
    }

    pub fn find_targets<M: CornerGeometry<D>>(
        &mut self,
        shares: CornerShares,
        fluid: &Fluid<D>,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result {
        let meshes = cell_loop.meshes;
        let Some(targets) = Self::targets(&mut self.targets, shares, &meshes.topology)? else {
            return Ok(());
        };
        let kernel = FindTargets { meshes, fluid, shares, targets };
        cell_loop.run_with(&meshes.topology, Region::All, &kernel, &mut self.scratch).map(drop)
    }

    /// The two corner arrays of a sub-step, unless the shares are equal, and whether any change in a cell at rest.
    pub fn of_step<M: CornerMesh<D>>(
        &mut self,
        shares: CornerShares,
        step: SubStep,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result<(Option<WorkArrays<'_>>, bool)> {
        if matches!(shares, CornerShares::Equal) {
            return Ok((None, false));
        }
        let meshes = cell_loop.meshes;
        let targets = Self::targets(&mut self.targets, shares, &meshes.topology)?;
        let results = self.step.arrays(2, corner_array_len(&meshes.topology))?;
        let kernel =
            Interpolate { meshes, shares, targets, step, results, is_shifting: AtomicBool::new(false) };
        cell_loop.run(&meshes.topology, Region::All, &kernel)?;
        Ok((Some(results), kernel.is_shifting.into_inner()))
    }

    /// With corner masses, puts the new shares in the place of the old.
    pub fn hand_back<M: CornerMesh<D>>(
        &mut self,
        shares: CornerShares,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result {
        let topology = &cell_loop.meshes.topology;
        if let (CornerShares::Remapped(host), Some(targets)) =
            (shares, Self::targets(&mut self.targets, shares, topology)?)
        {
            for slot in 0..corner_array_len(topology) {
                // SAFETY: the loop is borrowed, so no other thread is running.
                unsafe { host.store(0, slot, targets.load::<f64>(0, slot)) };
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn is_at_rest<M: CornerMesh<D>, const D: usize>(meshes: &MeshPair<M, D>, cell: &CellLanes<M, D>) -> bool {
    let [old, new] = [meshes.old_mesh(), meshes.new_mesh()];
    (0..cell.corner_count()).all(|k| cell.position::<f64>(&old, k) == cell.position(&new, k))
}

struct FindTargets<'a, M, const D: usize> {
    meshes: &'a MeshPair<M, D>,
    fluid: &'a Fluid<'a, D>,
    shares: CornerShares<'a>,
    targets: WorkArrays<'a>,
}

impl<M, const D: usize> Compiled for FindTargets<'_, M, D> {
    compile_here!();
}

// SAFETY: it writes only the current cell's corners, in an array that it does not read.
unsafe impl<M: CornerGeometry<D>, const D: usize> CellKernel<M, D> for FindTargets<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = CellCorner<V, D>;

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, corners: &mut [CellCorner<V, D>]) -> Result<V> {
        let [old, new] = [self.meshes.old_mesh(), self.meshes.new_mesh()];
        let count = corners.len();
        for (k, corner) in corners.iter_mut().enumerate() {
            corner.old.position = cell.position(&old, k);
            corner.old.share = self.shares.before(cell.slot(k), count);
            corner.new = corner.old;
            corner.new.position = cell.position(&new, k);
        }
        if !is_at_rest(self.meshes, cell) {
            let had_mass = cell.read::<V>(&self.fluid.density.reader()).positive();
            let retained = (V::one() - M::motion(corners, V::everywhere()).courant).at_least(V::zero());
            M::measure_subcells(corners, new.revolved);
            share_by_volume(corners, retained.only(had_mass));
        }
        for (k, corner) in corners.iter().enumerate() {
            cell.set_corner(&self.targets, 0, k, corner.new.share);
        }
        Ok(V::zero())
    }
}

struct Interpolate<'a, M, const D: usize> {
    meshes: &'a MeshPair<M, D>,
    shares: CornerShares<'a>,
    targets: Option<WorkArrays<'a>>,
    step: SubStep,
    results: WorkArrays<'a>,
    is_shifting: AtomicBool,
}

impl<M, const D: usize> Compiled for Interpolate<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cell's corners.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for Interpolate<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let count = cell.corner_count();
        let mut is_changed = false;
        let mut least = 1.0;
        for k in 0..count {
            let slot = cell.slot(k);
            let old: f64 = self.shares.before(slot, count);
            let new =
                self.targets.map_or_else(|| self.shares.after(slot, count), |targets| targets.load(0, slot));
            is_changed |= old != new;
            for (array, share) in self.step.between(old, new).into_iter().enumerate() {
                let share = share.only(share >= LEAST_SHARE);
                cell.set_corner(&self.results, array, k, share);
                least = share.at_most(least);
            }
        }
        if is_changed && is_at_rest(self.meshes, cell) {
            self.is_shifting.fetch_or(true, Relaxed);
        }
        if least <= 0.0 {
            (0..2).for_each(|array| self.borrow(cell, array));
        }
        Ok(V::zero())
    }
}

impl<M: CornerMesh<D>, const D: usize> Interpolate<'_, M, D> {
    #[cold]
    fn borrow(&self, cell: &Exclusive<CellLanes<M, D>>, array: usize) {
        let count = cell.corner_count();
        let old = self.meshes.old_mesh();
        let share = |k: usize| self.results.load::<f64>(array, cell.slot(k));
        for k in (0..count).filter(|&k| share(k) <= 0.0) {
            let beside = [(k + 1) % count, (k + count - 1) % count];
            let edges = beside.map(|end| cell.position::<f64>(&old, end) - cell.position(&old, k));
            // At the centre of a polar mesh the two edges are near each other, and the next line has no share there.
            let cosine = edges[0].dot(edges[1]) / (edges[0].dot(edges[0]) * edges[1].dot(edges[1])).sqrt();
            let ends_bare_edge = D == 2 && beside.iter().any(|&end| share(end) <= 0.0);
            let lent = share(beside[0]).max(share(beside[1]));
            let lends = ends_bare_edge && cosine < std::f64::consts::FRAC_1_SQRT_2;
            cell.set_corner(&self.results, array, k, -(lent * f64::from(u8::from(lends))).max(TOKEN_SHARE));
        }
    }
}
