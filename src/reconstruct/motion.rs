//! The profiles of velocity and kinetic energy, which must agree with each other.
//!
//! Limited on its own, kinetic energy would differ from that of the limited velocity by the flow's speed
//! times a limiter's whim. In a fast, cold flow that swamps the internal energy. So its slope is taken from
//! the velocity's, which makes the heat of a remap the same in every moving frame.

use super::limiter::{Profile, Scheme};
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::mesh::cargo::Motion;
use crate::mesh::point::Point;

/// A step that lacks kinetic energy may take this share of a cell's internal energy above the floor.
const MAX_COOLING: f64 = 0.5;

/// A corner whose squared deviation is below this share of the cell's greatest has no direction to speak of.
const FAINT: f64 = 1e-6;

/// Under a sharp limiter a piece's centre of mass may lie outside its cell, but not by this many widths.
const FAR: f64 = 1024.0;

/// What lies around a donor.
pub(crate) trait Surroundings<V> {
    /// Visits each corner's offset from the centre of mass.
    fn corners(&self, visit: impl FnMut(Point<V>));

    /// Visits each neighbour's weight in a gradient, and its velocity less `own`. Both are zero for one
    /// that takes no part. Across a mirror the neighbour is the cell's [`reflection`].
    fn neighbours(&self, own: Point<V>, visit: impl FnMut(Point<V>, Point<V>));
}

/// The kinetic energy of a unit mass.
#[inline(always)]
pub(crate) fn kinetic<V: Real>(velocity: Point<V>) -> V {
    velocity.dot(velocity) * 0.5
}

/// The internal energy that one step may turn into kinetic energy.
#[inline(always)]
pub(crate) fn cooling_budget<V: Real>(energy: V, floor: f64) -> V {
    (energy - V::splat(floor)) * MAX_COOLING
}

/// What a mirror with this normal, of any length, adds to a velocity.
#[inline(always)]
pub(crate) fn reflection<V: Real>(velocity: Point<V>, normal: Point<V>) -> Point<V> {
    normal * (normal.dot(velocity) * -2.0 / normal.dot(normal))
}

/// The factor that keeps a deviation from going further its own way than its neighbours do. `support` is
/// their greatest product with it, and `greatest` the greatest squared deviation in the cell.
#[inline(always)]
pub(crate) fn headroom<V: Real>(deviation: Point<V>, support: V, greatest: V) -> V {
    // No deviation at all gives NaN, and so 1.
    let faint = greatest * FAINT;
    ((support.at_least(V::zero()) + faint) / (deviation.dot(deviation) + faint)).at_most(V::one())
}

/// From the profiles of `u`, `v`, kinetic and internal energy as tracers, new ones for the first three.
#[inline(always)]
pub(crate) fn couple<V: Real>(
    motion: Motion,
    scheme: Scheme,
    [mut u, mut v, mut kinetic_energy, energy]: [Profile<V>; 4],
    cell: &impl Surroundings<V>,
) -> [Profile<V>; 3] {
    let mean = Point { x: u.mean, y: v.mean };
    if motion.as_vector && scheme != Scheme::Uniform {
        [u, v] = vector_profiles(mean, scheme != Scheme::Unlimited, cell);
    }
    if !motion.fixes_energy {
        return [u, v, kinetic_energy];
    }

    // A piece lacks the kinetic energy of its own deviation. The cell's unresolved motion and its heat pay.
    let (mut needed, mut dip) = (V::zero(), V::zero());
    cell.corners(
        #[inline(always)]
        |corner| {
            needed = kinetic(Point { x: u.slope.dot(corner), y: v.slope.dot(corner) }).at_least(needed);
            dip = energy.slope.dot(corner).at_most(dip);
        },
    );
    let coldest = (energy.mean + dip).at_least(energy.range.low);
    let affordable = (kinetic_energy.mean - kinetic(mean) + cooling_budget(coldest, motion.energy_floor))
        .at_least(V::zero());
    if affordable.lt(needed).any() {
        let factor = (affordable / needed).at_most(V::one()).sqrt();
        (u.slope, v.slope) = (u.slope * factor, v.slope * factor);
    }
    let reach = u.mean.abs().mul_add(u.range.high - u.range.low, v.mean.abs() * (v.range.high - v.range.low));
    kinetic_energy.slope = u.slope.mul_add(u.mean, v.slope * v.mean);
    kinetic_energy.range = Range { low: kinetic_energy.mean - reach, high: kinetic_energy.mean + reach };
    [u, v, kinetic_energy]
}

/// Profiles of both components that turn with the problem: one factor limits both slopes.
#[inline(always)]
fn vector_profiles<V: Real>(
    mean: Point<V>,
    is_limited: bool,
    cell: &impl Surroundings<V>,
) -> [Profile<V>; 2] {
    let (mut u, mut v) = (Point::zero(), Point::zero());
    cell.neighbours(
        mean,
        #[inline(always)]
        |weight, rise| (u, v) = (weight.mul_add(rise.x, u), weight.mul_add(rise.y, v)),
    );
    let (mut greatest, mut swing, mut factor) = (V::zero(), Point::<V>::zero(), V::one());
    cell.corners(
        #[inline(always)]
        |corner| {
            let deviation = Point { x: u.dot(corner), y: v.dot(corner) };
            (greatest, swing) = (deviation.dot(deviation).at_least(greatest), swing + deviation.abs());
        },
    );
    if is_limited {
        cell.corners(
            #[inline(always)]
            |corner| {
                let (deviation, mut support) = (Point { x: u.dot(corner), y: v.dot(corner) }, V::zero());
                cell.neighbours(
                    mean,
                    #[inline(always)]
                    |_, rise| support = rise.dot(deviation).at_least(support),
                );
                factor = headroom(deviation, support, greatest).at_most(factor);
            },
        );
    }
    let reach = swing * V::splat(FAR);
    let (low, high) = (mean - reach, mean + reach);
    [
        Profile { mean: mean.x, slope: u * factor, range: Range { low: low.x, high: high.x } },
        Profile { mean: mean.y, slope: v * factor, range: Range { low: low.y, high: high.y } },
    ]
}

impl<V: Real> Profile<V> {
    /// For a tracer that is carried at first order, with no need of bounds.
    #[inline(always)]
    pub fn level(mean: V) -> Self {
        let Range { low, high } = Range::empty();
        Self { mean, slope: Point::zero(), range: Range { low: high, high: low } }
    }
}
