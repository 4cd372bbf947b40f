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
use super::corners::{CellCorner, CellMotion, CornerGeometry, VelocityGradient, beside, old_mean, old_range};
use super::radial::RadialFlow;
use super::range::VelocityRange;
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

/// A massless corner weighs this much of its neighbours at its node. That is too little to change a total.
const TRACE: f64 = 1.0 / (1u64 << 50) as f64;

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
        let cell = self.load(cells, corners);
        self.set_shares(cells, &cell, corners, |_| ());
        self.set_deviations(cells, &cell, corners);
        let range = self.limit(cells, &cell, corners);
        self.store(cells, &cell, corners, &range);
        Ok(V::zero())
    }
}

/// The same for a mesh with sectors, where a [`RadialFlow`] revises the shares and the deviations.
pub(super) struct SpreadInSectors<'a, M, const D: usize>(pub &'a SpreadToCorners<'a, M, D>);

impl<M, const D: usize> Compiled for SpreadInSectors<'_, M, D> {
    compile_here!();
}

// SAFETY: of other cells it reads only the bounds and the old state, which it does not write.
unsafe impl<M: CornerGeometry<D>, const D: usize> CellKernel<M, D> for SpreadInSectors<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = CellCorner<f64, D>;

    #[inline(always)]
    fn run<V: Real>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        corners: &mut [CellCorner<f64, D>],
    ) -> Result<V> {
        let spread = self.0;
        let cell = spread.load(cells, corners);
        let flow = RadialFlow::find(spread.work, spread.meshes, cells, corners);
        spread.set_shares(cells, &cell, corners, |corners| {
            flow.iter().for_each(|flow| flow.keep_split(corners))
        });
        spread.set_deviations(cells, &cell, corners);
        let unlimited = flow.as_ref().map(|flow| flow.at_ends(corners));
        let range = spread.limit(cells, &cell, corners);
        if let (Some(flow), Some(unlimited)) = (&flow, unlimited) {
            let available = if spread.work.fluid.fixes_energy {
                spread.energies(cells, cell.mean)[1]
            } else {
                f64::INFINITY
            };
            flow.revise(spread.bounds.limiter, corners, cell.mean, unlimited, available);
        }
        spread.store(cells, &cell, corners, &range);
        Ok(V::zero())
    }
}

/// What the steps of a spread share.
struct NewCell<V: Real, const D: usize> {
    density: V,
    mean: Point<V, D>,
    motion: CellMotion<V, D>,
    retained: V,
    /// A cell in which nothing has changed keeps its corners bit for bit.
    unchanged: V::Mask,
}

impl<M: CornerGeometry<D>, const D: usize> SpreadToCorners<'_, M, D> {
    #[inline(always)]
    fn load<V: Real>(&self, cells: &CellLanes<M, D>, corners: &mut [CellCorner<V, D>]) -> NewCell<V, D> {
        let work = self.work;
        let old_density = work.load_corners(&self.old, &self.new, cells, corners);
        let density: V = cells.get(&work.cells, CellArray::<D>::DENSITY);
        let mean = cells.get_point(&work.cells, CellArray::<D>::MEAN);
        let had_volume = cells.has_volume::<V>(&self.old);
        let motion = M::motion(corners, had_volume);

        let retained =
            (V::one() - motion.courant).at_least(V::zero()) * (old_density / density).at_most(V::one());
        let retained = retained.only(had_volume & old_density.positive());

        let mut unchanged = density.equals(old_density) & mean.equals(old_mean(corners, &old_range(corners)));
        let count = corners.len();
        for (k, CellCorner { old, new, .. }) in corners.iter_mut().enumerate() {
            new.share = work.shares.after(cells.slot(k), count);
            unchanged = unchanged & old.position.equals(new.position) & old.share.equals(new.share);
        }
        NewCell { density, mean, motion, retained, unchanged }
    }

    /// Finds the new shares of corner masses, which `revise` may change before they are made to add up to 1.
    #[inline(always)]
    fn set_shares<V: Real>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        cell: &NewCell<V, D>,
        corners: &mut [CellCorner<V, D>],
        revise: impl FnOnce(&mut [CellCorner<V, D>]),
    ) {
        if let CornerShares::Remapped(shares) = &self.work.shares {
            M::measure_subcells(corners, self.new.revolved);
            blend_shares(corners, cell.retained);
            revise(corners);
            normalise_shares(corners);
            for (k, CellCorner { old, new, .. }) in corners.iter_mut().enumerate() {
                new.share = V::select(cell.unchanged, old.share, new.share);
                cells.set_corner(shares, 0, k, new.share);
            }
        }
        if let Some(weights) = &self.work.corner_weight {
            for k in 0..corners.len() {
                cells.set_corner(weights, 0, k, weight_at_node(corners, k));
            }
        }
    }

    /// Sets each `d_k`, before any limit.
    #[inline(always)]
    fn set_deviations<V: Real>(
        &self,
        cells: &CellLanes<M, D>,
        cell: &NewCell<V, D>,
        corners: &mut [CellCorner<V, D>],
    ) {
        let arrays = &self.work.cells;
        let gradient = VelocityGradient(
            by_axis!(D, |component| cells.get_point(arrays, CellArray::<D>::GRADIENT + D * component))
        );
        let first = corners[0];
        let mut mean = Point::zero();
        for CellCorner { old, new, deviation, .. } in &mut *corners {
            let unexplained = old.velocity
                - first.old.velocity
                - cell.motion.gradient.times(old.position - first.old.position);
            *deviation =
                unexplained.mul_add(cell.retained, gradient.times(new.position - first.new.position));
            mean = deviation.mul_add(new.share, mean);
        }
        for corner in corners {
            corner.deviation = corner.deviation - mean;
        }
    }

    /// Applies `phi`, and returns the range of each component.
    #[inline(always)]
    fn limit<V: Real>(
        &self,
        cells: &CellLanes<M, D>,
        cell: &NewCell<V, D>,
        corners: &mut [CellCorner<V, D>],
    ) -> VelocityRange<V, D> {
        let range = self.bounds.range(cells, cell.mean, cell.motion.courant);
        match self.bounds.limiter {
            CornerLimiter::None => (),
            CornerLimiter::Components => limit_components(&range, cell.mean, corners),
            CornerLimiter::Vector => self.bounds.limit_vectors(self.meshes, cells, cell.mean, corners),
        }
        range
    }

    /// Applies `scale`, and writes the corners' velocities and the cell's mass.
    #[inline(always)]
    fn store<V: Real>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        cell: &NewCell<V, D>,
        corners: &[CellCorner<V, D>],
        range: &VelocityRange<V, D>,
    ) {
        let work = self.work;
        let NewCell { density, mean, unchanged, .. } = *cell;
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
    }

    /// The `unresolved` and the `available` energy of [`fix_energy`](Self::fix_energy).
    #[inline(always)]
    fn energies<V: Real>(&self, cells: &CellLanes<M, D>, mean: Point<V, D>) -> [V; 2] {
        let arrays = &self.work.cells;
        let unresolved = cells.get::<V>(arrays, CellArray::<D>::KINETIC) - kinetic(mean);
        let budget =
            cooling_budget(cells.get::<V>(arrays, CellArray::<D>::ENERGY), self.work.fluid.energy_floor);
        [unresolved, (unresolved + budget).at_least(V::zero())]
    }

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
        let [unresolved, available] = self.energies(cells, mean);
        let mut needed = V::zero();
        for corner in corners {
            needed = kinetic(corner.deviation).mul_add(corner.new.share, needed);
        }
        let heat = unresolved - needed.at_most(available);
        cells.set(arrays, CellArray::<D>::ENERGY, energy + heat.only(!unchanged));
        if available.lt(needed).any() { (available / needed).at_most(V::one()).sqrt() } else { V::one() }
    }
}

/// The new shares of corner masses, from the volumes of the subcells.
#[inline(always)]
pub(super) fn share_by_volume<V: Real, const D: usize>(corners: &mut [CellCorner<V, D>], retained: V) {
    blend_shares(corners, retained);
    normalise_shares(corners);
}

/// `share'_k = v'_k + retained (share_k - v_k)`, where `v_k` is a subcell's share of the volume.
#[inline(always)]
fn blend_shares<V: Real, const D: usize>(corners: &mut [CellCorner<V, D>], retained: V) {
    let mut old_whole = V::zero();
    let mut new_whole = V::zero();
    for corner in &*corners {
        old_whole = old_whole + corner.old_volume;
        new_whole = new_whole + corner.new_volume;
    }
    for corner in corners {
        let excess =
            ((corner.old.share - corner.old_volume / old_whole) * retained).only(retained.positive());
        corner.new.share = corner.new_volume / new_whole + excess;
    }
}

/// Raises the new shares to 0, and scales them to add up to 1.
#[inline(always)]
fn normalise_shares<V: Real, const D: usize>(corners: &mut [CellCorner<V, D>]) {
    let mut total = V::zero();
    for CellCorner { new, .. } in &mut *corners {
        new.share = new.share.at_least(V::zero());
        total = total + new.share;
    }
    let equal = V::splat(1.0 / corners.len() as f64);
    for CellCorner { new, .. } in corners {
        new.share = V::select(total.positive(), new.share / total, equal);
    }
}

/// A corner's new share, but at least a trace of those beside it. A node on the axis of an area-weighted scheme has no
/// mass, and so weighs its cells as the nodes next to it do.
#[inline(always)]
fn weight_at_node<V: Real, const D: usize>(corners: &[CellCorner<V, D>], k: usize) -> V {
    let mut near = V::splat(TRACE);
    if const { D == 2 } {
        let [before, after] = beside(k, corners.len());
        near = (corners[before].new.share + corners[after].new.share).at_least(near);
    }
    corners[k].new.share.at_least(near * TRACE)
}
