//! What a piece of an old cell carries, and how a new cell adds its pieces up.
//!
//! Density is linear about an old cell's centroid, and a tracer about its centre of mass, so that each
//! integrates to the cell's total. A new value is then an average of old profiles with weights that are
//! never negative. It can leave their range only by rounding, which a last clamp removes.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::moments::{Moments, Shape};
use crate::mesh::point::Point;
use crate::reconstruct::limiter::Profile;

/// Beside vacuum a sharp limiter takes a parcel's density to zero, give or take this share of its donor's.
/// Left in, that rounding would decide whether a new cell has mass, and so has tracers.
const TRACE: f64 = 128.0 * f64::EPSILON;

/// A cell's centre of mass, from its centroid.
#[inline(always)]
pub(super) fn centre_of_mass<V: Real>(shape: &Shape<V>, density: &Profile<V>) -> Point<V> {
    shape.spread.times(density.slope) * (V::one() / density.mean.at_least(V::splat(f64::MIN_POSITIVE)))
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Parcel<V = f64> {
    pub volume: V,
    /// The integral of the quantity per volume: for a density, the mass.
    pub amount: V,
    /// The first moment of the mass about the donor's centre of mass.
    pub moment: Point<V>,
}

impl<V: Real> Parcel<V> {
    /// `piece` and `centre`, the centre of mass, are taken from the donor's centroid.
    #[inline(always)]
    pub fn of(piece: &Moments<V>, base: &Profile<V>, centre: Point<V>) -> Self {
        let amount = base.slope.dot_add(piece.first, base.mean * piece.volume);
        let moment = centre.mul_add(-amount, piece.first.mul_add(base.mean, piece.second.times(base.slope)));
        Self { volume: piece.volume, amount, moment }
    }

    /// What is left of a whole cell when this parcel has gone.
    #[inline(always)]
    pub fn rest_of(&self, volume: V, mean: V) -> Self {
        Self {
            volume: volume - self.volume,
            amount: mean.mul_add(volume, -self.amount),
            moment: -self.moment,
        }
    }

    /// Empties a parcel that has no volume, or a density's parcel that has no mass, but for rounding.
    #[inline(always)]
    pub fn settled(&self, donor_mean: V, is_density: bool) -> Self {
        let live = self.volume.positive();
        let filled =
            if is_density { live & (self.volume * (donor_mean * TRACE)).lt(self.amount) } else { live };
        Self {
            volume: self.volume.only(live),
            amount: self.amount.only(filled),
            moment: self.moment.only(filled),
        }
    }
}

/// Removes what rounding has added beyond a range. The sign of a zero would depend on which empty
/// parcels were skipped; adding zero makes it positive.
#[inline(always)]
pub(super) fn clamp<V: Real>(mean: V, range: Range<V>) -> V {
    mean.within(range.low, range.high) + V::zero()
}

/// The sum of the settled parcels that land in a new cell.
pub(super) struct Inflow<V> {
    volume: V,
    amount: V,
}

/// A new cell's quantity per volume, and what its tracers need of it.
pub(super) struct Outcome<V: Real> {
    pub mean: V,
    pub has_mass: V::Mask,
    per_mass: V,
}

impl<V: Real> Inflow<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { volume: V::zero(), amount: V::zero() }
    }

    #[inline(always)]
    pub fn add(&mut self, parcel: &Parcel<V>) {
        self.volume = self.volume + parcel.volume;
        self.amount = self.amount + parcel.amount;
    }

    #[inline(always)]
    pub fn mean(&self) -> V {
        self.amount / self.volume
    }

    /// From the clamped mean.
    #[inline(always)]
    pub fn outcome(&self, mean: V, is_density: bool) -> Outcome<V> {
        // A mass too small to divide by is vacuum.
        let has_mass = V::splat(f64::MIN_POSITIVE).le(self.amount) & mean.positive();
        let mean = mean.only(if is_density { has_mass } else { self.volume.positive() });
        Outcome { mean, has_mass, per_mass: V::one() / self.amount }
    }
}

/// A parcel's mass and moment, over the mass of the cell that it lands in.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weight<V> {
    pub share: V,
    pub lever: Point<V>,
}

impl<V: Real> Outcome<V> {
    #[inline(always)]
    pub fn weight(&self, parcel: &Parcel<V>) -> Weight<V> {
        Weight { share: parcel.amount * self.per_mass, lever: parcel.moment * self.per_mass }
    }
}

/// The weighted sum of one tracer over the parcels that land in a new cell.
pub(super) struct Blend<V> {
    means: V,
    /// The two terms of `slope . lever`, kept apart so that the three sums do not wait on each other.
    rises: Point<V>,
}

impl<V: Real> Blend<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { means: V::zero(), rises: Point::zero() }
    }

    #[inline(always)]
    pub fn add(&mut self, weight: &Weight<V>, donor: &Profile<V>) {
        self.means = weight.share.mul_add(donor.mean, self.means);
        self.rises.x = weight.lever.x.mul_add(donor.slope.x, self.rises.x);
        self.rises.y = weight.lever.y.mul_add(donor.slope.y, self.rises.y);
    }

    #[inline(always)]
    pub fn mean(&self) -> V {
        self.means + (self.rises.x + self.rises.y)
    }
}
