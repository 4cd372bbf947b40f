//! Limiters for pieces that are point masses, and the clamp that removes rounding.
//!
//! A slope and the places of the pieces may be in any coordinates, since only their products matter. With `phi` the
//! largest factor on the slope that keeps the cell's corners and pieces within bounds:
//!
//! ```text
//! BARTH_JESPERSEN, MC    min(phi, 1)
//! MINMOD                 min(phi / 2, 1)
//! SUPERBEE               min(phi, max(1, 2 - phi / 2))
//! ```
//!
//! Along a row of equal cells these are the limiters of those names.

use super::unrolled::each;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::{Corners, Limiter, LimiterInput, Profile, Scheme, phi};

/// A clamp that changes a value by no more than this share of itself has only removed rounding.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(crate) struct SlopeLimiter {
    pub scheme: Scheme,
    /// With Barth and Jespersen's scheme, the factor is `min(gain phi, max(1, 2 - fall phi))`.
    pub(super) gain: f64,
    fall: f64,
    /// That is just `min(phi, 1)`.
    is_plain: bool,
}

impl SlopeLimiter {
    pub fn new(scheme: Scheme, limiter: Limiter) -> Self {
        let gain = if limiter == Limiter::Minmod { 0.5 } else { 1.0 };
        let fall = if limiter == Limiter::Superbee { 0.5 } else { f64::INFINITY };
        Self { scheme, gain, fall, is_plain: !matches!(limiter, Limiter::Minmod | Limiter::Superbee) }
    }

    /// The nearest limiter whose profiles are linear.
    #[inline(always)]
    pub(super) fn linear(self) -> Self {
        if self.scheme.is_piecewise() { Self { scheme: Scheme::BarthJespersen, ..self } } else { self }
    }

    /// The profile that a [`linear`](Self::linear) limiter allows. `is_centred` says that the extrema are opposite.
    #[inline(always)]
    pub(super) fn limit<V: Real, const D: usize>(
        self,
        cell: &LimiterInput<V, D>,
        is_centred: bool,
    ) -> Profile<V, D> {
        let LimiterInput { mean, gradient, range, corner_extrema, .. } = *cell;
        match self.scheme {
            Scheme::Uniform => Profile::uniform(mean),
            Scheme::Unlimited => Scheme::Unlimited.limit(cell, Range::empty),
            _ => {
                let phi = match is_centred {
                    true => (range.high - mean).at_most(mean - range.low) / corner_extrema.high,
                    false => phi(mean, range, corner_extrema, V::splat(f64::MAX)),
                };
                // A slope of zero makes `phi` infinite or NaN, and the factor 1.
                if self.is_plain {
                    return Profile { mean, slope: gradient * phi.at_most(V::one()), range };
                }
                let ceiling = phi.mul_add(V::splat(-self.fall), V::splat(2.0)).at_least(V::one());
                Profile { mean, slope: gradient * (phi * self.gain).at_most(ceiling), range }
            }
        }
    }
}

/// What is asked of the density.
#[derive(Clone, Copy)]
pub(super) struct DensityRule {
    pub limiter: SlopeLimiter,
    pub is_mass: bool,
    pub has_tracers: bool,
}

/// The half-widths of a box about a cell's centre that contains its corners and its pieces.
#[derive(Clone, Copy)]
pub(super) struct Reach<V, const D: usize>(pub Point<V, D>);

impl<V: Real, const D: usize> Reach<V, D> {
    /// The least and the greatest rise of a slope within the box.
    #[inline(always)]
    pub fn extrema(self, slope: Point<V, D>) -> Range<V> {
        let high = slope.abs().dot(self.0);
        Range { low: -high, high }
    }

    /// Widens the box to contain a place.
    #[inline(always)]
    pub fn include(&mut self, place: Point<V, D>) {
        self.0 = Point(by_axis!(D, |axis| place[axis].abs().at_least(self.0[axis])));
    }
}

impl<V: Real, const D: usize> Corners<V, D> for Reach<V, D> {
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point<V, D>)) {
        each!(corners::<D>, |corner| {
            visit(Point(by_axis!(D, |axis| if corner >> axis & 1 == 0 {
                -self.0[axis]
            } else {
                self.0[axis]
            })))
        });
    }
}

/// The specific internal energy of a cell that has paid `cost` for the slopes of its velocity. No piece of it will
/// lie below the floor.
#[inline(always)]
pub(super) fn after_paying<V: Real, const D: usize>(
    energy: LimiterInput<V, D>,
    cost: V,
    floor: V,
) -> LimiterInput<V, D> {
    let mean = energy.mean - cost;
    let low = (energy.range.low - cost).at_least(floor).at_most(mean);
    LimiterInput { mean, range: Range { low, high: energy.range.high - cost }, ..energy }
}

/// Where clamping a new value to the bounds of its own old cell would remove more than rounding.
#[inline(always)]
pub(super) fn is_beyond<V: Real>(value: V, own: Range<V>) -> V::Mask {
    !(value.within(own.low, own.high) - value).abs().le(value.abs() * ROUNDING)
}

/// Removes what rounding has added to a mean of bounded values.
///
/// Nearly always the mean is within the bounds of its `own` old cell, or all but. Only otherwise, and in a lane that
/// is `wanted`, are those of all its `donors` looked up.
#[inline(always)]
pub(super) fn clamp_mean<V: Real>(
    mean: V,
    own: Range<V>,
    wanted: V::Mask,
    donors: impl FnOnce() -> Range<V>,
) -> V {
    let is_beyond = is_beyond(mean, own) & wanted;
    let range = if is_beyond.any() { Range::select(is_beyond, donors(), own) } else { own };
    mean.within(range.low, range.high)
}

/// Where a mass can be divided by. A smaller one is vacuum.
#[inline(always)]
pub(super) fn is_mass<V: Real>(mass: V) -> V::Mask {
    V::splat(f64::MIN_POSITIVE).le(mass)
}
