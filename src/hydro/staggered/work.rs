//! The arrays that the steps of a staggered remap pass to one another.

use super::corners::CellCorner;
use crate::arrays::work::WorkArrays;
use crate::base::lanes::Real;
use crate::cell_loop::cells::{CellLanes, load_point};
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::point::Point;
use crate::hydro::corner_weights::CornerWeights;
use crate::hydro::fluid::Fluid;
use crate::mesh::view::Mesh;
use crate::reconstruct::state::StateLayout;

/// The numbers of the work arrays by cell. The first are the tracers of [`StateLayout`], in its order.
///
/// A velocity takes `D` arrays, a gradient `D²`, and a range `2 D`: its least velocity, and then its greatest.
pub(super) struct CellArray<const D: usize>;

impl<const D: usize> CellArray<D> {
    const TRACERS: StateLayout<D> = StateLayout { has_gradient: true, has_bounds: true };

    /// These three are carried in place.
    pub const MEAN: usize = StateLayout::<D>::VELOCITY.start;
    pub const KINETIC: usize = StateLayout::<D>::KINETIC;
    pub const GRADIENT: usize = Self::TRACERS.gradient().start;

    /// These two are carried from the host's arrays.
    pub const ENERGY: usize = StateLayout::<D>::ENERGY;
    pub const DENSITY: usize = Self::OLD_RANGE + 2 * D;

    /// The first is carried to the second, if any cell moves far.
    pub const OLD_RANGE: usize = Self::TRACERS.count();
    pub const CARRIED_RANGE: usize = Self::TRACERS.bounds().start;

    pub const COUNT: usize = Self::DENSITY + 1;

    /// The vector limiter needs neither range. It has their memory for the statistics of the old velocities.
    pub const OLD_MEAN: usize = Self::CARRIED_RANGE;
    pub const OLD_VARIANCES: usize = Self::OLD_MEAN + D;
    pub const OLD_COVARIANCES: usize = Self::OLD_VARIANCES + D;

    /// The new mass has the memory of the kinetic energy, once that has been used.
    pub const MASS: usize = Self::KINETIC;
}

/// Each corner's share of its cell's mass.
#[derive(Clone, Copy)]
pub(crate) enum CornerShares<'a> {
    Equal,
    /// From corner masses: one corner array, in which the new shares replace the old.
    Remapped(WorkArrays<'a>),
    /// The two corner arrays of [`CornerWeights`].
    Given(WorkArrays<'a>),
}

impl CornerShares<'_> {
    /// The old share of the corner in `slot`, of a cell that has `count`.
    #[inline(always)]
    pub fn before<V: Real>(&self, slot: usize, count: usize) -> V {
        self.load(CornerWeights::OLD, slot, count)
    }

    /// The new share.
    #[inline(always)]
    pub fn after<V: Real>(&self, slot: usize, count: usize) -> V {
        self.load(CornerWeights::NEW, slot, count)
    }

    #[inline(always)]
    fn load<V: Real>(&self, given: usize, slot: usize, count: usize) -> V {
        match self {
            Self::Equal => V::splat(1.0 / count as f64),
            Self::Remapped(shares) => shares.load(0, slot),
            Self::Given(shares) => shares.load(given, slot),
        }
    }
}

/// The state and the work arrays of one staggered remap.
pub(super) struct StaggeredArrays<'a, const D: usize> {
    pub fluid: Fluid<'a, D>,
    pub shares: CornerShares<'a>,
    /// Numbered by [`CellArray`].
    pub cells: WorkArrays<'a>,
    /// The new velocity of each corner.
    pub corner_velocity: WorkArrays<'a>,
    /// What stands for each corner's new share in the mean at its node, if a share may be 0.
    pub corner_weight: Option<WorkArrays<'a>>,
    /// The kinetic energy per mass that each node loses.
    pub node_heat: WorkArrays<'a>,
}

impl<const D: usize> StaggeredArrays<'_, D> {
    #[inline(always)]
    pub fn corner_velocity<V: Real>(&self, slot: usize) -> Point<V, D> {
        load_point(&self.corner_velocity, 0, slot)
    }

    #[inline(always)]
    pub fn set_corner_velocity<V: Real, M: CornerMesh<D>>(
        &self,
        cells: &Exclusive<CellLanes<M, D>>,
        corner: usize,
        velocity: Point<V, D>,
    ) {
        for axis in 0..D {
            cells.set_corner(&self.corner_velocity, axis, corner, velocity[axis]);
        }
    }

    /// Fills in the old state of each corner, and its new position. Returns the old density.
    #[inline(always)]
    pub fn load_corners<V: Real, M: CornerMesh<D>>(
        &self,
        old: &Mesh<M, D>,
        new: &Mesh<M, D>,
        cells: &CellLanes<M, D>,
        corners: &mut [CellCorner<V, D>],
    ) -> V {
        let density: V = cells.read(&self.fluid.density.reader());
        let count = corners.len();
        for (k, corner) in corners.iter_mut().enumerate() {
            corner.old.position = cells.position(old, k);
            corner.old.share = self.shares.before(cells.slot(k), count);
            corner.old.velocity = self.fluid.velocity(cells.node_at(k)).only(density.positive());
            corner.new.position = cells.position(new, k);
        }
        density
    }
}
