//! From a new cell's mean velocity to a velocity at each of its corners.
//!
//! With primes on new values, `G` the gradient, and `x_k` and `u_k` taken from the first corner's:
//!
//! ```text
//! retained = max(1 - courant, 0) min(density / density', 1)
//! d_k      = G' x'_k + retained (u_k - G x_k), less the mean of these
//! u'_k     = mean' + scale phi d_k
//! ```
//!
//! `retained` is about the share of the cell's mass that was there before. It fades the part of the old velocity that
//! no gradient explains. The deviations `d_k` carry no momentum, so they may be scaled freely: by the limiter's
//! `phi`, and by a `scale` that keeps their kinetic energy to what is available in the cell.

use super::bounds::{CornerLimiter, VelocityBounds, limit_components};
use super::corners::{CellCorner, CornerGeometry, VelocityGradient, old_mean, old_range};
use super::work::{CellArray, CornerShares, StaggeredArrays};
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::driver::{CellKernel, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::{cooling_budget, kinetic};

/// It writes the corners' velocities and shares, and the cell's mass and energy.
pub(super) struct SpreadToCorners<'a, M, const D: usize> {
    pub work: &'a StaggeredArrays<'a, D>,
    pub bounds: &'a VelocityBounds<'a, D>,
    pub meshes: &'a MeshPair<M, D>,
    pub old: Mesh<'a, M, D>,
    pub new: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for SpreadToCorners<'_, M, D> {
    compile_here!();
}

// SAFETY: of other cells it reads only the bounds, which it does not write.
unsafe impl<M: CornerGeometry<D>, const D: usize> CellKernel<M, D> for SpreadToCorners<'_, M, D> {
    type Scratch<V: Real> = CellCorner<V, D>;

    #[inline(always)]
    fn run<V: Real>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        corners: &mut [CellCorner<V, D>],
    ) -> Result<V> {
        let work = self.work;
        let old_density = work.load_corners(&self.old, &self.new, cells, corners);
        let density: V = cells.get(&work.cells, CellArray::<D>::DENSITY);
        let mean = cells.get_point(&work.cells, CellArray::<D>::MEAN);
        let had_volume = cells.has_volume::<V>(&self.old);
        let motion = M::motion(corners, had_volume);

        let retained =
            (V::one() - motion.courant).at_least(V::zero()) * (old_density / density).at_most(V::one());
        let retained = retained.only(had_volume & old_density.positive());

        // A cell in which nothing has changed keeps its corners bit for bit.
        let mut unchanged = density.equals(old_density) & mean.equals(old_mean(corners, &old_range(corners)));
        let count = corners.len();
        for (k, CellCorner { old, new, .. }) in corners.iter_mut().enumerate() {
            new.share = work.shares.after(cells.slot(k), count);
            unchanged = unchanged & old.position.equals(new.position) & old.share.equals(new.share);
        }

        if let CornerShares::Remapped(shares) = &work.shares {
            M::measure_subcells(corners, self.new.revolved);
            share_by_volume(corners, retained);
            for (k, CellCorner { old, new, .. }) in corners.iter_mut().enumerate() {
                new.share = V::select(unchanged, old.share, new.share);
                cells.set_corner(shares, 0, k, new.share);
            }
        }

        let gradient =
            by_axis!(D, |component| cells.get_point(&work.cells, CellArray::<D>::GRADIENT + D * component));
        set_deviations(corners, &motion.gradient, &VelocityGradient(gradient), retained);
        let range = self.bounds.range(cells, mean, motion.courant);
        match self.bounds.limiter {
            CornerLimiter::None => (),
            CornerLimiter::Components => limit_components(&range, mean, corners),
            CornerLimiter::Vector => self.bounds.limit_vectors(self.meshes, cells, mean, corners),
        }
        let scale =
            if work.fluid.fixes_energy { self.fix_energy(cells, corners, mean, unchanged) } else { V::one() };
        for (k, corner) in corners.iter().enumerate() {
            let velocity = range.clamp(corner.deviation.mul_add(scale, mean));
            work.set_corner_velocity(cells, k, Point::select(unchanged, corner.old.velocity, velocity));
        }

        let volume = M::volume(
            corners.len(),
            #[inline(always)]
            |k| corners[k].new.position,
            self.new.revolved,
        );
        // A ghost that is reflected across the axis has a negative volume, and takes no part.
        let volume = volume.only(cells.has_volume::<V>(&self.new)).at_least(V::zero());
        cells.set(&work.cells, CellArray::<D>::MASS, density * volume);
        Ok(V::zero())
    }
}

impl<M: CornerGeometry<D>, const D: usize> SpreadToCorners<'_, M, D> {
    /// Turns the kinetic energy that the deviations leave over into heat, and returns their scale.
    ///
    /// ```text
    /// unresolved = carried kinetic energy - |mean|² / 2
    /// needed     = Σ share_k |d_k|² / 2
    /// available  = max(unresolved + cooling budget, 0)
    /// energy    += unresolved - min(needed, available)
    /// scale      = sqrt(min(available / needed, 1))
    /// ```
    #[inline(always)]
    fn fix_energy<V: Real>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        corners: &[CellCorner<V, D>],
        mean: Point<V, D>,
        unchanged: V::Mask,
    ) -> V {
        let arrays = &self.work.cells;
        let energy: V = cells.get(arrays, CellArray::<D>::ENERGY);
        let unresolved = cells.get::<V>(arrays, CellArray::<D>::KINETIC) - kinetic(mean);
        let mut needed = V::zero();
        for corner in corners {
            needed = kinetic(corner.deviation).mul_add(corner.new.share, needed);
        }
        let available =
            (unresolved + cooling_budget(energy, self.work.fluid.energy_floor)).at_least(V::zero());
        let heat = unresolved - needed.at_most(available);
        cells.set(arrays, CellArray::<D>::ENERGY, energy + heat.only(!unchanged));
        if available.lt(needed).any() { (available / needed).at_most(V::one()).sqrt() } else { V::one() }
    }
}

/// `share'_k = max(v'_k + retained (share_k - v_k), 0)`, scaled to add up to 1. `v_k` is a subcell's share of the
/// volume.
#[inline(always)]
pub(super) fn share_by_volume<V: Real, const D: usize>(corners: &mut [CellCorner<V, D>], retained: V) {
    let mut old_whole = V::zero();
    let mut new_whole = V::zero();
    for corner in &*corners {
        old_whole = old_whole + corner.old_volume;
        new_whole = new_whole + corner.new_volume;
    }
    let mut total = V::zero();
    for corner in &mut *corners {
        let excess =
            ((corner.old.share - corner.old_volume / old_whole) * retained).only(retained.positive());
        corner.new.share = (corner.new_volume / new_whole + excess).at_least(V::zero());
        total = total + corner.new.share;
    }
    let equal = V::splat(1.0 / corners.len() as f64);
    for CellCorner { new, .. } in corners {
        new.share = V::select(total.positive(), new.share / total, equal);
    }
}

/// Sets each `d_k`, before any limit.
#[inline(always)]
fn set_deviations<V: Real, const D: usize>(
    corners: &mut [CellCorner<V, D>],
    old_gradient: &VelocityGradient<V, D>,
    new_gradient: &VelocityGradient<V, D>,
    retained: V,
) {
    let first = corners[0];
    let mut mean = Point::zero();
    for CellCorner { old, new, deviation, .. } in &mut *corners {
        let unexplained =
            old.velocity - first.old.velocity - old_gradient.times(old.position - first.old.position);
        *deviation = unexplained.mul_add(retained, new_gradient.times(new.position - first.new.position));
        mean = deviation.mul_add(new.share, mean);
    }
    for corner in corners {
        corner.deviation = corner.deviation - mean;
    }
}
