//! Nodal velocity, where each corner has an equal share of its cell's mass.
//!
//! A corner's share of a piece goes to the same corner of the cell that gets it. So a node's pieces are the sums of
//! those of its cells, and what arrives is exactly its new mass. Their places are logical, with either method.

use std::ops::Range as Span;

use super::buffers::{DualRings, MassRings, VelocityRings, mend};
use super::domain::{is_own, is_real};
use super::donate::total;
use super::neighbours::{Around, Presence};
use super::places::LogicalPlaces;
use super::receive::{arriving, donor, donors_range};
use super::ring::{PointRing, RingBuffer, vectors};
use super::schedule::Ahead;
use super::stencil::{MAX_PIECES, Pitch, corner_step, piece_step};
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::velocity::cooling_budget;
use crate::swept::limiter::{Reach, SlopeLimiter, is_mass};
use crate::swept::mixing::{
    Mixture, OldNode, Slopes, affordable, is_bounded, slope_cost, vector_range, velocity_at,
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
pub(super) struct NodeContext<'a, const D: usize, const N: usize> {
    pub pitch: Pitch<D>,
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
pub(super) fn clear_junk<const D: usize, const N: usize>(velocity: &mut PointRing<D, N>, span: Span<isize>) {
    for k in span.clone() {
        let given = velocity.at::<f64>(k);
        velocity.put(k, given.only(given.0.iter().all(|value| value.is_finite())));
    }
    mend::<N>(velocity, &span);
}

impl<const D: usize, const N: usize> NodeContext<'_, D, N> {
    /// The position of the cell that has the node at `k` at one of its corners.
    #[inline(always)]
    fn cell(&self, k: isize, corner: usize) -> isize {
        k - self.pitch.of(corner_step(corner))
    }

    /// Limits the slopes of each node. With `has_pieces`, it also cuts the node and finds what its slopes cost.
    #[inline(never)]
    pub fn donate<V: Real>(
        &self,
        rings: &mut VelocityRings<D, N>,
        has_pieces: bool,
        span: Span<isize>,
        ahead: [Ahead; D],
    ) {
        let VelocityRings { old, dual, .. } = rings;
        let Self { pitch, limiter, heating, .. } = *self;
        kernel!(V, || {
            for k in vectors::<V>(&span) {
                let mut has_mass = [V::everywhere(); 8];
                let mut all = V::everywhere();
                let mut any = !all;
                each!(corners::<D>, |corner| {
                    let cell = self.cell(k, corner);
                    has_mass[corner] =
                        self.mass.density.get::<V>(cell).positive() & is_real::<V>(self.kinds.get(cell));
                    all = all & has_mass[corner];
                    any = any | has_mass[corner];
                });
                dual.had_mass.set(k, V::one().only(any));

                let around = Around { k, pitch, presence: Joined::<V> { has_mass, is_total: all.all() } };
                let mut slopes = by_axis!(D, |_| Point::zero());
                let mut ranges = by_axis!(D, |component| {
                    ahead[component].fetch(k - span.start);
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
                if has_pieces {
                    slopes = self.cut(dual, k, slopes, &has_mass);
                }
                each!(axes::<D>, |component| dual.slopes[component].put(k, slopes[component]));
            }
        });
        mend::<N>(dual, &span);
    }

    /// Stores the pieces of the nodes at `k`, and the cost of their slopes. Returns the slopes that can be paid for.
    #[inline(always)]
    fn cut<V: Real>(
        &self,
        dual: &mut DualRings<D, N>,
        k: isize,
        slopes: Slopes<V, D>,
        has_mass: &[V::Mask; 8],
    ) -> Slopes<V, D> {
        let mut masses = [V::zero(); MAX_PIECES];
        each!(pieces::<D>, |piece| {
            each!(corners::<D>, |corner| {
                let mass = self.mass.pieces.masses[piece].get(self.cell(k, corner));
                masses[piece] = if corner == 0 { mass } else { masses[piece] + mass };
            });
            dual.masses[piece].set(k, masses[piece]);
        });
        let total = total::<V, D>(&masses);
        let per_mass = (V::one() / total).only(is_mass(total));
        let places = LogicalPlaces::new(&masses, per_mass, node_reach());
        for (ring, place) in dual.places.iter_mut().zip(places.0) {
            ring.put(k, place);
        }
        if !self.heating.fixes_energy {
            return slopes;
        }
        let mut coldest = V::splat(f64::MAX);
        each!(corners::<D>, |corner| {
            coldest =
                V::select(has_mass[corner], coldest.at_most(self.energy.get(self.cell(k, corner))), coldest);
        });
        let cost = slope_cost(&slopes, &places.covariance(&masses, per_mass));
        let (scale, cost) = affordable(cost, cooling_budget(coldest, self.heating.energy_floor));
        dual.cost.set(k, cost);
        by_axis!(D, |component| slopes[component] * scale)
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
    pub fn receive<V: Real>(&self, rings: &mut VelocityRings<D, N>, span: Span<isize>) {
        let VelocityRings { old, dual, new } = rings;
        let pitch = self.pitch;
        kernel!(V, || {
            for k in vectors::<V>(&span) {
                let node = dual.old_node::<V>(old, k);
                let reference = node.reference();
                let mut shares = arriving::<V, D, N>(&dual.masses, pitch, k);
                let total = total::<V, D>(&shares);
                let per_mass = (V::one() / total).only(is_mass(total));
                let mut arrivals = Mixture::empty();
                each!(pieces::<D>, |piece| {
                    let from = donor(pitch, k, piece);
                    let place = dual.place(from, piece);
                    shares[piece] = shares[piece] * per_mass;
                    arrivals.add(
                        shares[piece],
                        velocity_at(old.at(from) - reference, &dual.slopes_at(from), place),
                    );
                });
                let (velocity, heat) = node.mixed(
                    &arrivals,
                    is_mass(total) & self.is_wanted::<V>(k),
                    #[inline(always)]
                    || by_axis!(D, |component| donors_range(&dual.ranges[component], &shares, pitch, k)),
                );
                new.velocity.put(k, velocity);
                new.heat.set(k, heat);
            }
        });
        mend::<N>(new, &span);
    }
}

impl<const D: usize, const N: usize> DualRings<D, N> {
    #[inline(always)]
    pub fn old_node<V: Real>(&self, velocity: &PointRing<D, N>, k: isize) -> OldNode<V, D> {
        let ranges = by_axis!(D, |component| self.ranges[component].at(k));
        OldNode { velocity: velocity.at(k), ranges, had_mass: self.had_mass.get::<V>(k).positive() }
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
