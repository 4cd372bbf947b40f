//! Momentum on the dual mesh: what slopes of velocity cost, and what mixing turns into heat.
//!
//! A node's mass is cut into pieces, each with the velocity `u + s z` for the slopes `s` and its place `z`. With
//! `C = Σ share z zᵀ`, and `d` the velocity of an arriving piece less the node's old one:
//!
//! ```text
//! cost = Σ s · C s / 2                         over the components; the old cells' internal energy pays it
//! u'   = u + Σ share d
//! heat = (Σ share |d|² - |Σ share d|²) / 2     which the new cells get
//! ```
//!
//! So total energy is exact, heat is the same in every frame, and no cell is cooled below its floor.

use super::limiter::{SlopeLimiter, is_beyond};
use super::unrolled::each;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::symmetric::Symmetric;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::velocity::vector_phi;

/// A corner with no mass, as on the axis of an area-weighted host, borrows a neighbour's share to find what velocity
/// would reach it. That counts this little, so it decides only at a node that has nothing else.
pub(crate) const BORROWED: f64 = 1.0 / (1u128 << 100) as f64;

/// Where components have no bounds, their ranges are this many times wider than the values around.
const FAR: f64 = 1024.0;

/// Corners whose shares are within this of their targets pass nothing on.
const SHARE_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The slope of each component of velocity.
pub(super) type Slopes<V, const D: usize> = [Point<V, D>; D];

/// The bounds on each component.
pub(super) type Ranges<V, const D: usize> = [Range<V>; D];

/// A corner's share of its cell's mass. The host's is negated if it is only borrowed, and then counts if it `borrows`.
#[inline(always)]
pub(super) fn share_of<V: Real>(share: V, borrows: bool) -> V {
    if borrows { share.abs() } else { share.at_least(V::zero()) }
}

/// `u + s z`.
#[inline(always)]
pub(super) fn velocity_at<V: Real, const D: usize>(
    velocity: Point<V, D>,
    slopes: &Slopes<V, D>,
    place: Point<V, D>,
) -> Point<V, D> {
    Point(by_axis!(D, |component| slopes[component].dot_add(place, velocity[component])))
}

/// The kinetic energy per mass that slopes add, for pieces whose places have this covariance.
#[inline(always)]
pub(super) fn slope_cost<V: Real, const D: usize>(slopes: &Slopes<V, D>, covariance: &Symmetric<V, D>) -> V {
    Point::<V, D>(by_axis!(D, |component| covariance.times(slopes[component]).dot(slopes[component]))).sum()
        * 0.5
}

/// The factor on slopes that keeps their cost within a budget, and the cost that is left.
#[inline(always)]
pub(super) fn affordable<V: Real>(cost: V, budget: V) -> (V, V) {
    let budget = budget.at_least(V::zero());
    let is_dear = budget.lt(cost);
    if is_dear.any() {
        (V::select(is_dear, (budget / cost).sqrt(), V::one()), cost.at_most(budget))
    } else {
        (V::one(), cost)
    }
}

/// Ranges that bind only where a vector is uniform, which they then keep exactly.
#[inline(always)]
pub(super) fn vector_range<V: Real, const D: usize>(ranges: Ranges<V, D>) -> Ranges<V, D> {
    let margin = Point::<V, D>(by_axis!(D, |axis| ranges[axis].high - ranges[axis].low)).sum() * FAR;
    by_axis!(D, |axis| Range { low: ranges[axis].low - margin, high: ranges[axis].high + margin })
}

/// The MC limiter for a vector along one line, which turns with the problem. `step` is the change of the vector on
/// one side, and `central` the mean of that and the change on the other.
#[inline(always)]
pub(super) fn line_factor<V: Real, const D: usize>(
    step: Point<V, D>,
    central: Point<V, D>,
    greatest: V,
) -> V {
    let along = step.dot(central);
    let other = central.dot(central).mul_add(V::splat(2.0), -along);
    vector_phi(central, along.at_most(other) * 2.0, greatest)
}

/// Whether the components of a nodal velocity keep to the range of their old values.
#[inline(always)]
pub(super) fn is_bounded(limiter: SlopeLimiter, as_vector: bool) -> bool {
    limiter.scheme == Scheme::Uniform || !(as_vector || limiter.scheme == Scheme::Unlimited)
}

/// Sums over pieces, of their shares of some mass and of their velocities less a reference.
#[derive(Clone, Copy)]
pub(super) struct Mixture<V, const D: usize> {
    pub mass: V,
    pub momentum: Point<V, D>,
    /// `Σ share |d|²`.
    pub squares: V,
}

impl<V: Real, const D: usize> Mixture<V, D> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self { mass: V::zero(), momentum: Point::zero(), squares: V::zero() }
    }

    #[inline(always)]
    pub fn add(&mut self, share: V, deviation: Point<V, D>) {
        let momentum = deviation * share;
        self.mass = self.mass + share;
        self.momentum = self.momentum + momentum;
        self.squares = momentum.dot_add(deviation, self.squares);
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { mass: self.mass * factor, momentum: self.momentum * factor, squares: self.squares * factor }
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: V, term: Self) -> Self {
        Self {
            mass: self.mass.mul_add(factor, term.mass),
            momentum: self.momentum.mul_add(factor, term.momentum),
            squares: self.squares.mul_add(factor, term.squares),
        }
    }

    /// The same pieces, about a reference that is lower by `shift`.
    #[inline(always)]
    fn shifted(self, shift: Point<V, D>) -> Self {
        let momentum = shift.mul_add(self.mass, self.momentum);
        Self { mass: self.mass, momentum, squares: shift.dot_add(momentum + self.momentum, self.squares) }
    }
}

/// A node before a step.
pub(super) struct OldNode<V: Real, const D: usize> {
    pub velocity: Point<V, D>,
    pub ranges: Ranges<V, D>,
    pub had_mass: V::Mask,
}

impl<V: Real, const D: usize> OldNode<V, D> {
    /// What the velocities of arriving pieces are measured from.
    #[inline(always)]
    pub fn reference(&self) -> Point<V, D> {
        self.velocity.only(self.had_mass)
    }

    /// The new velocity and the heat per mass, from pieces whose shares add up to 1 wherever there is mass. Elsewhere
    /// the node keeps its velocity. `donors` gives the ranges of the nodes that can feed it, in the lanes that need them.
    #[inline(always)]
    pub fn mixed(
        &self,
        arrivals: &Mixture<V, D>,
        has_mass: V::Mask,
        donors: impl FnOnce(V::Mask) -> Ranges<V, D>,
    ) -> (Point<V, D>, V) {
        let gain = arrivals.momentum;
        let mean = self.reference() + gain;
        let mut heat = (arrivals.squares - gain.dot(gain)).at_least(V::zero());
        let mut is_far = !self.had_mass;
        each!(axes::<D>, |axis| is_far = is_far | is_beyond(mean[axis], self.ranges[axis]));
        is_far = is_far & has_mass;

        let mut ranges = self.ranges;
        if is_far.any() {
            let donors = donors(is_far);
            ranges = by_axis!(D, |axis| Range::select(is_far, donors[axis], ranges[axis]));
            // Measured from zero, a uniform flow would leave the rounding of its square as heat.
            let widths = Point::<V, D>(by_axis!(D, |axis| ranges[axis].high - ranges[axis].low));
            heat = V::select(self.had_mass, heat, heat.at_most(widths.dot(widths)));
        }
        let velocity = Point(by_axis!(D, |axis| {
            let new = mean[axis].within(ranges[axis].low, ranges[axis].high);
            V::select(has_mass & !new.equals(self.velocity[axis]), new, self.velocity[axis])
        }));
        (velocity, (heat * 0.5).only(has_mass))
    }
}

/// A corner of a new cell, while its share of the cell's mass is brought to what the host asks.
#[derive(Clone, Copy)]
pub(super) struct Reservoir<V, const D: usize> {
    /// In shares of the cell's mass.
    pub content: Mixture<V, D>,
    pub reference: Point<V, D>,
    pub target: V,
    /// Along the edge to the next corner.
    flow: V,
    /// The parts of all that it has and gets that go to the next corner and to the one before.
    passed_on: [V; 2],
    gained: Mixture<V, D>,
}

impl<V: Real, const D: usize> Reservoir<V, D> {
    #[inline(always)]
    pub fn new(reference: Point<V, D>, target: V) -> Self {
        let zero = V::zero();
        let empty = Mixture::empty();
        Self { content: empty, reference, target, flow: zero, passed_on: [zero, zero], gained: empty }
    }
}

/// Passes mass along the edges of a polygon until each corner has its target. With `z_k` the excess at corner `k`:
///
/// ```text
/// flow_k = z_0 + ... + z_k - circulation           from corner k to k + 1
/// Σ flow_k / (target_k + target_(k+1)) = 0         which fixes the circulation
/// ```
///
/// If the shares of a quadrilateral are a product of one factor for each axis, an excess along one axis then moves
/// only along it. A corner passes on a sample of what it had and what it gets, so velocity keeps its bounds.
#[inline(always)]
pub(super) fn rebalance<V: Real, const D: usize>(
    corners: &mut [Reservoir<V, D>],
    has_mass: V::Mask,
    borrows: bool,
) {
    let count = corners.len();
    if borrows {
        // Borrowed shares do not add up to 1.
        let mut sums = [V::zero(), V::zero()];
        for corner in &*corners {
            sums = [sums[0] + corner.content.mass, sums[1] + corner.target];
        }
        let scale = sums[0] / sums[1];
        for corner in &mut *corners {
            corner.target = corner.target * scale;
        }
    }
    let mut worst = V::zero();
    for corner in &*corners {
        worst = (corner.content.mass - corner.target).abs().at_least(worst);
    }
    let is_off = has_mass & V::splat(SHARE_ROUNDING).lt(worst);
    if !is_off.any() {
        return;
    }

    let mut excess = V::zero();
    let mut weighted = V::zero();
    let mut resistances = V::zero();
    for k in 0..count {
        let next = if k + 1 == count { 0 } else { k + 1 };
        let resistance = V::one() / (corners[k].target + corners[next].target).at_least(V::splat(BORROWED));
        excess = excess + (corners[k].content.mass - corners[k].target);
        corners[k].flow = excess;
        weighted = excess.mul_add(resistance, weighted);
        resistances = resistances + resistance;
    }
    let circulation = weighted / resistances;
    let mut behind = (corners[count - 1].flow - circulation).only(is_off);
    for corner in &mut *corners {
        let ahead = (corner.flow - circulation).only(is_off);
        let out = [ahead.at_least(V::zero()), (-behind).at_least(V::zero())];
        let held = corner.content.mass + (out[0] - ahead) + (out[1] + behind);
        let per_mass = V::one() / held.at_least(out[0] + out[1]).at_least(V::splat(f64::MIN_POSITIVE));
        corner.passed_on = [out[0] * per_mass, out[1] * per_mass];
        corner.gained = Mixture::empty();
        behind = ahead;
    }

    // No flow goes right round, so after one lap in either direction what is being passed on is known.
    for direction in 0..2 {
        let mut passing = Mixture::empty();
        let mut reference = corners[0].reference;
        for step in 0..2 * count {
            let k = if step < count { step } else { step - count };
            let corner = &mut corners[if direction == 0 { k } else { count - 1 - k }];
            passing = passing.shifted(reference - corner.reference);
            if step >= count {
                corner.gained = passing.mul_add(V::one(), corner.gained);
            }
            passing = passing.mul_add(V::one(), corner.content).scaled(corner.passed_on[direction]);
            reference = corner.reference;
        }
    }
    for corner in corners {
        let kept = (V::one() - corner.passed_on[0] - corner.passed_on[1]).at_least(V::zero());
        corner.content = corner.gained.mul_add(V::one(), corner.content).scaled(kept);
    }
}
