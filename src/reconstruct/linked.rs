//! Tracers that share one limiter factor, so that every linear relation among them survives.
//!
//! Gradients are linear in the data, and so keep such relations. Each factor that a limiter then applies is the
//! least that any of the tracers needs.
//!
//! A tracer that varies only by rounding would make that factor random. So it is found for bounds that are
//! wider by [`SLACK`], and each tracer then keeps its own bounds exactly, at that cost to the relation.

use super::limiter::{Corners, LimiterInput, Profile, phi};
use super::piecewise::{Balance, Portion, Portions};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;

/// Of the largest magnitude among the tracers.
const SLACK: f64 = 8.0 * f64::EPSILON;

/// By how many slacks a tracer's own bounds may hold it back from the others in any piece.
const LAG: f64 = 8.0;

/// The profiles of the linked tracers in one donor.
pub(crate) trait Profiles<V, const D: usize = 2> {
    fn count(&self) -> usize;
    fn get(&self, number: usize) -> Profile<V, D>;
}

/// The same while they are being limited. They start with their whole gradients.
pub(crate) trait Linked<V, const D: usize = 2>: Profiles<V, D> {
    fn set_slope(&mut self, number: usize, slope: Point<V, D>);
    fn balance(&self, number: usize) -> Balance<V>;
    fn set_balance(&mut self, number: usize, balance: Balance<V>);
    /// The means within two rings.
    fn wide_range(&self, number: usize) -> Range<V>;
}

#[inline(always)]
fn slack<V: Real, const D: usize>(tracers: &impl Profiles<V, D>) -> V {
    let mut largest = V::zero();
    for number in 0..tracers.count() {
        let Range { low, high } = tracers.get(number).range;
        largest = (-low).at_least(high.at_least(largest));
    }
    largest * SLACK
}

/// [`phi`] for a profile's bounds, widened by `slack`.
#[inline(always)]
fn phi_with_slack<V: Real, const D: usize>(
    profile: &Profile<V, D>,
    slack: V,
    extrema: Range<V>,
    ceiling: V,
) -> V {
    let Range { low, high } = profile.range;
    let allowed = Range { low: (low - profile.mean) - slack, high: (high - profile.mean) + slack };
    phi(V::zero(), allowed, extrema, ceiling)
}

#[inline(always)]
fn corner_extrema<V: Real, const D: usize>(slope: Point<V, D>, corners: &impl Corners<V, D>) -> Range<V> {
    let mut extrema = Range::of(V::zero());
    corners.each_corner(
        #[inline(always)]
        |corner| extrema.include(slope.dot(corner)),
    );
    extrema
}

/// Barth and Jespersen's limiter.
#[inline(always)]
pub(crate) fn limit_at_corners<V: Real, const D: usize>(
    tracers: &mut impl Linked<V, D>,
    corners: &impl Corners<V, D>,
) {
    let slack = slack(tracers);
    let mut shared = V::one();
    for number in 0..tracers.count() {
        let profile = tracers.get(number);
        shared = phi_with_slack(&profile, slack, corner_extrema(profile.slope, corners), shared);
    }
    for number in 0..tracers.count() {
        let Profile { mean, slope, range } = tracers.get(number);
        tracers.set_slope(number, slope * phi(mean, range, corner_extrema(slope, corners), shared));
    }
}

/// Scales the slopes by the mean of the factors that steepening asks for, weighted by the squared ranges.
#[inline(always)]
pub(crate) fn steepen<V: Real, const D: usize>(
    tracers: &mut impl Linked<V, D>,
    corners: &impl Corners<V, D>,
    steepness: f64,
) {
    let mut widest = V::splat(f64::MIN_POSITIVE);
    for number in 0..tracers.count() {
        let Range { low, high } = tracers.get(number).range;
        widest = (high - low).at_least(widest);
    }
    let mut sum = V::zero();
    let mut weights = V::zero();
    for number in 0..tracers.count() {
        let Profile { mean, slope: gradient, range } = tracers.get(number);
        let corner_extrema = corner_extrema(gradient, corners);
        let cell = LimiterInput { mean, gradient, range, corner_extrema, is_mass: false };
        let width = (range.high - range.low) / widest;
        sum = (width * width).mul_add(cell.steepening(steepness, tracers.wide_range(number)), sum);
        weights = width.mul_add(width, weights);
    }
    let factor = V::select(weights.positive(), sum / weights, V::one());
    for number in 0..tracers.count() {
        tracers.set_slope(number, tracers.get(number).slope * factor);
    }
}

/// The piece, contracted towards its donor's centre until no tracer is out of bounds there. This takes the place of
/// the clamp in [`super::piecewise`], and unlike that it is linear in the tracers.
#[inline(always)]
pub(crate) fn contracted<V: Real, const D: usize>(
    tracers: &impl Profiles<V, D>,
    portion: Portion<V, D>,
) -> Portion<V, D> {
    let slack = slack(tracers);
    let mut factor = V::one();
    for number in 0..tracers.count() {
        let profile = tracers.get(number);
        let extrema = Range::of(V::zero()).join(Range::of(profile.slope.dot(portion.centre)));
        factor = phi_with_slack(&profile, slack, extrema, factor);
    }
    Portion { centre: portion.centre * factor, ..portion }
}

/// [`Balance::of`] for pieces that are [`contracted`], with one scale.
#[inline(always)]
pub(crate) fn balance<V: Real, const D: usize>(
    tracers: &mut impl Linked<V, D>,
    portions: &impl Portions<V, D>,
) {
    let count = tracers.count();
    let slack = slack(tracers);
    for number in 0..count {
        tracers.set_balance(number, Balance { shift: V::zero(), scale: V::one() });
    }
    // Each shift holds its numerator until the sums are complete.
    let mut squares = V::zero();
    portions.each(
        #[inline(always)]
        |portion| {
            let inner = contracted(tracers, portion);
            squares = portion.share.mul_add(portion.share, squares);
            for number in 0..count {
                let profile = tracers.get(number);
                let sums = tracers.balance(number);
                let added = profile.clamp_rise(profile.slope.dot(inner.centre));
                tracers
                    .set_balance(number, Balance { shift: portion.share.mul_add(added, sums.shift), ..sums });
            }
        },
    );
    for number in 0..count {
        tracers.set_balance(number, Balance::unscaled(tracers.balance(number).shift, squares));
    }

    let mut shared = V::one();
    portions.each(
        #[inline(always)]
        |portion| {
            let inner = contracted(tracers, portion);
            for number in 0..count {
                let profile = tracers.get(number);
                let own = tracers.balance(number);
                let extrema = Balance { scale: V::one(), ..own }.extrema(&profile, &inner);
                shared = phi_with_slack(&profile, slack, extrema, shared);
                let scale = phi(profile.mean, profile.range, extrema, own.scale);
                tracers.set_balance(number, Balance { scale, ..own });
            }
        },
    );
    // A piece with next to no share can hold a tracer back by less than the slack, and yet have a large rise itself.
    portions.each(
        #[inline(always)]
        |portion| {
            let inner = contracted(tracers, portion);
            for number in 0..count {
                let own = tracers.balance(number);
                let rise = Balance { scale: V::one(), ..own }.rise(&tracers.get(number), &inner);
                shared = (own.scale + slack * LAG / rise.abs()).at_most(shared);
            }
        },
    );
    for number in 0..count {
        let own = tracers.balance(number);
        tracers.set_balance(number, Balance { scale: own.scale.at_most(shared), ..own });
    }
}
