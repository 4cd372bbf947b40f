//! Keeps a radial flow radial in the [`Sector`]s of a polar grid in r-z.
//!
//! In the plane, the tangential errors of the two wedges at a node cancel. In r-z their masses differ, so each corner
//! must itself move along its leg. With `U_k` a velocity along `along`, and `σ_k = ±1` for the two legs:
//!
//! ```text
//! u_k = U_k (along + σ_k tangent across)
//! ```
//!
//! If the legs share the mass in the same ratio at both ends, the mean of these is the mean of `U_k`, times a vector
//! that is fixed along the wedge. The remap of that mean keeps its direction, and so the new corners can have this form
//! too, with the momentum that was carried. Only the difference of `U` between the ends is free, and it alone is limited.
//!
//! This takes the place of the general deviations as far as the flow in a cell is radial and its legs do not turn.

use super::bounds::CornerLimiter;
use super::corners::{CellCorner, CornerGeometry};
use super::work::{CellArray, StaggeredArrays};
use crate::base::range::Range;
use crate::cell_loop::cells::CellLanes;
use crate::geometry::point::Point;
use crate::geometry::sector::{Sector, fade};
use crate::hydro::fluid::Fluid;
use crate::mesh::adjacency::Across;
use crate::mesh::pair::MeshPair;
use crate::reconstruct::velocity::{affordable, kinetic, vector_phi};

/// Over this range a flow stops being radial: the rest of its velocity, over `tangent` times its speed. For a uniform
/// flow that is at least 2/3.
const NOT_RADIAL: [f64; 2] = [0.1, 0.4];

/// What was in a cell or beside it counts for less below this share of the cell's new density.
const LIGHT: f64 = 1e-3;

/// An end with less than this share of its cell's mass is divided between the legs as the whole cell is.
const MASSLESS: f64 = 1e-12;

/// The old state of a sector and of the cells beside it.
struct OldSector<'a, M, const D: usize> {
    fluid: &'a Fluid<'a, D>,
    topology: &'a M,
    cell: &'a CellLanes<'a, M, D>,
    /// In the host's axes.
    along: Point<f64, D>,
    across: Point<f64, D>,
    tangent: f64,
    new_density: f64,
}

/// One end of a sector, before the remap.
#[derive(Clone, Copy)]
struct End {
    /// Its corners on the two legs, which at a triangle's apex are one.
    corners: [usize; 2],
    /// The cell across it.
    neighbour: Option<u32>,
    /// From 0 if there was no mass on either side of it, to 1. The fields below have it as a factor.
    presence: f64,
    /// The magnitude of its nodes' mean `U`.
    speed: f64,
    /// By how much faster than in a radial flow each of its nodes leaves the bisector.
    spreading: f64,
    /// The magnitude of all in its nodes' velocities that is not radial.
    rest: f64,
}

impl<M: CornerGeometry<D>, const D: usize> OldSector<'_, M, D> {
    fn density(&self, cell: u32) -> f64 {
        self.fluid.density.reader().get(self.topology.position(cell))
    }

    fn presence(&self, density: f64) -> f64 {
        (density / (LIGHT * self.new_density)).min(1.0)
    }

    #[inline(always)]
    fn end(&self, corners: [usize; 2], face: usize) -> End {
        let neighbour = match self.topology.across(self.cell.first.into(), face) {
            Across::Cell(image) if corners[0] != corners[1] => Some(image.cell),
            _ => None,
        };
        let presence =
            self.presence(self.density(self.cell.first) + neighbour.map_or(0.0, |cell| self.density(cell)));
        let [first, second] =
            corners.map(|k| self.fluid.velocity::<f64>(self.cell.node_at(k)).only(presence > 0.0));
        let speed = 0.5 * (first + second).dot(self.along);
        let spreading = 0.5 * (second - first).dot(self.across) - self.tangent * speed;
        let skewed = (second - first).dot(self.along).abs() + (first + second).dot(self.across).abs();
        End {
            corners,
            neighbour,
            presence,
            speed: presence * speed.abs(),
            spreading: presence * spreading,
            rest: presence * (2.0 * spreading.abs() + skewed),
        }
    }

    /// The range of the velocity along `direction`, at the nodes of the cell and of those across its ends.
    #[inline(always)]
    fn speeds(&self, ends: &[End; 2], direction: Point<f64, D>) -> Range {
        let mut speeds = Range::empty();
        for cell in [Some(self.cell.first), ends[0].neighbour, ends[1].neighbour].into_iter().flatten() {
            if self.density(cell) > 0.0 {
                let cell = CellLanes::single(self.topology, cell);
                for k in 0..cell.corner_count() {
                    speeds.include(self.fluid.velocity::<f64>(cell.node_at(k)).dot(direction));
                }
            }
        }
        speeds
    }
}

/// A radial flow in one cell. Directions are those of the new cell, in the host's axes.
pub(super) struct RadialFlow<const D: usize> {
    /// From 1 for a flow that is radial to 0 for one that is not.
    pub weight: f64,
    pub along: Point<f64, D>,
    pub across: Point<f64, D>,
    tangent: f64,
    ends: [End; 2],
    /// Of the old `U` at the nodes of the cell, and of those across its ends.
    speeds: Range,
    /// `σ_k` at a triangle's apex: the mean over the other end, so that the apex does not turn the cell's mean.
    apex_side: f64,
    /// How far the legs keep their ratio of the mass, whatever the flow. It is less if mass crosses them.
    split_kept: f64,
}

impl<const D: usize> RadialFlow<D> {
    /// `None` unless the cell is a sector on both meshes, and has mass on the new. The corners have been loaded.
    #[inline(always)]
    pub fn find<M: CornerGeometry<D>>(
        work: &StaggeredArrays<D>,
        meshes: &MeshPair<M, D>,
        cell: &CellLanes<M, D>,
        corners: &[CellCorner<f64, D>],
    ) -> Option<Self> {
        let (old, order) = Sector::of_cell(corners.len(), |k| corners[k].old.position)?;
        let (new, new_order) = Sector::of_cell(corners.len(), |k| corners[k].new.position)?;
        let new_density: f64 = cell.get(&work.cells, CellArray::<D>::DENSITY);
        if order != new_order || old.is_turned != new.is_turned || new_density == 0.0 {
            return None;
        }
        let before = OldSector {
            fluid: &work.fluid,
            topology: &meshes.topology,
            cell,
            along: meshes.frame.host_direction(old.along),
            across: meshes.frame.host_direction(old.across),
            tangent: old.tangent,
            new_density,
        };
        let corner = |k: usize| order[(k + usize::from(old.is_turned)) % 4];
        let ends =
            [before.end([corner(0), corner(3)], corner(3)), before.end([corner(1), corner(2)], corner(1))];
        let presence = ends[0].presence.max(ends[1].presence);

        let along = meshes.frame.host_direction(new.along);
        let across = meshes.frame.host_direction(new.across);
        let mean = cell.get_point::<f64>(&work.cells, CellArray::<D>::MEAN);
        let speed = (ends[0].speed + ends[1].speed) / presence + mean.dot(along).abs();
        let outside_legs = (mean.dot(across).abs() - (new.tangent * mean.dot(along)).abs()).max(0.0);
        let rest = (ends[0].rest + ends[1].rest) / presence + outside_legs;
        let turn = old.across.dot(new.along).abs() + (new.tangent - old.tangent).abs();
        let shape = old.weight.min(new.weight);
        let outer = ends[1].corners.map(|k| corners[k].old.share);
        Some(Self {
            weight: shape * presence * fade((rest / speed + turn) / new.tangent.abs(), NOT_RADIAL),
            along,
            across,
            tangent: new.tangent,
            ends,
            speeds: before.speeds(&ends, along),
            apex_side: (outer[1] - outer[0]) / (outer[1] + outer[0] + MASSLESS),
            split_kept: shape
                * before.presence(before.density(cell.first))
                * (1.0 - turn / new.tangent.abs()).max(0.0),
        })
    }

    /// Which end a corner is at.
    #[inline(always)]
    fn end_of(&self, corner: usize) -> usize {
        usize::from(self.ends[1].corners.contains(&corner))
    }

    /// Whether a corner is a triangle's apex.
    #[inline(always)]
    pub fn is_apex(&self, corner: usize) -> bool {
        self.ends[0].corners == [corner; 2]
    }

    /// `σ_k`.
    #[inline(always)]
    fn side(&self, corner: usize) -> f64 {
        let [first, second] = self.ends[self.end_of(corner)].corners;
        if first == second {
            self.apex_side
        } else {
            f64::from(corner == second) - f64::from(corner == first)
        }
    }

    /// A corner's velocity for `U = 1`.
    #[inline(always)]
    pub fn ray(&self, corner: usize) -> Point<f64, D> {
        self.across.mul_add(self.side(corner) * self.tangent, self.along)
    }

    /// The mean deviation at each end.
    #[inline(always)]
    pub fn at_ends(&self, corners: &[CellCorner<f64, D>]) -> [Point<f64, D>; 2] {
        self.ends.map(|End { corners: [first, second], .. }| {
            (corners[first].deviation + corners[second].deviation) * 0.5
        })
    }

    /// Divides the new share of each end between the legs as the old one was.
    #[inline(always)]
    pub fn keep_split(&self, corners: &mut [CellCorner<f64, D>]) {
        let tilt: f64 = corners.iter().enumerate().map(|(k, corner)| self.side(k) * corner.old.share).sum();
        for End { corners: [first, second], .. } in
            self.ends.into_iter().filter(|end| end.corners[0] != end.corners[1])
        {
            let old = [corners[first].old.share, corners[second].old.share];
            let new = [corners[first].new.share, corners[second].new.share];
            let own_tilt = (old[1] - old[0] + MASSLESS * tilt) / (old[1] + old[0] + MASSLESS);
            let moved = 0.5 * (own_tilt * (new[1] + new[0]) - (new[1] - new[0])) * self.split_kept;
            corners[first].new.share -= moved;
            corners[second].new.share += moved;
        }
    }

    /// The [`vector_phi`] of a change of `U` from `start`.
    #[inline(always)]
    pub fn phi(&self, limiter: CornerLimiter, start: f64, change: f64, greatest: f64) -> f64 {
        if limiter == CornerLimiter::None {
            return 1.0;
        }
        let room = if change > 0.0 { self.speeds.high - start } else { self.speeds.low - start };
        vector_phi(self.along * change, room * change, greatest * greatest)
    }

    /// Blends the deviations, which have been limited, with those of a radial flow about the same `mean`.
    ///
    /// `unlimited` is what [`at_ends`](Self::at_ends) gave before the limit, and `available` is the most kinetic energy
    /// that the deviations may have. What a radial flow lacks is kept as the general limiter left it.
    #[inline(always)]
    pub fn revise(
        &self,
        limiter: CornerLimiter,
        corners: &mut [CellCorner<f64, D>],
        mean: Point<f64, D>,
        unlimited: [Point<f64, D>; 2],
        available: f64,
    ) {
        if self.weight == 0.0 {
            return;
        }
        let limited = self.at_ends(corners);
        let rises = unlimited.map(|deviation| deviation.dot(self.along));
        let mut fixed = [Point::zero(); 4];
        let mut free = [Point::zero(); 4];
        let mut fixed_mean = Point::zero();
        let mut free_mean = Point::zero();
        for (k, CellCorner { new, deviation, .. }) in corners.iter().enumerate() {
            let end = self.end_of(k);
            let spreading = self.tangent * mean.dot(self.along) + self.ends[end].spreading;
            let lateral = limited[end].dot(self.across) + self.side(k) * spreading;
            fixed[k] = self.along.mul_add((*deviation - limited[end]).dot(self.along), self.across * lateral);
            free[k] = self.ray(k) * rises[end];
            fixed_mean = fixed[k].mul_add(new.share, fixed_mean);
            free_mean = free[k].mul_add(new.share, free_mean);
        }

        let start = (mean - fixed_mean).dot(self.along);
        let changes = rises.map(|rise| rise - free_mean.dot(self.along));
        let greatest = changes[0].abs().max(changes[1].abs());
        let [first, second] = changes.map(|change| self.phi(limiter, start, change, greatest));

        let mut spare = available;
        let mut product = 0.0;
        let mut needed = 0.0;
        for (k, CellCorner { new, .. }) in corners.iter().enumerate() {
            fixed[k] = fixed[k] - fixed_mean;
            free[k] = free[k] - free_mean;
            spare -= new.share * kinetic(fixed[k]);
            product += new.share * fixed[k].dot(free[k]);
            needed += new.share * kinetic(free[k]);
        }
        let factor = first.min(second).min(affordable(product, needed, spare));
        for (k, CellCorner { deviation, .. }) in corners.iter_mut().enumerate() {
            *deviation = (free[k].mul_add(factor, fixed[k]) - *deviation).mul_add(self.weight, *deviation);
        }
    }
}
