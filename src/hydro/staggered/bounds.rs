//! The old velocities that the corners of a new cell must keep within.

use super::corners::CellCorner;
use super::range::VelocityRange;
use super::work::CellArray;
use crate::arrays::work::WorkArrays;
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::base::memory::TryGrow;
use crate::cell_loop::cells::{CellLanes, load_point};
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::symmetric::Symmetric;
use crate::mesh::pair::MeshPair;
use crate::reconstruct::limiter::phi;
use crate::reconstruct::velocity::{reflection, vector_phi};

/// How the velocity at corners is limited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CornerLimiter {
    None,
    /// Each component keeps within a range.
    Components,
    /// A deviation is no longer than the greatest projection on it of the old deviations in and beside the cell.
    Vector,
}

/// What is known of the old velocities in each cell.
pub(super) struct VelocityBounds<'a, const D: usize> {
    pub limiter: CornerLimiter,
    /// Numbered by [`CellArray`].
    pub arrays: WorkArrays<'a>,
    /// Whether any cell moves so far that it needs the range that was carried to it.
    pub has_long_moves: bool,
    /// The old range over the cells of each hub.
    pub hub_ranges: &'a [VelocityRange<f64, D>],
}

impl<const D: usize> VelocityBounds<'_, D> {
    /// The entries above the diagonal of a symmetric matrix.
    const COVARIANCES: usize = D * (D - 1) / 2;

    /// Notes where an old cell's velocities lie: as their range, or for the vector limiter as their mean and
    /// `covariance = Σ share_k (u_k - mean) (u_k - mean)ᵀ`. Vacuum has an empty range, and a mean of NaN.
    #[inline(always)]
    pub fn record<V: Real, M: CornerMesh<D>>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        corners: &[CellCorner<V, D>],
        mean: Point<V, D>,
        range: VelocityRange<V, D>,
        has_mass: V::Mask,
    ) {
        let arrays = &self.arrays;
        if self.limiter != CornerLimiter::Vector {
            let range = range.only(has_mass);
            cells.set_point(arrays, CellArray::<D>::OLD_RANGE, range.low());
            cells.set_point(arrays, CellArray::<D>::OLD_RANGE + D, range.high());
            return;
        }
        let mut covariance = Symmetric::zero();
        for CellCorner { old, .. } in corners {
            let deviation = old.velocity - mean;
            covariance = covariance.plus_outer(deviation * old.share, deviation);
        }
        cells.set_point(
            arrays,
            CellArray::<D>::OLD_MEAN,
            Point::select(has_mass, mean, Point::NOWHERE.splat()),
        );
        cells.set_point(arrays, CellArray::<D>::OLD_VARIANCES, covariance.diagonal);
        for k in 0..Self::COVARIANCES {
            cells.set(arrays, CellArray::<D>::OLD_COVARIANCES + k, covariance.off_diagonal[k]);
        }
    }

    #[inline(always)]
    fn load_range<V: Real>(&self, first_array: usize, cell: usize) -> VelocityRange<V, D> {
        let low = load_point(&self.arrays, first_array, cell);
        VelocityRange::between(low, load_point(&self.arrays, first_array + D, cell))
    }

    #[inline(always)]
    fn load_covariance<V: Real>(&self, cell: usize) -> Symmetric<V, D> {
        let diagonal = load_point(&self.arrays, CellArray::<D>::OLD_VARIANCES, cell);
        let mut off_diagonal = Point::zero();
        for k in 0..Self::COVARIANCES {
            off_diagonal[k] = self.arrays.load(CellArray::<D>::OLD_COVARIANCES + k, cell);
        }
        Symmetric { diagonal, off_diagonal }
    }

    /// Joins the old ranges of each hub's cells, once for all of them.
    pub fn join_at_hubs(
        &self,
        topology: &impl CornerMesh<D>,
        ranges: &mut Vec<VelocityRange<f64, D>>,
    ) -> Result {
        ranges.clear();
        topology.hub_cells().try_for_each(|cells| {
            let of_cells =
                cells.iter().map(|&cell| self.load_range(CellArray::<D>::OLD_RANGE, cell as usize));
            ranges.try_push(of_cells.fold(VelocityRange::empty(), VelocityRange::join))
        })
    }

    /// The range of each component, which always takes in the new `mean`. For a move of up to one cell it is
    /// that of the cell's neighbourhood; from two cells on, that which came with its contents.
    #[inline(always)]
    pub fn range<V: Real, M: CornerMesh<D>>(
        &self,
        cells: &CellLanes<M, D>,
        mean: Point<V, D>,
        courant: V,
    ) -> VelocityRange<V, D> {
        if self.limiter != CornerLimiter::Components {
            return VelocityRange::unbounded();
        }
        let cell = cells.first as usize;
        let mut near = VelocityRange::of(mean).join(self.load_range(CellArray::<D>::OLD_RANGE, cell));
        cells.around(
            #[inline(always)]
            |other| near = near.join(self.load_range(CellArray::<D>::OLD_RANGE, other)),
        );
        for &hub in cells.hubs() {
            let range = self.hub_ranges[hub as usize];
            near = near.join(VelocityRange::between(range.low().splat(), range.high().splat()));
        }
        if !self.has_long_moves {
            return near;
        }
        let far = VelocityRange::of(mean).join(self.load_range(CellArray::<D>::CARRIED_RANGE, cell));
        let weight = (courant - V::one()).within(V::zero(), V::one());
        VelocityRange::between(blend(near.low(), far.low(), weight), blend(near.high(), far.high(), weight))
    }

    /// `max (u - from) · direction` over the old velocities `u` in the cell and across its faces, or 0.
    #[inline(always)]
    pub fn support<V: Real, M: CornerMesh<D>>(
        &self,
        meshes: &MeshPair<M, D>,
        cells: &CellLanes<M, D>,
        corners: &[CellCorner<V, D>],
        from: Point<V, D>,
        direction: Point<V, D>,
    ) -> V {
        let mut support = V::zero();
        for CellCorner { old, .. } in corners {
            support = (old.velocity - from).dot(direction).at_least(support);
        }
        let had_mass = cells.get::<V>(&self.arrays, CellArray::<D>::OLD_MEAN).is_number();
        support = support.only(had_mass);
        cells.across(
            meshes,
            #[inline(always)]
            |other, mirror| support = self.support_in(other, mirror, from, direction).at_least(support),
        );
        support
    }

    /// `(mean - from) · d + sqrt(dᵀ covariance d)` for the direction `d`, or NaN in vacuum.
    ///
    /// This takes a neighbour's corners to lie one standard deviation from their mean, as in a flow along one line.
    #[inline(always)]
    fn support_in<V: Real>(
        &self,
        cell: usize,
        mirror: Option<Point<f64, D>>,
        mut from: Point<V, D>,
        mut direction: Point<V, D>,
    ) -> V {
        if let Some(normal) = mirror {
            from = from + reflection(from, normal.splat());
            direction = direction + reflection(direction, normal.splat());
        }
        let mean = load_point(&self.arrays, CellArray::<D>::OLD_MEAN, cell);
        let variance = self.load_covariance(cell).times(direction).dot(direction);
        (mean - from).dot_add(direction, variance.at_least(V::zero()).sqrt())
    }

    /// Scales all the deviations from `mean` by the least of their [`vector_phi`].
    #[inline(always)]
    pub fn limit_vectors<V: Real, M: CornerMesh<D>>(
        &self,
        meshes: &MeshPair<M, D>,
        cells: &CellLanes<M, D>,
        mean: Point<V, D>,
        corners: &mut [CellCorner<V, D>],
    ) {
        let mut greatest = V::zero();
        for &CellCorner { deviation, .. } in &*corners {
            greatest = deviation.dot(deviation).at_least(greatest);
        }
        let mut factor = V::one();
        for &CellCorner { deviation, .. } in &*corners {
            let support = self.support(meshes, cells, corners, mean, deviation);
            factor = vector_phi(deviation, support, greatest).at_most(factor);
        }
        for corner in corners {
            corner.deviation = corner.deviation * factor;
        }
    }
}

/// Scales each component of the deviations from `mean` by Barth and Jespersen's factor for `range`.
#[inline(always)]
pub(super) fn limit_components<V: Real, const D: usize>(
    range: &VelocityRange<V, D>,
    mean: Point<V, D>,
    corners: &mut [CellCorner<V, D>],
) {
    let mut extrema = VelocityRange::of(Point::zero());
    for corner in &*corners {
        extrema = extrema.join(VelocityRange::of(corner.deviation));
    }
    let least = mean + extrema.low();
    let greatest = mean + extrema.high();
    let fits = range.clamp(least).equals(least) & range.clamp(greatest).equals(greatest);
    // Most cells fit, and division is slow.
    if fits.all() {
        return;
    }
    let factors = by_axis!(D, |axis| phi(mean[axis], range.0[axis], extrema.0[axis], V::one()));
    for CellCorner { deviation, .. } in corners {
        let limited = Point(by_axis!(D, |axis| deviation[axis] * factors[axis]));
        *deviation = Point::select(fits, *deviation, limited);
    }
}

/// `near + weight (far - near)`: exactly `near` for no weight, and never outside the two.
#[inline(always)]
fn blend<V: Real, const D: usize>(near: Point<V, D>, far: Point<V, D>, weight: V) -> Point<V, D> {
    let between =
        VelocityRange::of(near).join(VelocityRange::of(far)).clamp((far - near).mul_add(weight, near));
    Point::select(weight.positive(), between, near)
}
