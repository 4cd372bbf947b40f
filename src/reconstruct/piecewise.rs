//! The bounds of the limiters PIECEWISE and STEEPENING, which hold for each piece of a cell, not for its corners.
//!
//! Piece `k` has the share `w_k` of its donor and the centre `c_k`, so that `Σ w_k c_k = 0`. For the slope `s`,
//! its value lies above the donor's mean by
//!
//! ```text
//! d_k    = clamp(s · c_k)                     to the bounds
//! shift  = Σ w_k d_k / Σ w_k²                 what the clamps added, taken back mostly from the large pieces
//! rise_k = scale (d_k - w_k shift)            with the largest scale, up to 1, that keeps to the bounds
//! ```
//!
//! So `Σ w_k rise_k = 0`, and a profile that is within bounds is left alone. A piece acts on the others in
//! proportion to its share, so results are continuous as pieces appear. One factor on the whole slope would not
//! be: the least piece could set it.

use super::limiter::{Profile, phi};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;

/// A piece as its donor's limiter sees it.
#[derive(Debug, Clone, Copy, Default, bytemuck::Zeroable)]
pub(crate) struct Portion<V = f64, const D: usize = 2> {
    /// Of the donor's volume, or for a tracer of its mass.
    pub share: V,
    /// From the point at which the donor has its mean.
    pub centre: Point<V, D>,
}

impl<V: Real, const D: usize> Portion<V, D> {
    /// A piece that has just its donor's mean.
    #[inline(always)]
    pub fn none() -> Self {
        Self { share: V::zero(), centre: Point::zero() }
    }

    /// From the piece's volume or mass, the first moment of that, and the donor's volume or mass.
    #[inline(always)]
    pub fn new(amount: V, moment: Point<V, D>, whole: V) -> Self {
        let whole = whole.at_least(V::splat(f64::MIN_POSITIVE));
        // If the amount and the moment are both rounding errors, their quotient could be anywhere. A lower
        // limit on the divisor keeps it near the donor.
        let divisor = amount.at_least(whole * f64::EPSILON).at_least(V::splat(f64::MIN_POSITIVE));
        let share = amount / whole;
        let exists = share.positive();
        Self { share: share.only(exists), centre: (moment * (V::one() / divisor)).only(exists) }
    }
}

/// All the pieces of a donor.
pub(crate) trait Portions<V, const D: usize = 2> {
    fn each(&self, visit: impl FnMut(Portion<V, D>));
}

/// What makes a donor's clamped pieces add up again.
#[derive(Debug, Clone, Copy, Default, bytemuck::Zeroable)]
pub(crate) struct Balance<V = f64> {
    pub shift: V,
    pub scale: V,
}

impl<V: Real, const D: usize> Profile<V, D> {
    /// A rise above the mean, kept to the bounds.
    #[inline(always)]
    pub(super) fn clamp_rise(&self, rise: V) -> V {
        rise.within(self.range.low - self.mean, self.range.high - self.mean)
    }
}

impl<V: Real> Balance<V> {
    #[inline(always)]
    pub fn of<const D: usize>(profile: &Profile<V, D>, portions: &impl Portions<V, D>) -> Self {
        let mut added = V::zero();
        let mut squares = V::zero();
        portions.each(
            #[inline(always)]
            |Portion { share, centre }| {
                added = share.mul_add(profile.clamp_rise(profile.slope.dot(centre)), added);
                squares = share.mul_add(share, squares);
            },
        );
        let unscaled = Self::unscaled(added, squares);
        let mut extrema = Range::of(V::zero());
        portions.each(
            #[inline(always)]
            |portion| extrema = extrema.join(unscaled.extrema(profile, &portion)),
        );
        Self { scale: phi(profile.mean, profile.range, extrema, V::one()), ..unscaled }
    }

    /// From `Σ w_k d_k` and `Σ w_k²`.
    #[inline(always)]
    pub(super) fn unscaled(added: V, squares: V) -> Self {
        Self { shift: (added / squares).only(squares.positive()), scale: V::one() }
    }

    /// The range of 0, a piece's `rise`, and `-share * rise`, by which the other pieces must make up for it.
    /// In exact arithmetic their own rises cover the last. It is included so that rounding cannot raise a piece
    /// of a cell that is at its lower bound, such as one with no mass.
    #[inline(always)]
    pub(super) fn extrema<const D: usize>(
        &self,
        profile: &Profile<V, D>,
        portion: &Portion<V, D>,
    ) -> Range<V> {
        let rise = self.rise(profile, portion);
        Range::of(V::zero()).join(Range::of(rise)).join(Range::of(-(portion.share * rise)))
    }

    /// How far a piece's value lies above its donor's mean.
    #[inline(always)]
    pub fn rise<const D: usize>(&self, profile: &Profile<V, D>, portion: &Portion<V, D>) -> V {
        (profile.clamp_rise(profile.slope.dot(portion.centre)) - portion.share * self.shift) * self.scale
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Portions<f64> for [Portion; 3] {
        fn each(&self, visit: impl FnMut(Portion)) {
            self.iter().copied().for_each(visit);
        }
    }

    /// The unit interval about 0, cut at `ends`.
    fn strips(ends: [f64; 2]) -> [Portion; 3] {
        [[-0.5, ends[0]], ends, [ends[1], 0.5]]
            .map(|[low, high]| Portion::new(high - low, Point([(high * high - low * low) / 2.0, 0.0]), 1.0))
    }

    #[test]
    fn a_vanishing_piece_is_clamped_and_leaves_the_others_alone() {
        let range = Range { low: -1.0, high: 0.2 };
        let profile = Profile { mean: 0.0, slope: Point([1.0, 0.0]), range };
        for width in [0.0, 1e-14, 1e-11, 1e-6, 1e-2] {
            let portions = strips([-0.25, 0.5 - width]);
            let balance = Balance::of(&profile, &portions);
            let rises = portions.map(|portion| balance.rise(&profile, &portion));
            let total: f64 = portions.iter().zip(rises).map(|(portion, rise)| portion.share * rise).sum();
            assert!(total.abs() < 1e-16, "{total}");
            assert!(rises[2] <= 0.2 + 1e-16, "{rises:?}");
            assert!((rises[0] + 0.375).abs() <= width + 1e-16, "{rises:?}");
        }
    }
}
