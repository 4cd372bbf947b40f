//! The profiles of velocity and kinetic energy, which must agree with each other.
//!
//! ```text
//! slope(K) = Σ u_i slope(u_i)                          over the components i
//! |du|² / 2 <= K - |u|² / 2 + cooling budget           at each corner, where velocity deviates by du
//! ```
//!
//! The first makes the heat of a remap the same in every moving frame. With a limiter of its own, `K` would be
//! wrong by the flow's speed times the error in `du`, which in a fast, cold flow exceeds the internal energy.
//! The second keeps a piece from needing more kinetic energy than its cell can supply.

use super::limiter::{Corners, Profile, Scheme};
use super::state::StateCoupling;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};

/// A step that lacks kinetic energy may take this share of a cell's internal energy above the floor.
const MAX_COOLING: f64 = 0.5;

/// A corner whose squared deviation is below this share of the cell's greatest has no reliable direction.
const NEGLIGIBLE: f64 = 1e-6;

/// A vector's components have no bounds, so their ranges are this many times wider than their deviations.
pub(super) const FAR: f64 = 1024.0;

/// What lies around a donor.
pub(crate) trait Surroundings<V, const D: usize = 2>: Corners<V, D> {
    /// Visits each neighbour's weight in a gradient, and its velocity less `own`. Both are zero for one
    /// that takes no part. Across a mirror the neighbour is the cell's [`reflection`].
    fn neighbours(&self, own: Point<V, D>, visit: impl FnMut(Point<V, D>, Point<V, D>));
}

/// The profiles of a hydro state in one donor.
pub(crate) struct StateProfiles<V, const D: usize = 2> {
    pub velocity: [Profile<V, D>; D],
    pub kinetic: Profile<V, D>,
    pub energy: Profile<V, D>,
}

/// The kinetic energy of a unit mass.
#[inline(always)]
pub(crate) fn kinetic<V: Real, const D: usize>(velocity: Point<V, D>) -> V {
    velocity.dot(velocity) * 0.5
}

/// The internal energy that one step may turn into kinetic energy.
#[inline(always)]
pub(crate) fn cooling_budget<V: Real>(energy: V, floor: f64) -> V {
    (energy - V::splat(floor)) * MAX_COOLING
}

/// The largest `f`, up to 1, for which the cost `f linear + f² quadratic` is at most `spare`, or 0 if that is more.
#[inline(always)]
pub(crate) fn affordable<V: Real>(linear: V, quadratic: V, spare: V) -> V {
    // The cost may be the square of a velocity of 1e100, so it is not squared again. No cost gives NaN, and so 1.
    let least = linear / quadratic * -0.5;
    (least + least.mul_add(least, spare.at_least(V::zero()) / quadratic).sqrt()).at_most(V::one())
}

/// What a mirror with this normal, of any length, adds to a velocity.
#[inline(always)]
pub(crate) fn reflection<V: Real, const D: usize>(velocity: Point<V, D>, normal: Point<V, D>) -> Point<V, D> {
    normal * (normal.dot(velocity) * -2.0 / normal.dot(normal))
}

/// `min(1, support / |deviation|²)`, which limits a deviation to the neighbours' greatest projection on it.
/// `support` is their greatest product with it, and `greatest` the greatest squared deviation in the cell.
#[inline(always)]
pub(crate) fn vector_phi<V: Real, const D: usize>(deviation: Point<V, D>, support: V, greatest: V) -> V {
    // No deviation at all gives NaN, and so 1.
    let negligible = greatest * NEGLIGIBLE;
    ((support.at_least(V::zero()) + negligible) / (deviation.dot(deviation) + negligible)).at_most(V::one())
}

impl<V: Real, const D: usize> StateProfiles<V, D> {
    /// Revises the profiles of velocity and kinetic energy, which come limited as any other tracers.
    #[inline(always)]
    pub fn couple(&mut self, state: StateCoupling<D>, scheme: Scheme, cell: &impl Surroundings<V, D>) {
        let mean = Point(by_axis!(D, |axis| self.velocity[axis].mean));
        if state.as_vector && scheme != Scheme::Uniform {
            self.velocity = vector_profiles(mean, scheme != Scheme::Unlimited, cell);
        }
        if !state.fixes_energy {
            return;
        }

        let mut slopes = by_axis!(D, |axis| self.velocity[axis].slope);
        let mut needed = V::zero();
        cell.each_corner(
            #[inline(always)]
            |corner| needed = kinetic(deviation(&slopes, corner)).at_least(needed),
        );
        let unresolved = self.kinetic.mean - kinetic(mean);
        let available = (unresolved + self.cooling_budget(state, cell)).at_least(V::zero());
        if available.lt(needed).any() {
            let factor = (available / needed).at_most(V::one()).sqrt();
            slopes = by_axis!(D, |axis| slopes[axis] * factor);
            self.velocity = by_axis!(D, |axis| Profile { slope: slopes[axis], ..self.velocity[axis] });
        }

        let widths =
            Point(by_axis!(D, |axis| self.velocity[axis].range.high - self.velocity[axis].range.low));
        let half_width = mean.abs().dot(widths);
        self.kinetic.slope =
            Point(by_axis!(D, |along| Point(by_axis!(D, |axis| slopes[axis][along])).dot(mean)));
        self.kinetic.range =
            Range { low: self.kinetic.mean - half_width, high: self.kinetic.mean + half_width };
    }

    /// The [`cooling_budget`] of the coldest corner.
    #[inline(always)]
    pub(super) fn cooling_budget(&self, state: StateCoupling<D>, cell: &impl Corners<V, D>) -> V {
        let mut dip = V::zero();
        cell.each_corner(
            #[inline(always)]
            |corner| dip = self.energy.slope.dot(corner).at_most(dip),
        );
        cooling_budget((self.energy.mean + dip).at_least(self.energy.range.low), state.energy_floor)
    }
}

/// The change of a vector over `offset`, given the slope of each component.
#[inline(always)]
fn deviation<V: Real, const D: usize>(slopes: &[Point<V, D>; D], offset: Point<V, D>) -> Point<V, D> {
    Point(by_axis!(D, |axis| slopes[axis].dot(offset)))
}

/// Profiles of the components that turn with the problem: one factor limits all the slopes.
#[inline(always)]
pub(crate) fn vector_profiles<V: Real, const D: usize>(
    mean: Point<V, D>,
    is_limited: bool,
    cell: &impl Surroundings<V, D>,
) -> [Profile<V, D>; D] {
    let mut slopes = by_axis!(D, |_| Point::zero());
    cell.neighbours(
        mean,
        #[inline(always)]
        |weight, rise| slopes = by_axis!(D, |axis| weight.mul_add(rise[axis], slopes[axis])),
    );
    let mut greatest = V::zero();
    let mut magnitudes = Point::<V, D>::zero();
    cell.each_corner(
        #[inline(always)]
        |corner| {
            let deviation = deviation(&slopes, corner);
            greatest = deviation.dot(deviation).at_least(greatest);
            magnitudes = magnitudes + deviation.abs();
        },
    );
    let mut factor = V::one();
    if is_limited {
        cell.each_corner(
            #[inline(always)]
            |corner| {
                let deviation = deviation(&slopes, corner);
                let mut support = V::zero();
                cell.neighbours(
                    mean,
                    #[inline(always)]
                    |_, rise| support = rise.dot(deviation).at_least(support),
                );
                factor = vector_phi(deviation, support, greatest).at_most(factor);
            },
        );
    }
    let half_width = magnitudes * V::splat(FAR);
    by_axis!(D, |axis| Profile {
        mean: mean[axis],
        slope: slopes[axis] * factor,
        range: Range { low: mean[axis] - half_width[axis], high: mean[axis] + half_width[axis] },
    })
}
