//! Nodal velocity, where each corner has an equal share of its cell's mass.
//!
//! A corner's share of a piece goes to the same corner of the cell that gets it. So a node's pieces are the sums of
//! those of its cells, and what arrives is exactly its new mass. Their places are logical, with either method.

use super::buffers::{DualRings, MassRings, VelocityRings, mend};
use super::domain::{is_own, is_real};
use super::neighbours::{Around, Presence, corner_sum};
use super::places::LogicalPlaces;
use super::receive::{arriving, donor};
use super::ring::{PointRing, RingBuffer, Stretch};
use super::schedule::Ahead;
use super::stencil::{MAX_PIECES, Pitch, corner_step, piece_count, piece_step, total};
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::velocity::cooling_budget;
use crate::swept::limiter::{Reach, SlopeLimiter, is_mass};
use crate::swept::mixing::{
    Mixture, OldNode, Ranges, Slopes, affordable, is_bounded, slope_cost, vector_range, velocity_at,
};
use crate::swept::setting::Heating;
use crate::swept::unrolled::each;

/// Around a node, those that share a cell with mass with it.
#[derive(Clone, Copy)]
struct Joined<V: Real> {
    /// By the corner that the node is of the cell.
    has_mass: [V::Mask; 8],
    is_total: bool,
}

impl<V: Real, const D: usize> Presence<V, D> for Joined<V> {
    #[inline(always)]
    fn is_total(&self) -> bool {
        self.is_total
    }

    #[inline(always)]
    fn at(&self, step: [isize; D]) -> V::Mask {
        let mut is_joined = !V::everywhere();
        each!(corners::<D>, |corner| {
            let other = by_axis!(D, |axis| (corner_step::<D>(corner)[axis] + step[axis]) as usize);
            if other[0] | other[1] | other[D - 1] <= 1 {
                is_joined = is_joined | self.has_mass[corner];
            }
        });
        is_joined
    }
}

/// What the steps on nodes read besides their own rings.
#[derive(Clone, Copy)]
pub(super) struct NodeContext<'a, const D: usize, const N: usize> {
    pub pitch: Pitch<D>,
    pub has_sides: bool,
    pub limiter: SlopeLimiter,
    pub heating: Heating,
    pub kinds: &'a RingBuffer<N>,
    pub mass: &'a MassRings<D, N>,
    pub energy: &'a RingBuffer<N>,
}

/// A node's pieces lie within a quarter of the distance between its neighbours.
#[inline(always)]
pub(super) fn node_reach<V: Real, const D: usize>() -> Reach<V, D> {
    Reach(Point(by_axis!(D, |_| V::splat(0.25))))
}

/// Puts zero for what is not finite, which only a node with no mass can have.
#[inline(never)]
pub(super) fn clear_junk<const D: usize, const N: usize>(velocity: &mut PointRing<D, N>, span: Stretch) {
    for k in span.vectors::<f64>() {
        let given = velocity.at::<f64>(k);
        velocity.put(k, given.only(given.0.iter().all(|value| value.is_finite())));
    }
    mend::<N>(velocity, span);
}

impl<const D: usize, const N: usize> NodeContext<'_, D, N> {
    /// The position of the cell that has the node at `k` at one of its corners.
    #[inline(always)]
    fn cell(&self, k: isize, corner: usize) -> isize {
        k - self.pitch.of(corner_step(corner))
    }

    /// Limits the slopes of each node.
    #[inline(never)]
    pub fn limit<V: Real>(self, rings: &mut VelocityRings<D, N>, span: Stretch, ahead: [Ahead; D]) {
        let VelocityRings { old, dual, .. } = rings;
        let Self { pitch, limiter, heating, .. } = self;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let mut has_mass = [V::everywhere(); 8];
                let mut all = V::everywhere();
                let mut any = !all;
                each!(corners::<D>, |corner| {
                    has_mass[corner] = self.has_mass::<V>(k, corner);
                    all = all & has_mass[corner];
                    any = any | has_mass[corner];
                });
                dual.had_mass.set(k, V::one().only(any));

                let around = Around { k, pitch, presence: Joined::<V> { has_mass, is_total: all.all() } };
                let mut slopes = by_axis!(D, |_| Point::zero());
                let mut ranges = by_axis!(D, |component| {
                    ahead[component].fetch(span, k);
                    let input = around.limiter_input(&old[component], node_reach());
                    slopes[component] = limiter.limit(&input, true).slope;
                    input.range
                });
                if !is_bounded(limiter, heating.as_vector) {
                    let is_limited = limiter.scheme != Scheme::Unlimited;
                    slopes = around.vector_slopes(by_axis!(D, |component| &old[component]), is_limited);
                    ranges = vector_range(ranges);
                }
                each!(axes::<D>, |component| dual.ranges[component].put(k, ranges[component]));
                each!(axes::<D>, |component| dual.slopes[component].put(k, slopes[component]));
            }
            mend::<N>(dual, span);
        });
    }

    /// Cuts each node into pieces, and cuts its slopes down to what its coldest cell can pay for.
    #[inline(never)]
    pub fn cut<V: Real>(self, dual: &mut DualRings<D, N>, span: Stretch) {
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let mut masses = [V::zero(); MAX_PIECES];
                each!(pieces::<D>, |piece| {
                    masses[piece] =
                        corner_sum(&self.mass.pieces.masses[piece], self.pitch, self.cell(k, (1 << D) - 1));
                    dual.masses[piece].set(k, masses[piece]);
                });
                let total = total::<V, D>(&masses);
                let per_mass = (V::one() / total).only(is_mass(total));
                let places = LogicalPlaces::new(&masses, per_mass, node_reach());
                each!(steps, |step| dual.places[step].put(k, places.places[step]));
                if !self.heating.fixes_energy {
                    continue;
                }
                let mut coldest = V::splat(f64::MAX);
                each!(corners::<D>, |corner| {
                    let energy = self.energy.get(self.cell(k, corner));
                    coldest = V::select(self.has_mass::<V>(k, corner), coldest.at_most(energy), coldest);
                });
                let slopes = dual.slopes_at::<V>(k);
                let cost = slope_cost(&slopes, &places.covariance(&masses, per_mass));
                let (scale, cost) = affordable(cost, cooling_budget(coldest, self.heating.energy_floor));
                dual.cost.set(k, cost);
                each!(axes::<D>, |component| dual.slopes[component].put(k, slopes[component] * scale));
            }
            mend::<N>(dual, span);
        });
    }

    /// Whether the cell that has the node at `k` at one of its corners is real, and has mass.
    #[inline(always)]
    fn has_mass<V: Real>(&self, k: isize, corner: usize) -> V::Mask {
        let cell = self.cell(k, corner);
        let has_mass = self.mass.density.get::<V>(cell).positive();
        if self.has_sides { has_mass & is_real::<V>(self.kinds.get(cell)) } else { has_mass }
    }

    /// Where the nodes at `k` are of a cell that the tile writes.
    #[inline(always)]
    pub fn is_wanted<V: Real>(&self, k: isize) -> V::Mask {
        let mut greatest: V = self.kinds.get(k);
        each!(corners::<D>, |corner| greatest = greatest.at_least(self.kinds.get(self.cell(k, corner))));
        is_own(greatest)
    }

    /// Mixes the pieces that each new node gets.
    #[inline(never)]
    pub fn receive<V: Real>(self, rings: &mut VelocityRings<D, N>, span: Stretch) {
        let VelocityRings { old, dual, new } = rings;
        let pitch = self.pitch;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let node = dual.old_node::<V>(old, k);
                let reference = node.reference();
                let masses = arriving::<V, D, N>(&dual.masses, pitch, k);
                let total = total::<V, D>(&masses);
                let per_mass = (V::one() / total).only(is_mass(total));
                let has_mass = is_mass(total) & self.is_wanted::<V>(k);
                let mut arrivals = Mixture::empty();
                // In a smooth move most pieces are empty in every lane.
                each!(pieces::<D>, |piece| if piece == 0 || (masses[piece].positive() & has_mass).any() {
                    let from = donor(pitch, k, piece);
                    let deviation =
                        velocity_at(old.at(from) - reference, &dual.slopes_at(from), dual.place(from, piece));
                    arrivals.add(masses[piece] * per_mass, deviation);
                });
                let (velocity, heat) = node.mixed(
                    &arrivals,
                    has_mass,
                    #[inline(always)]
                    |_| dual.donors_ranges(pitch, k),
                );
                new.velocity.put(k, velocity);
                new.heat.set(k, heat);
            }
            mend::<N>(new, span);
        });
    }
}

impl<const D: usize, const N: usize> DualRings<D, N> {
    #[inline(always)]
    pub fn old_node<V: Real>(&self, velocity: &PointRing<D, N>, k: isize) -> OldNode<V, D> {
        let ranges = by_axis!(D, |component| self.ranges[component].at(k));
        OldNode { velocity: velocity.at(k), ranges, had_mass: self.had_mass.get::<V>(k).positive() }
    }

    /// The bounds of the nodes that give any mass to those at `k`.
    #[inline(always)]
    fn donors_ranges<V: Real>(&self, pitch: Pitch<D>, k: isize) -> Ranges<V, D> {
        let mut ranges = by_axis!(D, |_| Range::empty());
        for piece in 0..piece_count(D) {
            let from = donor(pitch, k, piece);
            let gives = self.masses[piece].get::<V>(from).positive();
            ranges = by_axis!(D, |axis| Range::select(
                gives,
                ranges[axis].join(self.ranges[axis].at(from)),
                ranges[axis]
            ));
        }
        ranges
    }

    #[inline(always)]
    pub fn slopes_at<V: Real>(&self, k: isize) -> Slopes<V, D> {
        by_axis!(D, |component| self.slopes[component].at(k))
    }

    #[inline(always)]
    pub fn place<V: Real>(&self, k: isize, piece: usize) -> Point<V, D> {
        let step = piece_step::<D>(piece);
        Point(by_axis!(D, |axis| self.places[(step[axis] + 1) as usize][axis].get(k)))
    }
}
