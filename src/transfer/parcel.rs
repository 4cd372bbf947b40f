//! What a piece of an old cell carries, and how a new cell adds its pieces up.
//!
//! Density is linear about an old cell's centroid, and a tracer about its centre of mass `c`, so that each
//! integrates to the cell's total. For a piece of volume `V`, with the moments `X` and `XX`:
//!
//! ```text
//! mass   = density V + slope · X
//! moment = density X + XX slope - mass c
//! new density = Σ mass / Σ V          new tracer = Σ (mass tracer + moment · slope of tracer) / Σ mass
//! ```
//!
//! A new value is thus an average of old profiles with weights that are never negative. It can leave their
//! range only by rounding, which a last clamp removes.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::moments::{Moments, Shape};
use crate::geometry::point::Point;
use crate::reconstruct::limiter::Profile;
use crate::reconstruct::piecewise::{Balance, Portion, Portions};

/// Beside vacuum a piecewise limiter takes a parcel's density to zero, give or take this share of its donor's.
/// Left in, that rounding would decide whether a new cell has mass, and so has tracers.
const TRACE: f64 = 128.0 * f64::EPSILON;

/// A cell's centre of mass, from its centroid.
#[inline(always)]
pub(super) fn centre_of_mass<V: Real, const D: usize>(
    shape: &Shape<V, D>,
    density: &Profile<V, D>,
) -> Point<V, D> {
    shape.covariance.times(density.slope) * (V::one() / density.mean.at_least(V::splat(f64::MIN_POSITIVE)))
}

/// The centre of mass of a cell whose pieces are [point masses](Parcel::at_centroid).
#[inline(always)]
pub(super) fn centre_of_points<V: Real, const D: usize>(
    density: &Profile<V, D>,
    balance: &Balance<V>,
    portions: &impl Portions<V, D>,
) -> Point<V, D> {
    let mut moment = Point::zero();
    portions.each(
        #[inline(always)]
        |portion| moment = portion.centre.mul_add(portion.share * balance.rise(density, &portion), moment),
    );
    moment * (V::one() / density.mean.at_least(V::splat(f64::MIN_POSITIVE)))
}

#[derive(Debug, Clone, Copy, Default, bytemuck::Zeroable)]
pub(super) struct Parcel<V = f64, const D: usize = 2> {
    pub volume: V,
    /// The integral of the quantity per volume: for a density, the mass.
    pub amount: V,
    /// The first moment of the mass about the donor's centre of mass.
    pub moment: Point<V, D>,
}

impl<V: Real, const D: usize> Parcel<V, D> {
    /// `piece` and `centre`, the centre of mass, are taken from the donor's centroid.
    #[inline(always)]
    pub fn of(piece: &Moments<V, D>, density: &Profile<V, D>, centre: Point<V, D>) -> Self {
        let amount = density.slope.dot_add(piece.first, density.mean * piece.volume);
        let moment =
            centre.mul_add(-amount, piece.first.mul_add(density.mean, piece.second.times(density.slope)));
        Self { volume: piece.volume, amount, moment }
    }

    /// A piece as a point mass, for a density that is bounded piece by piece. Its linear profile may be
    /// negative in places, and could put the piece's centre of mass anywhere.
    #[inline(always)]
    pub fn at_centroid(volume: V, value: V, portion: &Portion<V, D>, centre: Point<V, D>) -> Self {
        let amount = volume * value;
        Self { volume, amount, moment: (portion.centre - centre) * amount }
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
    pub fn without_noise(&self, donor_mean: V, is_mass: bool) -> Self {
        let live = self.volume.positive();
        let filled = if is_mass { live & (self.volume * (donor_mean * TRACE)).lt(self.amount) } else { live };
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

/// A new cell's quantity per volume, and what its tracers need of it.
pub(super) struct NewDensity<V> {
    pub mean: V,
    /// Zero in vacuum.
    pub per_mass: V,
}

impl<V: Real> NewDensity<V> {
    /// From the sums over the parcels that land in the cell, each without noise, and their clamped quotient.
    #[inline(always)]
    pub fn new(volume: V, amount: V, mean: V, is_mass: bool) -> Self {
        // A mass too small to divide by is vacuum.
        let has_mass = V::splat(f64::MIN_POSITIVE).le(amount) & mean.positive();
        Self {
            mean: mean.only(if is_mass { has_mass } else { volume.positive() }),
            per_mass: (V::one() / amount).only(has_mass),
        }
    }
}

/// A parcel's mass and moment, over the mass of the cell that it lands in.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weight<V, const D: usize = 2> {
    pub share: V,
    pub lever: Point<V, D>,
}

impl<V: Real, const D: usize> Weight<V, D> {
    #[inline(always)]
    pub fn new(parcel: &Parcel<V, D>, per_mass: V) -> Self {
        Self { share: parcel.amount * per_mass, lever: parcel.moment * per_mass }
    }

    /// `sum`, plus what the parcel adds to a tracer with this profile in its donor.
    #[inline(always)]
    pub fn add_to(&self, sum: V, donor: &Profile<V, D>) -> V {
        self.share.mul_add(donor.mean, self.lever.dot_add(donor.slope, sum))
    }

    /// The same for a tracer that lies `rise` above its donor's `mean` in the parcel. Where there is no mass,
    /// `rise` may be NaN.
    #[inline(always)]
    pub fn add_rise_to(&self, sum: V, mean: V, rise: V) -> V {
        self.share.mul_add(mean, self.share.mul_add(rise.only(self.share.positive()), sum))
    }
}
